"""Covariate adjustment in an ADMG, and the supergraphs against which it is tested.

The adjustment criterion (Shpitser, VanderWeele and Robins 2010) is sound and complete: a set is
valid exactly when it holds no descendant of a vertex that a causal path passes after the treatment,
and m-separates treatment and outcome once the first edges of the causal paths are taken out.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from posetdist.graphs.classes.subgraph import ADMG, Edge, toggle
from posetdist.graphs.marks import MarkGraph, adjacency, both_ways
from posetdist.graphs.reachability import reachable

_State = tuple[int, bool]  # where a walk is, and whether it came in by an arrowhead


class Study(NamedTuple):
    graph: MarkGraph
    treatment: int
    outcome: int
    before: frozenset[int]  # these never become descendants of the treatment
    ruled_out: frozenset[Edge]

    def additions(self) -> list[Edge]:
        """The edges that may be added, each taken alone."""
        later = reachable([self.treatment], self.graph.children.__getitem__)
        earlier = reachable(self.before, self.graph.parents.__getitem__)
        return [
            (u, mark, v)
            for u, mark, v in ADMG.addable_edges(self.graph)
            if (u, mark, v) not in self.ruled_out
            and not (mark == "->" and u in later and v in earlier)
        ]

    def supergraphs(self) -> Iterator[MarkGraph]:
        """Fewest edges first."""
        found, seen = [self.graph], {self.graph}
        for graph in found:
            yield graph
            for edge in self._replace(graph=graph).additions():
                if (larger := toggle(graph, edge)) not in seen:
                    seen.add(larger)
                    found.append(larger)


def causal_vertices(graph: MarkGraph, treatment: int, outcome: int) -> set[int]:
    """Those on a directed path from the treatment to the outcome, less the treatment."""
    after = reachable(graph.children[treatment], graph.children.__getitem__)
    return after & reachable([outcome], graph.parents.__getitem__)


def _open_steps(graph: MarkGraph, given: frozenset[int]) -> Callable[[_State], Iterator[_State]]:
    spouses = adjacency(graph.n, both_ways(graph.bidirected))

    def step(state: _State) -> Iterator[_State]:
        v, at_head = state
        if v not in given:
            yield from ((child, True) for child in graph.children[v])
        if (v in given) == at_head:
            yield from ((parent, False) for parent in graph.parents[v])
            yield from ((spouse, True) for spouse in spouses[v])

    return step


def is_valid(graph: MarkGraph, treatment: int, outcome: int, given: frozenset[int]) -> bool:
    causal = causal_vertices(graph, treatment, outcome)
    if given & reachable(causal, graph.children.__getitem__):
        return False
    rest = graph.toggled((treatment, v) for v in graph.children[treatment] & causal)
    return all(v != outcome for v, _ in reachable([(treatment, False)], _open_steps(rest, given)))


def _opener(study: Study, given: frozenset[int], cut: set[int]) -> Callable[[Edge], bool]:
    """Whether an edge opens a walk to the outcome, without the treatment's arcs into `cut`."""
    x, y = study.treatment, study.outcome
    step = _open_steps(study.graph.toggled((x, v) for v in study.graph.children[x] & cut), given)
    onward = cache(lambda state: reachable([state], step))

    def opens(edge: Edge) -> bool:
        u, mark, v = edge
        ends = (u, mark == "<->"), (v, True)
        parts = [onward((x, False))]
        for (w, head), far in [ends, ends[::-1]] * 2:  # a walk may cross the edge and come back
            ways_in = [(w, came) for came in (False, True) if (w in given) == (came and head)]
            if any(state in part for part in parts for state in ways_in):
                parts.append(onward(far))
        return any((y, False) in part or (y, True) in part for part in parts)

    return opens


def single_breaks(study: Study, given: frozenset[int], edges: Iterable[Edge]) -> list[Edge]:
    """Those of the addable `edges` that break a valid set alone, with no search for each."""
    graph, x, y = study.graph, study.treatment, study.outcome
    down, up = graph.children.__getitem__, graph.parents.__getitem__
    after, to_outcome, to_set = reachable([x], down), reachable([y], up), reachable(given, up)
    causal = causal_vertices(graph, x, y)
    forbidden, past_set = reachable(causal, down), reachable((after - {x}) & to_set, down)
    opens = _opener(study, given, causal)
    # An open walk that leaves by an arc to no ancestor of the set can only go on downwards,
    # so it is causal or ends nowhere. A new causal path that is allowed adds no such ancestor.
    opens_causal = _opener(study, given, after - to_set)

    def breaks(edge: Edge) -> bool:
        u, mark, v = edge
        if mark == "->" and u in after and v in to_outcome:  # a new causal path
            return v in to_set or u in past_set or (u != x and opens_causal(edge))
        return (mark == "->" and u in forbidden and v in to_set) or opens(edge)

    return list(filter(breaks, edges))
