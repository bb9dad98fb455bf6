"""The most central member, which even a search that is stopped early should not fall behind."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction

from posetdist.errors import LimitError
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.consensus.problem import Ensemble, Median, rounded
from posetdist.solver.consensus.steps import Part, parts_of

_UNMEASURED = (
    "only the empty graph could be measured in time, so the graph is the member whose edges "
    "differ least from the others'"
)
_UNTRIED = "the most central member could not be measured in time, and may have a smaller sum"


def _central(ensemble: Ensemble) -> tuple[MarkGraph, Fraction]:
    """With a bound on its sum: each part that only one of two graphs has costs a step."""
    unit, units = rounded(ensemble.weights)
    parts = [parts_of(ensemble.graph_class, member) for member in ensemble.members]
    held, whole = Counter[Part](), sum(units)
    for own, weight in zip(parts, units, strict=True):
        held.update(dict.fromkeys(own, weight))
    prices = [sum(whole - 2 * held[part] for part in own) for own in parts]
    return ensemble.members[prices.index(min(prices))], (held.total() + min(prices)) * unit


def rival(ensemble: Ensemble, median: Median) -> MarkGraph | None:
    """The central member, unless it is known to be no better than the graph in hand."""
    if median.optimal:
        return None
    member, floor = _central(ensemble)
    is_beaten = member in median.offered or (median.total is not None and floor >= median.total)
    return None if is_beaten else member


def fall_back(ensemble: Ensemble, median: Median, clock: Clock) -> None:
    """For a search that was stopped."""
    if (member := rival(ensemble, median)) is None:
        return
    try:
        with suppress(OutOfTime, LimitError):
            distances = ensemble.distances(member, clock)
            median.offer(member, distances, ensemble.total(distances))
            return
    except KeyboardInterrupt:
        median.stopped = "interrupt"
    # The empty graph has an exact sum at no cost, but says nothing about the members.
    if median.total is None or not parts_of(ensemble.graph_class, median.graph):
        vars(median).update(graph=member, distances=None, total=None)
        median.notes.append(_UNMEASURED)
    else:
        median.notes.append(_UNTRIED)
