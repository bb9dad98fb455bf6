"""The order and the covers of MPDAGs of any size, with their evidence."""

from collections.abc import Sequence

from posetdist.encodings.nonexistence import Wanted, escape, wanted_graph
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.mpdag import below_by_rule, bucket_of
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags.closure import meek_closure
from posetdist.solver.backends import native
from posetdist.solver.backends.cadical import Solver, refute
from posetdist.solver.clock import Clock
from posetdist.solver.sat_covers import find_graph, require_size

_DENSE = 8  # undirected edges at one vertex


def escaping_dag(lower: MarkGraph, upper: MarkGraph, clock: Clock) -> MarkGraph | None:
    """A DAG of `lower` that is in no DAG of `upper`, which must have all the marks of `lower`."""
    formula, arcs = escape(lower, upper)
    solver = Solver(formula, clock)
    if not solver.solve():
        return None
    holds = solver.model()
    return MarkGraph(lower.n, frozenset(arc for arc, x in arcs.items() if holds(x)))


def is_below(lower: MarkGraph, upper: MarkGraph, clock: Clock) -> bool:
    """Two common cases need no formula, which on a dense bucket can take minutes to refute."""
    if (by_rule := below_by_rule(lower, upper)) is not None:
        return by_rule
    return escaping_dag(lower, upper, clock) is None


def _inside(lower: MarkGraph, upper: MarkGraph, engine: str, clock: Clock) -> MarkGraph | None:
    if upper.n > _DENSE and lower.skeleton == upper.skeleton:
        # The DAGs of `upper` that have one arc of `lower` include all those of `lower`.
        middle = meek_closure(upper.toggled([min(upper.marks - lower.marks)]))
        if middle != lower:
            return middle
    if engine == "sat":
        require_size(class_named("mpdag"), upper.n)
        return find_graph(class_named("mpdag"), Wanted([lower], [upper], strictly=True), clock)
    marks = native.between(lower, upper, clock)
    return None if marks is None else upper.toggled(marks)


def between(lower: MarkGraph, upper: MarkGraph, engine: str, clock: Clock) -> MarkGraph | None:
    """A graph strictly between two that are in order, or None if they are neighbours.

    The buckets of `upper` can be lowered one by one, and each loses its parents one by one.
    """
    extra = upper.marks - lower.marks
    if len(extra) == 1:
        return None
    bucket = bucket_of(upper, min(extra)[1])
    inside = set(bucket)
    here = {(u, v) for u, v in extra if v in inside}
    if here != extra:
        return upper.toggled(here)
    if parents := sorted({u for u, _ in extra} - inside):
        middle = lower.toggled((u, v) for u, v in extra if u == parents[0])
        return None if middle == upper else middle
    top = upper.induced(bucket)
    found = _inside(lower.induced(bucket), top, engine, clock)
    return found and upper.toggled((bucket[u], bucket[v]) for u, v in top.marks - found.marks)


def order_proof(lower: MarkGraph, upper: MarkGraph, clock: Clock) -> list[str]:
    return refute(escape(lower, upper)[0], clock)


def below_evidence(lower: MarkGraph, upper: MarkGraph, clock: Clock) -> dict[str, object]:
    """A rule only where a refutation may be long, since earlier releases read no rule."""
    if any(len(around) >= _DENSE for around in upper.siblings) and below_by_rule(lower, upper):
        return {"rule": True}
    return {"drup": order_proof(lower, upper, clock)}


def cover_proof(lower: MarkGraph, upper: MarkGraph, clock: Clock) -> dict[str, Sequence[str]]:
    """Unit steps, and a new parent of a whole bucket, need no evidence."""
    extra = upper.marks - lower.marks
    tail, head = min(extra)
    bucket = bucket_of(upper, head)
    if len(extra) == 1 or tail not in bucket:
        return {}
    low, high = lower.induced(bucket), upper.induced(bucket)
    require_size(class_named("mpdag"), len(bucket))
    logic, _ = wanted_graph(class_named("mpdag"), Wanted([low], [high], strictly=True), clock.tick)
    return {"order": order_proof(low, high, clock), "gap": refute(logic.formula, clock)}
