"""True discoveries: the greatest rank of a graph that unit steps lead down to from both graphs.

A path of unit steps down to G and up again has r(a) + r(b) - 2 r(G) steps, so the shortest such
path turns at that graph.
"""

from collections.abc import Sequence
from contextlib import suppress

from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.proofs.format import Json, Vertices
from posetdist.proofs.tiers import tier_claim
from posetdist.solver import engines
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.checkable import checkable_route
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.family import family_of


class Discoveries:
    """The search runs when this is made. It proves that `least` <= true discoveries <= `most`."""

    def __init__(
        self,
        kind: GraphClass,
        truth: MarkGraph,
        estimate: MarkGraph,
        clock: Clock,
        notes: list[str],
    ) -> None:
        self._question = question = Question(kind, "down-up", truth, estimate)
        self._bounds = bounds = Bounds(clock)
        # In every other class, the down-up distance counts unit steps already.
        self._own_search = kind.family == "mpdag" and not kind.graded
        if self._own_search:
            from posetdist.solver.mpdag import pseudo

            try:
                with suppress(OutOfTime):
                    pseudo.solve(question, bounds, True, pseudo.DownUpOracle)
            except LimitError as limit:
                notes.append(str(limit))
        elif engines.run(question, "auto", bounds, notes) == "interrupt":
            raise KeyboardInterrupt
        self.route = bounds.route
        self._ranks = kind.rank(truth), kind.rank(estimate)
        total = sum(self._ranks)
        self.least = (total - bounds.route.length) // 2 if bounds.route else 0
        self.most = (total - bounds.lower) // 2
        self.count = self.least if bounds.exact else None

    def certificate(self, names: Sequence[str], clock: Clock) -> Json | None:
        """None unless the count is known, and time allows evidence for all of it."""
        if self.count is None:
            return None
        kind, _, a, b = self._question
        prove = family_of(kind).evidence
        if self._own_search:
            from posetdist.solver.mpdag.evidence import descent_evidence as prove
        lower, evidence = prove(self._question, self._bounds, Vertices(names), clock)
        if lower < self._bounds.lower:
            return None
        claim = {
            "kind": "discoveries",
            "class": kind.name,
            **tier_claim(kind.tiers, names),
            "true_discoveries": self.count,
            "false_discoveries": self._ranks[1] - self.count,
            "missed": self._ranks[0] - self.count,
            "a": str(named(a, names)),
            "b": str(named(b, names)),
        }
        return checkable_route(self._question, lower, claim, clock, evidence)
