"""`repair`: the nearest valid graph."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from posetdist.api.query import Query
from posetdist.api.reading import inputs, refusals
from posetdist.api.reading.roles import Note
from posetdist.api.reading.series import like
from posetdist.api.results.base import named_tiers
from posetdist.api.results.repairs import Edit, Repair, edit_words, summary
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph, edges_by_pair
from posetdist.graphs.naming import named
from posetdist.graphs.text import Edge, quote
from posetdist.options.functions import RepairOptions
from posetdist.options.keywords import with_options
from posetdist.solver.clock import Clock
from posetdist.solver.family import family_of

_SECONDS = 60
_REPAIRED = 'invalid estimates were replaced by the nearest valid graphs; see "repaired"'


def _words_by_pair(graph: Graph) -> dict[Edge, str]:
    return {
        ends: ", ".join(f"{quote(u)} {mark} {quote(v)}" for u, mark, v in edges)
        for ends, edges in edges_by_pair(graph).items()
    }


def edits_between(graph: Graph, result: Graph) -> list[Edit]:
    old, new = _words_by_pair(graph), _words_by_pair(result)
    changed = sorted(ends for ends in old.keys() | new.keys() if old.get(ends) != new.get(ends))
    return [Edit(old=old.get(ends), new=new.get(ends)) for ends in changed]


def nearest(graph: Graph, names: Sequence[str], kind: GraphClass, clock: Clock) -> Repair:
    found, lower, ties, contradictions = family_of(kind).repair(kind, graph, names, clock)
    assert not kind.fault(found), "the repaired graph is not valid"
    result = like(graph, named(found, names))
    edits = edits_between(graph, result)
    optimal = lower == (len(edits) if contradictions is None else contradictions)
    tiers = named_tiers(kind, names)
    return Repair(
        kind.name, result, len(edits), edits, optimal, lower, ties, [], contradictions, tiers
    )


def repaired_if_needed(
    graph: Graph, kind: GraphClass, label: str, notes: list[str], clock: Clock
) -> Graph:
    refusals.refuse_if_transposed(graph, kind, label)
    if inputs.has_reading(graph, kind):
        return graph
    result = nearest(graph, sorted(graph.vertices), kind, clock.part(_SECONDS))
    words = f"was repaired: {summary(result)}: {'; '.join(edit_words(result))}"
    # A row of scores tells of the repair of graph B, but not that it may be needlessly large.
    notes.append(Note.on(label, words, _REPAIRED if label == "B" and result.optimal else None))
    return result.graph


def counting(mend: refusals.Mender, moved: Counter[str]) -> refusals.Mender:
    """`mend`, adding the number of vertex pairs that it changes to `moved`, by the label."""

    def counted(graph: Graph, kind: GraphClass, label: str, notes: list[str]) -> Graph:
        result = mend(graph, kind, label, notes)
        if result is not graph:
            moved[label] += len(edits_between(graph, result))
        return result

    return counted


@with_options
def repair(graph: object, **options: Unpack[RepairOptions]) -> Repair:
    """A valid graph of the class that differs from this one at the fewest pairs of vertices.

    For PAGs it is the class of a MAG that contradicts the fewest statements of the graph.
    Within tiers, a conflict mark (`<->`) is an edge that may take any direction at no cost.
    Self-loops are dropped first, with a note, and are not counted as changes.

    Under mpdag and polytree-mpdag, ties go to the graph that adds and removes the fewest edges,
    then to the one that keeps the most arcs, and then to the one whose new arcs make the fewest
    v-structures. Under pag, the statements are the adjacencies, heads, tails and unshielded
    non-colliders. Latent vertices are projected out first or, if the graph has no projection, after
    the repair.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.

    Returns
    -------
    Repair
        The graph, its changes, and whether it is proved to be nearest.

    Raises
    ------
    ReadError
        A graph cannot be read.
    InvalidGraphError
        The graph has circle marks, and the class has none.
    UsageError
        An option is unknown, out of range, or does not go with the class.
    LimitError
        The input is past a size limit.

    Examples
    --------
    >>> from posetdist import repair
    >>> repair("x -> y -> z -> x", graph_class="dag").changes
    1
    """
    query = Query({**options, "repair": True})
    kind, clock, made = query.kind, query.clock(_SECONDS), list[Repair]()

    def mend(whole: Graph, *_: object) -> Graph:
        made.append(nearest(whole, sorted(whole.vertices), kind, clock))
        return made[0].graph

    with clock.reading():
        given, notes = inputs.prepared(query.read_one(graph), kind, query.background, mend)
    if made:
        step = "the projection" if kind.name == "pag" else "the knowledge was applied"
        notes.append(f"the changes were made, and are counted, before {step}")
        return replace(made[0], graph=given, notes=notes)
    kind = inputs.class_of(given, kind, query.background, notes)
    refusals.refuse_circles(given, kind, "the graph")
    refusals.refuse_if_transposed(given, kind, "the graph")
    result = nearest(given, sorted(given.vertices), kind, clock)
    result.notes = notes
    if (
        result.changes
        and result.contradictions != 0
        and kind.completes
        and inputs.has_reading(given, kind)
    ):
        result.notes.append(
            f"the graph also stands for {kind.one} as it is, which may be another than the "
            f"nearest; {refusals.completing(kind)} gives that one"
        )
    return result
