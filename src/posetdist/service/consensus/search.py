"""From members to the answer. The core, the median and the certificates share one time limit."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import closing
from fractions import Fraction
from functools import partial
from typing import Any

from posetdist.api.consensus import support
from posetdist.api.consensus.members import Members
from posetdist.api.consensus.result import Consensus
from posetdist.api.query import Query
from posetdist.api.results.base import Certificate, named_tiers
from posetdist.api.scoring.estimates import Id
from posetdist.choices import Stop
from posetdist.graphs.classes.base import unit_measure
from posetdist.graphs.marks import MarkGraph
from posetdist.options.many_graphs import CONSENSUS_SECONDS
from posetdist.service.consensus.measuring import Measurer
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.consensus.central import fall_back
from posetdist.solver.consensus.core import Core, stable_core
from posetdist.solver.consensus.problem import Ensemble, Median, exact_weight, find_median
from posetdist.spelling import option

# The most that each stage may take of the time that is left when it starts.
REPAIR_SHARE, _CORE_SHARE, _SEARCH_SHARE, _SEARCH_SHARE_BEFORE_PROOFS = 0.4, 0.25, 0.95, 0.6
_CORE_SECONDS = 1.0  # for its first try
_GRACE_SECONDS = 0.5  # for a first graph and its distances, under any limit and after Ctrl-C
_SHORT_SEARCH_SECONDS = 4.0

Keep = Callable[[int, Certificate], Any]
"""Takes a member's place and its certificate. What it returns stands for that in the result."""


def _plain(value: Fraction) -> float:
    return int(value) if value.denominator == 1 else float(value)


def _bound(median: Median) -> float:
    """Rounding must not raise a bound, or make it meet a total that it does not meet."""
    lower = _plain(median.lower)
    return lower if median.optimal or lower <= median.lower else math.nextafter(lower, 0)


def _core_and_median(ensemble: Ensemble, share: Fraction, clock: Clock) -> tuple[Core, Median]:
    """The median may use all the time that it gets, so the core is tried first. A slow one waits,
    as Ctrl-C should find a good graph in hand."""
    first_try = min(_CORE_SECONDS, _CORE_SHARE * clock.remaining)
    core = stable_core(ensemble, share, clock.part(first_try))
    seconds = clock.remaining * (1 - _CORE_SHARE if core.stopped == "time" else 1)
    if core.stopped == "interrupt" or seconds < _GRACE_SECONDS:
        return core, find_median(ensemble, Clock(_GRACE_SECONDS))
    median = find_median(ensemble, clock.part(seconds))
    if core.stopped == "time" and median.stopped == "interrupt":
        core.stopped = "interrupt"
    if core.stopped == "time":
        again = stable_core(ensemble, share, clock)
        if again.stopped and len(again.steps) < len(core.steps):
            again.steps = core.steps
        core = again
    return core, median


def _last_clock(median: Median, clock: Clock, searched: float) -> Clock:
    """For the central member. A long search has had its try, and gets no time past the limit."""
    if median.stopped == "interrupt" or searched < _SHORT_SEARCH_SECONDS:
        return Clock(2 * _GRACE_SECONDS)
    return clock.part(min(2 * _GRACE_SECONDS, clock.remaining / 2))


def _outliers(ids: Sequence[Id], distances: list[int | None], weights: list[Fraction]) -> list[Id]:
    known = [d for d in distances if d is not None]
    if len(known) < len(ids):
        return []
    fence = support.fence(known, support.whole(weights))
    return [ids[i] for i in sorted(range(len(ids)), key=lambda i: -known[i]) if known[i] > fence]


def _cut_short(stops: dict[str, Stop | None], query: Query, notes: list[str]) -> Stop | None:
    """Says what was left unfinished, and returns the weightiest cause."""
    seconds = query.options["time_limit"]
    limit = f"default time limit of {CONSENSUS_SECONDS} s" if seconds is None else "time limit"
    words: dict[Stop, str] = {
        "interrupt": "an interruption cut short {}",
        "limit": "a limit cut short {}",
        "time": f"the {limit} cut short {{}}; allow more with {option('time_limit')}",
    }
    causes = [cause for cause in words if cause in stops.values()]
    for cause in causes:
        *others, last = (stage for stage in stops if stops[stage] == cause)
        notes.append(words[cause].format(f"{', '.join(others)} and {last}" if others else last))
    return causes[0] if causes else None


class _Findings:
    """The distances and certificates of the final graph, by distinct member."""

    def __init__(self, graphs: Sequence[MarkGraph], keep: Keep | None, notes: list[str]) -> None:
        self.distances: dict[MarkGraph, int] = {}
        self.certificates: dict[MarkGraph, Any] = {}
        self._places = {graph: i for i, graph in reversed(list(enumerate(graphs)))}
        self._keep, self._notes = keep, notes

    def complete(
        self, measurer: Measurer, graph: MarkGraph, clock: Clock, names: list[str] | None = None
    ) -> Stop | None:
        """Find what is missing of the distances or, with `names`, of the certificates."""
        store = self.distances if names is None else self.certificates
        todo = sorted(self._places.keys() - store.keys(), key=self._places.__getitem__)
        stopped: Stop = "time"
        try:
            with closing(measurer.each(graph, todo, clock, names)) as results:
                for number, found in results:
                    member, distance = todo[number], found.get("distance")
                    if distance is not None:
                        known = self.distances.setdefault(member, distance)
                        assert known == distance, "the search had another distance"
                    if self._keep and "certificate" in found:
                        store[member] = self._keep(self._places[member], found["certificate"])
                    if "limit" in found and stopped != "limit":
                        stopped = "limit"
                        self._notes.append(found["limit"])
        except OutOfTime:
            stopped = "time"
        except KeyboardInterrupt:
            return "interrupt"
        return None if len(store) == len(self._places) else stopped


def consensus_of(
    members: Members,
    weights: list[Fraction],
    query: Query,
    clock: Clock,
    notes: list[str],
    keep: Keep | None,
) -> Consensus:
    """Ctrl-C is told in `stopped`. Without `keep`, there are no certificates."""
    options, kind, names = query.options, members.kind, members.names
    share, distinct = exact_weight(options["support"]), defaultdict[MarkGraph, Fraction](Fraction)
    for graph, weight in zip(members.graphs, weights, strict=True):
        if weight:
            distinct[graph] += weight
    graphs, found = list(distinct), _Findings(members.graphs, keep, notes)
    tally = support.Tally(distinct, names)
    with closing(Measurer(kind, options["jobs"], options["scheduler"])) as measurer:
        ensemble = Ensemble.of(kind, graphs, list(distinct.values()), partial(measurer.all, graphs))
        most = _SEARCH_SHARE_BEFORE_PROOFS if keep else _SEARCH_SHARE
        start = time.monotonic()
        core, median = _core_and_median(ensemble, share, clock.part(most * clock.remaining))
        if median.stopped:
            fall_back(ensemble, median, _last_clock(median, clock, time.monotonic() - start))
        notes += [*median.notes, *core.notes]
        found.distances.update(zip(graphs, median.distances or (), strict=False))
        stops: dict[str, Stop | None] = {"the median": median.stopped, "the core": core.stopped}
        if core.stopped == "interrupt" and median.stopped:
            stops["the median"] = "interrupt"
        hurried = "interrupt" in stops.values()
        rest = Clock(_GRACE_SECONDS) if hurried or clock.remaining < _GRACE_SECONDS else clock
        stop = found.complete(measurer, median.graph, rest)
        stops["the distances"] = "interrupt" if stop and hurried else stop
        if keep:
            stops["the certificates"] = "interrupt"
            if not hurried and stop != "interrupt":
                stops["the certificates"] = found.complete(measurer, median.graph, rest, names)
    if median.total is None and all(graph in found.distances for graph in graphs):
        measured = [found.distances[graph] for graph in graphs]
        median.offer(median.graph, measured, ensemble.total(measured))
    distances = [found.distances.get(graph) for graph in members.graphs]
    return Consensus(
        graph_class=kind.name,
        measure=unit_measure(kind),
        graph=members.named(median.graph),
        total=None if median.total is None else _plain(median.total),
        lower=_bound(median),
        optimal=median.optimal,
        tied=median.tied,
        stopped=_cut_short(stops, query, notes),
        ids=members.ids,
        weights=None if options["weights"] is None else list(map(_plain, weights)),
        distances=distances,
        repaired=sum(members.repaired),
        outliers=_outliers(members.ids, distances, weights),
        support=options["support"],
        core=members.named(core.graph),
        edges=tally.edges(),
        unsettled=tally.unsettled(median.graph, share),
        certificates=[found.certificates.get(graph) for graph in members.graphs] if keep else None,
        notes=notes,
        tiers=named_tiers(kind, names),
    )
