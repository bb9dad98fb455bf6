"""Under cpdag, knowledge that is tiers over all the vertices narrows the class."""

from collections.abc import Sequence

from posetdist.api.reading.background import Background
from posetdist.api.reading.series import any_series
from posetdist.errors import UsageError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.classes.tiered import tiered
from posetdist.graphs.graph import Graph
from posetdist.graphs.pdags.tiers import Tiers
from posetdist.graphs.series import past_and_present
from posetdist.graphs.text import name_list
from posetdist.spelling import option

_NARROWED = (
    "the tiers narrow the class: each graph is the MPDAG of its equivalent DAGs that obey them, "
    "and graphs are ordered by their independences, as CPDAGs are, not causally as under mpdag"
)
_TIME_SERIES = (
    "a time series is its links into the present, and x:1 is x at lag 1; it has two tiers, the "
    f"past with no edges inside it and the present, and {_NARROWED}"
)


def _of_knowledge(background: Background, names: Sequence[str], notes: list[str]) -> Tiers | None:
    shared, _, _, optional = background.knowledge
    if not (shared or optional):
        return None
    from posetdist.api.reading import knowledge

    vertices, found = frozenset(names), set()
    knowledge.check_names(vertices, [shared], optional, notes)
    for text in filter(None, (shared, optional)):
        known = knowledge.constraints(text, vertices)
        if loose := known.in_no_tier():
            raise UsageError(
                f"under class cpdag every vertex needs a tier, and there is none for "
                f"{name_list(loose)}; add that to the knowledge, "
                f"or use {option('graph_class', 'mpdag')}"
            )._blaming(vertices)
        found.add(known.tiers_of(names))
    if len(found) > 1:
        raise UsageError(
            f"its own tiers are not those of {option('knowledge')}; leave out one of the two"
        )
    return found.pop()


def _of_series(background: Background, names: Sequence[str], notes: list[str]) -> Tiers:
    """The past is the first tier, and closed. Knowledge may divide the present further."""
    past, present = past_and_present(names)
    ranked = present
    if text := background.knowledge.shared or background.knowledge.optional:
        from posetdist.api.reading import knowledge

        if set(past).difference(knowledge.constraints(text, frozenset(names)).in_no_tier()):
            ranked = list(names)
    known = _of_knowledge(background, ranked, notes) or Tiers((0,) * len(ranked))
    tier = dict(zip(ranked, known.of, strict=True))
    if max((tier.get(v, -1) for v in past), default=-1) > min(tier[v] for v in present):
        raise UsageError(
            f"{option('knowledge')} puts the past of a time series after its present; "
            "give tiers for the variables alone"
        )
    of = dict.fromkeys(past, 0) | {v: tier[v] + 1 for v in present}
    closed = {0, *(number + 1 for number in known.closed)}.intersection(of.values())
    return Tiers(tuple(of[v] for v in names), frozenset(closed))


def narrowed(
    kind: GraphClass,
    graphs: Sequence[Graph],
    names: Sequence[str],
    background: Background,
    notes: list[str],
) -> GraphClass:
    """The class of these graphs, with their vertices numbered as in `names`."""
    if not kind.takes_tiers:
        return kind
    if any_series(graphs):
        notes.append(_TIME_SERIES)
        return tiered(_of_series(background, names, notes))
    tiers = _of_knowledge(background, names, notes)
    if tiers is None:
        return kind
    notes.append(_NARROWED)
    for closed in sorted(tiers.closed):
        inside = [name for name, tier in zip(names, tiers.of, strict=True) if tier == closed]
        notes.append(f"no graph of the class has an edge inside the tier of {name_list(inside)}")
    return tiered(tiers)
