"""The nearest supergraph in which an adjustment set fails, and the farthest in which it holds."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from posetdist.encodings.cnf import FALSE, TRUE, constant
from posetdist.encodings.linear import LinearModel
from posetdist.graphs.adjustment import Study
from posetdist.graphs.classes.subgraph import Edge
from posetdist.graphs.marks import Pair, adjacency
from posetdist.graphs.reachability import reachable, topological_order
from posetdist.graphs.traversal import shortest_path

State = tuple[int, str]


class Supergraph:
    """A literal for each edge of a supergraph. Cycles are ruled out one by one, as they appear."""

    def __init__(self, study: Study) -> None:
        self.study, self.model = study, LinearModel()
        self.optional = {edge: self.model.variable() for edge in study.additions()}
        self._edges = dict.fromkeys(sorted(study.graph.edges()), TRUE) | self.optional
        self.arcs = {(u, v): x for (u, mark, v), x in self._edges.items() if mark == "->"}
        # A pair that gets an arc in whichever direction the order of the rest gives it.
        self.either_way: dict[Pair, int] = {}

    def edge(self, u: int, mark: str, v: int) -> int:
        ends = (u, v) if mark == "->" or u < v else (v, u)
        return self._edges.get((ends[0], mark, ends[1]), FALSE)

    def _precedence(self, chosen: set[int]) -> tuple[dict[Pair, int], list[set[int]]]:
        """What must come before what. No descendant of the treatment can come before it."""
        arcs = {arc: x for arc, x in self.arcs.items() if x in chosen}
        arcs |= {(v, self.study.treatment): TRUE for v in self.study.before}
        return arcs, adjacency(self.study.graph.n, arcs)

    def rule_out_cycles(self, chosen: set[int]) -> bool:
        arcs, heads = self._precedence(chosen)
        cycles = set()
        for (u, v), x in arcs.items():
            back = shortest_path([v], u.__eq__, heads.__getitem__) if x != TRUE else None
            if back:
                cycles.add(tuple(sorted(-arcs[arc] for arc in pairwise([u, *back]))))
        for clause in sorted(cycles):
            self.model.add(*clause)
        return bool(cycles)

    def added(self, chosen: set[int]) -> list[Edge]:
        place = {v: i for i, v in enumerate(topological_order(self._precedence(chosen)[1]))}
        found = [edge for edge, x in self.optional.items() if x in chosen]
        for u, v in (ends for ends, x in self.either_way.items() if x in chosen):
            found.append((u, "->", v) if place[u] < place[v] else (v, "->", u))
        return sorted(found)


def _moves(state: State, given: frozenset[int]) -> Iterator[tuple[str, str]]:
    """How a walk goes on: the edge that it takes, and its next mode.

    It is `causal` while it has only gone forward, and `through` if it has passed the set so. After
    any other edge it has arrived at a `head` or at a `tail`.
    """
    v, mode = state
    turns = [("<-", "tail"), ("<->", "head")]
    if mode == "start":
        yield from [("->", "causal"), *turns]
    elif mode == "through" or (mode == "causal" and v in given):
        yield "->", "through"
    elif v not in given:
        yield "->", "head" if mode == "tail" else mode
    if mode in (("causal", "head") if v in given else ("tail",)):
        yield from turns


def nearest_failure(study: Study, given: frozenset[int]) -> Supergraph:
    """A set fails exactly when a causal path passes through it, or a non-causal walk is open.

    The walk is a flow. Each state has at most one way in and, once entered, a way out, so the
    flow that leaves the treatment can end only at the outcome.
    """
    graph = Supergraph(study)
    model = graph.model
    entries: dict[State, list[int]] = {(study.treatment, "start"): [TRUE]}
    exits: dict[State, list[int]] = {}
    states = list(entries)
    for state in states:
        v, mode = state
        if v == study.outcome and mode != "causal":
            continue
        exits[state] = []
        for mark, following in _moves(state, given):
            for w in range(study.graph.n):
                edge = graph.edge(w, "->", v) if mark == "<-" else graph.edge(v, mark, w)
                if w != study.treatment and edge != FALSE:
                    taken = model.variable()
                    model.add(-taken, edge)
                    exits[state].append(taken)
                    if (w, following) not in entries:
                        states.append((w, following))
                    entries.setdefault((w, following), []).append(taken)
    for state, ways_in in entries.items():
        _, entered, twice = model.at_least(ways_in, 2)
        model.add(-twice)
        if state in exits:
            model.add(-entered, *exits[state])
    return graph


def farthest_success(study: Study, given: frozenset[int]) -> Supergraph:
    """A set is valid exactly when the vertices can be labelled as follows.

    The *relevant* ones include the treatment, the outcome and the set, and all their own parents.
    Each is on the treatment's side or the outcome's. Among them, a bidirected edge stays on one
    side, and so does an arc unless it leaves the set: that is separation in the augmented graph.
    The treatment may also point at *mediators*, which are outside the set and are closed under
    relevant children. Its children on its own side are *dead ends*, which are closed in the same
    way and leave out the outcome, so that no causal path passes through the set.
    """
    graph = Supergraph(study)
    model, n = graph.model, study.graph.n
    x, y = study.treatment, study.outcome
    # It costs nothing to leave a vertex irrelevant and last, unless an arc into it is ruled out.
    anchors = {x, y, *given, *study.before, *(v for _, mark, v in study.ruled_out if mark == "->")}
    open_vertices = reachable(anchors, study.graph.parents.__getitem__)

    def label(v: int) -> int:
        return model.variable() if v in open_vertices else FALSE

    near = [constant(v == x) if v in (x, y) else label(v) for v in range(n)]
    far = [constant(v == y) if v in (x, y) else label(v) for v in range(n)]
    mediator = [FALSE if v in given or v == x else label(v) for v in range(n)]

    dead_end = [FALSE if v in (x, y) else label(v) for v in range(n)]

    def allow(arc: int, u: int, v: int) -> None:
        for side in (near, far):
            model.add(-arc, -dead_end[u], -side[v], dead_end[v])
        if u == x:
            model.add(-arc, -near[v], dead_end[v])
        if u not in given:
            model.add(-arc, -near[v], near[u])
            model.add(-arc, -far[v], mediator[v] if u == x else far[u])
            model.add(-arc, -mediator[u], -far[v], mediator[v])

    for v in range(n):
        model.add(-near[v], -far[v])
        model.add(-mediator[v], far[v])
        model.add(-dead_end[v], near[v], far[v])
        model.add(constant(v not in given), near[v], far[v])
    for (u, v), arc in graph.arcs.items():
        allow(arc, u, v)
    for u, v in combinations(range(n), 2):
        link = graph.edge(u, "<->", v)
        model.add(-link, -near[u], -far[v])
        model.add(-link, -far[u], -near[v])
        if abs(link) != TRUE:
            model.costly.append(-link)
        ways = [
            graph.optional[arc] for arc in ((u, "->", v), (v, "->", u)) if arc in graph.optional
        ]
        if len(ways) == 2:
            either = graph.either_way[u, v] = model.variable()
            allow(either, u, v)
            allow(either, v, u)
            # A single direction is chosen only where the labels bar the other.
            unlike = [
                model.differ(labels[u], labels[v]) for labels in (near, far, mediator, dead_end)
            ]
            for way in ways:
                model.add(-way, *unlike, constant(x in (u, v)))
            ways.append(either)
        if ways:
            model.costly.append(model.variable())
            model.add(model.costly[-1], *ways)
            model.exclusive.append([model.costly[-1], *ways])
    return graph
