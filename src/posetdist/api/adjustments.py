"""`adjust`: which adjustment set best survives a graph that lacks edges."""

import math
from contextlib import suppress
from itertools import combinations
from typing import Unpack

from posetdist.api.query import Query
from posetdist.api.reading import inputs
from posetdist.api.results.adjustments import Adjustment, AdjustmentSet, braces
from posetdist.errors import InvalidGraphError, LimitError, UsageError
from posetdist.graphs import adjustment
from posetdist.graphs.adjustment import Study
from posetdist.graphs.classes.subgraph import ADMG, Edge
from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.reachability import reachable
from posetdist.graphs.text import name_list, quote
from posetdist.options.functions import AdjustOptions, Names
from posetdist.options.keywords import with_options
from posetdist.solver.adjustment import breaking_edges, farthest_edges
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.spelling import argument

MOST_VERTICES = 150
_MOST_FOR_ALL_SUBSETS = 5
_MOST_EDGES_TO_COUNT = 12
_SECONDS_EACH = 60
_SEARCHES = {
    "breaks_at": ("breaking_edges", breaking_edges),
    "valid_up_to": ("farthest_edges", farthest_edges),
}


class _Names:
    def __init__(self, names: list[str]) -> None:
        self.names, self._place = names, {name: i for i, name in enumerate(names)}

    def one(self, name: object) -> int:
        [clean] = Graph([name]).vertices
        if clean not in self._place:
            raise UsageError(
                f"the graph has no vertex {quote(clean)}; it has {name_list(self.names)}"
            )
        return self._place[clean]

    def several(self, names: Names) -> frozenset[int]:
        """A list of names, or text in which commas separate them."""
        if not isinstance(names, str):
            return frozenset(map(self.one, names))
        if names in self._place:
            return frozenset([self._place[names]])
        parts = Graph.parse(names).vertices if '"' in names else map(str.strip, names.split(","))
        return frozenset(self.one(part) for part in parts if part)

    def edge_words(self, added: list[Edge] | None) -> list[str] | None:
        names = self.names
        return (
            None
            if added is None
            else [f"{quote(names[u])} {m} {quote(names[v])}" for u, m, v in added]
        )


def _study(
    graph: MarkGraph, at: _Names, ends: tuple[object, object], before: Names, forbid: Names
) -> Study:
    treatment, outcome = map(at.one, ends)
    if treatment == outcome:
        raise UsageError("the treatment and the outcome are the same vertex; name two")
    parts = [before] if isinstance(before, str) else map(str, before)
    earlier = frozenset[int]().union(*map(at.several, parts))
    if late := earlier & reachable([treatment], graph.children.__getitem__):
        raise UsageError(
            f"{name_list(at.names[v] for v in sorted(late))} cannot come before the treatment, "
            f"being it or its descendant; take it out of {argument('before')}"
        )
    banned = Graph.parse(forbid if isinstance(forbid, str) else "\n".join(map(str, forbid)))
    ruled_out = frozenset((at.one(u), mark, at.one(v)) for u, mark, v in banned._marked_edges())
    if banned.undirected or (banned.vertices and not ruled_out):
        raise UsageError(
            f'{argument("forbid")} takes directed and bidirected edges, such as "x <-> y"'
        )
    if present := at.edge_words(sorted(ruled_out & graph.edges())):
        raise UsageError(
            f"{present[0]} is in the graph, so it cannot be ruled out; drop one of them"
        )
    return Study(graph, treatment, outcome, earlier, ruled_out)


def _default_sets(study: Study, notes: list[str]) -> list[frozenset[int]]:
    graph, x, y = study.graph, study.treatment, study.outcome
    pool = set(study.before or set(range(graph.n)) - reachable([x], graph.children.__getitem__)) - {
        y
    }
    if len(pool) <= _MOST_FOR_ALL_SUBSETS:
        return [frozenset(c) for k in range(len(pool) + 1) for c in combinations(sorted(pool), k)]
    notes.append(
        f"{len(pool)} covariates have too many subsets, so these are tried: none, the treatment's "
        f"parents, the parents of the causal paths, and all; name others with {argument('sets')}"
    )
    causes = {u for v in adjustment.causal_vertices(graph, x, y) for u in graph.parents[v]}
    return [frozenset(pool & chosen) for chosen in (set(), graph.parents[x], causes, pool)]


def _assess(
    study: Study, candidates: list[frozenset[int]], at: _Names, clock: Clock, query: Query
) -> list[AdjustmentSet]:
    """The quick searches come first, and then each gets a share of the time that is left."""
    entries = []
    for given in candidates:
        valid = adjustment.is_valid(study.graph, study.treatment, study.outcome, given)
        entry = AdjustmentSet(
            set=[at.names[v] for v in sorted(given)],
            valid=valid,
            breaks_at=None if valid else 0,
            valid_up_to=None,
        )
        entry.update(
            breaking_edges=None if valid else [],
            farthest_edges=None,
            undecided=[*_SEARCHES] * valid,
            valid_in=None,
        )
        entries.append(entry)
    limited = query.options.get("time_limit") is not None
    for sharing in (True, False) if limited else (False,):
        for key, (witness, find) in _SEARCHES.items():
            waiting = [
                both for both in zip(candidates, entries, strict=True) if key in both[1].undecided
            ]
            for done, (given, entry) in enumerate(waiting):
                seconds = clock.remaining / (len(waiting) - done if sharing else 1)
                part = clock.part(seconds if limited else _SECONDS_EACH)
                with suppress(OutOfTime):
                    part.tick(f"{key} of {braces(entry.set)}")
                    added = find(study, given, part)
                    entry[key] = None if added is None else len(added)
                    entry[witness] = at.edge_words(added)
                    entry.undecided.remove(key)
    return entries


def _count(
    study: Study, candidates: list[frozenset[int]], clock: Clock
) -> dict[MarkGraph, list[bool]]:
    """Whether each set is valid in each supergraph, if these are few."""
    found = {}
    for graph in study.supergraphs() if len(study.additions()) <= _MOST_EDGES_TO_COUNT else ():
        clock.tick("counting supergraphs")
        ends = study.treatment, study.outcome
        found[graph] = [adjustment.is_valid(graph, *ends, given) for given in candidates]
    return found


def _robustness(entry: AdjustmentSet) -> tuple[object, ...]:
    never = entry.breaks_at is None and "breaks_at" not in entry.undecided
    breaks_at = math.inf if never else entry.breaks_at or 0
    return not entry.valid, -breaks_at, -(entry.valid_up_to or 0), len(entry.set), entry.set


@with_options
def adjust(
    graph: object, treatment: object, outcome: object, **options: Unpack[AdjustOptions]
) -> Adjustment:
    """Rank adjustment sets by how many edges the DAG or ADMG may lack before they fail.

    A set is valid if it meets the complete adjustment criterion. The added edges may be any that
    leave an ADMG, are not in `forbid`, and make no vertex of `before` a descendant of the
    treatment.

    Without `sets`, the candidates are the subsets of `before`, or else of the treatment's
    non-descendants. If those vertices are more than five, four sets are tried: none, the
    treatment's parents, the parents of the causal paths, and all. Sets are ranked by `breaks_at`,
    then by `valid_up_to`, then by size. `valid_in` is counted if at most 12 edges can be added.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `read` takes.
    treatment, outcome
        The vertices of the effect that is to be estimated.

    Returns
    -------
    Adjustment
        The sets, the most robust first.

    Raises
    ------
    ReadError
        A graph cannot be read.
    InvalidGraphError
        The graph is no DAG or ADMG.
    UsageError
        A vertex is unknown, or the options contradict the graph.
    LimitError
        The input is past a size limit.

    Examples
    --------
    >>> from posetdist import adjust
    >>> adjust("z -> x -> y; z -> y", "x", "y").sets[0].set
    ['z']
    """
    query = Query(options)
    clock = query.clock()
    with clock.reading():
        graph, sets, plot = query.read_one(graph), options["sets"], options["plot"]
    if graph._origin.lagged:
        raise UsageError(
            "a time series holds only its links into the present, and adjustment depends on the "
            "links in the past too; give a plain graph of a long enough window, with all its arcs"
        )
    if has_circles(graph):
        raise InvalidGraphError(
            "the graph has circle marks, so it is a PAG, and adjust needs one causal graph; "
            "give a DAG or an ADMG"
        )
    names, marks, notes = inputs.one_graph(graph, ADMG)
    if len(names) > MOST_VERTICES:
        raise LimitError(
            f"adjust takes {MOST_VERTICES} vertices at most; give the part that matters"
        )
    at = _Names(names)
    study = _study(marks, at, (treatment, outcome), options["before"], options["forbid"])
    chosen = (
        _default_sets(study, notes)
        if sets is None
        else map(at.several, [sets] if isinstance(sets, str) else sets)
    )
    candidates = list(dict.fromkeys(chosen))
    if any(given & {study.treatment, study.outcome} for given in candidates):
        raise UsageError("an adjustment set cannot hold the treatment or the outcome; take it out")
    if plot is not None:
        from posetdist.pictures import output

        output.check_picture(plot)
    entries = _assess(study, candidates, at, clock, query)
    try:
        verdicts = _count(study, candidates, clock)
    except OutOfTime:
        verdicts = {}
        notes.append("time ran out before the supergraphs were counted")
    graphs = list(verdicts)
    for i, entry in enumerate(entries) if graphs else ():
        entry["valid_in"] = sum(row[i] for row in verdicts.values())
    x, y = names[study.treatment], names[study.outcome]
    confounding = (min(study.treatment, study.outcome), "<->", max(study.treatment, study.outcome))
    if confounding in study.additions():
        notes.append(
            f"{quote(x)} <-> {quote(y)} breaks every set; if it is known to be absent, "
            f"rule it out with {argument('forbid')}"
        )
    if any(entry.undecided for entry in entries):
        notes.append(
            "time ran out on the values shown as ? or null; "
            f"allow more with {argument('time_limit')}"
        )
    result = Adjustment(x, y, sorted(entries, key=_robustness), len(graphs) or None, notes)
    if plot is not None:
        from posetdist.api.plots.adjustment import save_plot

        save_plot(result, study, names, plot)
    return result
