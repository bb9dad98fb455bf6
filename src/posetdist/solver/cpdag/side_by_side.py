"""The search between CPDAGs as tasks for several jobs.

Each open block has the search that one job would run. Spare jobs also guess at
shorter paths, and prove the lower bound by the method of certificates. All of them share only
real paths, confirmed cuts and proven bounds, so the distance does not depend on who is first.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from posetdist.errors import LimitError
from posetdist.graphs.pdags.walks import Step
from posetdist.solver.bounds import Bounds
from posetdist.solver.budgets.benders import Part, guessing, narrowing
from posetdist.solver.budgets.master import MANY_CUTS
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag.blocks import Block, BlockSearch
from posetdist.solver.cpdag.schedule_oracle import BlockTooSmall
from posetdist.solver.jobs.crew import MAIN, Crew, Turns

_GUESS, _PROOF = MAIN + 1, MAIN + 2  # kinds of task
# Guessing rests unless it makes progress, and until then no proof can succeed. A turn of a block
# may be long, and cannot be taken back.
_SHARES = 1, 32, 8
_LONGEST_REST = 8  # times as long as a guess took; it grows with each that finds nothing
_IDLE = 0.05  # seconds


def solve(search: BlockSearch, natively: bool) -> None:
    if search.bounds.jobs == 1:
        search.solve(natively)
    elif not search.bounds.exact:
        _SideBySide(search, natively).run()


class _SideBySide:
    def __init__(self, search: BlockSearch, natively: bool) -> None:
        self._search, self._natively = search, natively
        self._question, self._bounds = question, bounds = search.question, search.bounds
        self._crew = Crew(bounds.jobs, bounds.clock, self._is_done, _SHARES)
        self._merging = threading.Lock()
        self._begun: set[Block] = set()
        # An up-down bound has no stars, and a polytree's certificate is of another measure.
        self._is_proving = question.measure != "up-down" and not question.graph_class.forest

    def run(self) -> None:
        self._add_blocks()
        if self._is_proving:
            self._crew.add(_PROOF, self._proving, lambda: True)
        self._crew.run()
        self._search.report()

    def _is_done(self) -> bool:
        bounds = self._bounds
        awaits_proof = self._is_proving and bounds.names is not None
        return bounds.holds is not None or (bounds.exact and not awaits_proof)

    def _add_blocks(self) -> None:
        parts = self._search.parts
        for block in sorted(parts, key=len):
            if block not in self._begun and not (part := parts[block]).solved:
                self._begun.add(block)
                is_open = partial(self._is_open, block, part)
                self._crew.add(MAIN, partial(self._searching, block, part), is_open)
                if self._natively:
                    self._crew.add(_GUESS, partial(self._guessing, block, part), is_open)

    def _is_open(self, block: Block, part: Part[Step]) -> bool:
        return block in self._search.parts and not part.solved and not self._bounds.exact

    def _own_bounds(self, clock: Clock) -> Bounds:
        """A task reports through the search, so it needs only its clock and the list of cuts."""
        bounds = Bounds(clock, jobs=self._bounds.jobs)
        bounds.cuts = self._bounds.cuts
        return bounds

    def _merge(self, stuck: BlockTooSmall) -> None:
        with self._merging:
            self._search.merge(stuck.vertices)
            self._search.report()
            self._add_blocks()

    def _searching(self, block: Block, part: Part[Step], clock: Clock) -> Turns:
        search, measure, natively = self._search, self._question.measure, self._natively
        try:
            oracle = search.oracle(block, part, natively, clock)
            bounds = self._own_bounds(clock)
            yield from narrowing(part, oracle, measure, natively, bounds, search.report)
        except BlockTooSmall as stuck:
            self._merge(stuck)

    def _guessing(self, block: Block, part: Part[Step], clock: Clock) -> Turns:
        search, measure = self._search, self._question.measure
        # Blocks merge, and limits count, only where the block's own search meets them.
        with suppress(BlockTooSmall, LimitError):
            oracle = search.oracle(block, part, True, clock)
            misses, known, started = 0, (len(part.moves), len(part.cuts)), time.monotonic()
            for _ in guessing(part, oracle, measure, self._own_bounds(clock), search.report):
                before, known = known, (len(part.moves), len(part.cuts))
                misses = misses + 1 if known == before else 0
                factor = min(max(0, misses - 1), _LONGEST_REST)
                yield factor * (time.monotonic() - started)
                started = time.monotonic()

    def _proving(self, clock: Clock) -> Turns:
        """Tries to prove that the path is a shortest one, and again when there is news."""
        bounds, tried = self._bounds, None
        with suppress(LimitError):
            while not (bounds.exact and (tried is None or self._is_proved())):
                assert bounds.route
                news = bounds.route.length, len(bounds.cuts)
                if news != tried and len(bounds.cuts) < MANY_CUTS:
                    tried = news
                    yield from self._attempt(clock)
                elif bounds.exact:
                    break
                else:
                    yield _IDLE
        self._is_proving = False

    def _is_proved(self) -> bool:
        return bool(self._bounds.prover and self._bounds.prover.lower >= self._bounds.lower)

    def _attempt(self, clock: Clock) -> Iterator[None]:
        from posetdist.solver.cpdag.evidence import early_proof

        bounds, route = self._bounds, self._bounds.route
        assert route
        cuts = list(bounds.cuts)
        prover, steps = early_proof(self._question, route, cuts, bounds.names, clock)
        for _ in steps:
            if bounds.prover is None or prover.lower > bounds.prover.lower:
                bounds.prover = prover
            bounds.improve(prover.lower)
            # A new cut was missed by extras cheaper than the path, so the old cuts are too few.
            if bounds.route is not route or len(bounds.cuts) > len(cuts):
                return
            yield
