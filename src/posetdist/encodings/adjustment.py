"""The nearest supergraph in which an adjustment set fails, and the farthest in which it holds."""

from collections.abc import Iterator, Set
from itertools import combinations, pairwise

from posetdist.encodings.cnf import FALSE, TRUE, Tick, constant
from posetdist.encodings.linear import LinearModel
from posetdist.graphs.adjustment import Study
from posetdist.graphs.classes.subgraph import Edge
from posetdist.graphs.marks import Pair, adjacency, both_ways
from posetdist.graphs.reachability import reachable, topological_order
from posetdist.graphs.traversal import components, shortest_path

State = tuple[int, str]


class Supergraph:
    """A literal for each edge of a supergraph. Cycles are ruled out one by one, as they appear."""

    def __init__(self, study: Study) -> None:
        self.study, self.model = study, LinearModel()
        self.optional: dict[Edge, int] = {}
        self._edges = dict.fromkeys(sorted(study.graph.edges()), TRUE)
        self.arcs = dict.fromkeys(study.graph.arcs, TRUE)
        # A pair that gets an arc in whichever direction the order of the rest gives it.
        self.either_way: dict[Pair, int] = {}
        self.last: set[int] = set()  # these vertices come after the others in that order

    def offer(self, edge: Edge, literal: int) -> None:
        self.optional[edge] = self._edges[edge] = literal
        if edge[1] == "->":
            self.arcs[edge[0], edge[2]] = literal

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
        order = topological_order(self._precedence(chosen)[1])
        place = {v: (v in self.last, i) for i, v in enumerate(order)}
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


def steps(
    study: Study, given: frozenset[int], edges: Set[Edge], state: State
) -> Iterator[tuple[Edge, State]]:
    """Where a walk that would make the set fail can go next, along these edges."""
    v = state[0]
    for mark, mode in () if is_failure(study, state) else _moves(state, given):
        for w in range(study.graph.n):
            backwards = mark == "<-" or (mark == "<->" and w < v)
            edge = (w, "->" if mark == "<-" else mark, v) if backwards else (v, mark, w)
            if w != study.treatment and edge in edges:
                yield edge, (w, mode)


def is_failure(study: Study, state: State) -> bool:
    return state[0] == study.outcome and state[1] != "causal"


def nearest_failure(study: Study, given: frozenset[int], tick: Tick = None) -> Supergraph:
    """A set fails exactly when a causal path passes through it, or a non-causal walk is open.

    The walk is a flow. Each state has at most one way in and, once entered, a way out, so the
    flow that leaves the treatment can end only at the outcome.
    """
    graph = Supergraph(study)
    model, edges = graph.model, study.graph.edges().union(study.additions())
    model.tick = tick
    for edge in study.additions():
        graph.offer(edge, model.variable())
    entries: dict[State, list[int]] = {(study.treatment, "start"): [TRUE]}
    exits: dict[State, list[int]] = {}
    states = list(entries)
    for state in states:
        if tick:
            tick()
        if is_failure(study, state):
            continue
        exits[state] = []
        for edge, following in steps(study, given, edges, state):
            taken = model.variable()
            model.add(-taken, graph.edge(*edge))
            exits[state].append(taken)
            if following not in entries:
                states.append(following)
            entries.setdefault(following, []).append(taken)
    for state, ways_in in entries.items():
        _, entered, twice = model.at_least(ways_in, 2)
        model.add(-twice)
        if state in exits:
            model.add(-entered, *exits[state])
    return graph


Clauses = list[list[int]]


def _simplified(clauses: Clauses) -> Clauses:
    """Without the clauses that always hold, and the literals that never do."""
    return [
        [x for x in clause if x != FALSE]
        for clause in clauses
        if TRUE not in clause and not any(-x in clause for x in clause)
    ]


class _Labels:
    """A set is valid exactly when the vertices can be labelled as follows.

    The *relevant* ones include the treatment, the outcome and the set, and all their own parents.
    Each is on the treatment's side or the outcome's. Among them, a bidirected edge stays on one
    side, and so does an arc unless it leaves the set: that is separation in the augmented graph.
    The treatment may also point at *mediators*, which are outside the set and are closed under
    relevant children. Its children on its own side are *dead ends*, which are closed in the same
    way and leave out the outcome, so that no causal path passes through the set.

    A label that the given graph decides is a constant, which leaves most pairs with no clause.
    """

    def __init__(self, study: Study, given: frozenset[int], model: LinearModel) -> None:
        graph, x, y = study.graph, study.treatment, study.outcome
        self._treatment, self._given = x, given

        def above(*vertices: int) -> set[int]:
            return reachable(vertices, graph.parents.__getitem__)

        relevant = above(x, y, *given)
        # It costs nothing to leave a vertex irrelevant and last, unless an arc into it is barred.
        barred = {v for _, mark, v in study.ruled_out if mark == "->"} | study.before
        self.open = relevant | above(*barred)

        def labels(never: set[int]) -> list[int]:
            possible = self.open - never
            return [model.variable() if v in possible else FALSE for v in range(graph.n)]

        self.near, self.far = labels(relevant), labels(relevant)
        ties = [(u, v) for u, v in graph.arcs if u != x and u not in given] + [*graph.bidirected]
        inside = both_ways(ends for ends in ties if relevant.issuperset(ends))
        for part in components(adjacency(graph.n, inside)):
            if part[0] in relevant:
                side = TRUE if x in part else FALSE if y in part else model.variable()
                for v in part:
                    self.near[v], self.far[v] = side, -side
        # Only a descendant of the treatment needs either label, and both pass to children.
        early = above(x, *study.before)
        self.mediator = labels(early | above(*given))
        # If no arc is barred, and the set is not below the treatment, then putting the set's
        # ancestors before the treatment loses no arc. That leaves nothing to be a dead end.
        needless = not barred and x not in above(*given)
        self.dead_end = labels(self.open if needless else early | above(y))
        for v in sorted(self.open):
            near, far = self.near[v], self.far[v]
            rules = [[-near, -far], [-self.mediator[v], far], [-self.dead_end[v], near, far]]
            for clause in _simplified(rules):
                model.add(*clause)

    def of(self, v: int) -> list[int]:
        return [self.near[v], self.far[v], self.mediator[v], self.dead_end[v]]

    def allowing_link(self, u: int, v: int) -> Clauses:
        return _simplified([[-self.near[u], -self.far[v]], [-self.far[u], -self.near[v]]])

    def allowing_arc(self, u: int, v: int) -> Clauses:
        near, far, mediator, dead_end = self.near, self.far, self.mediator, self.dead_end
        clauses = [[-dead_end[u], -side[v], dead_end[v]] for side in (near, far)]
        if u == self._treatment:
            clauses.append([-near[v], dead_end[v]])
        if u not in self._given:
            clauses.append([-near[v], near[u]])
            clauses.append([-far[v], mediator[v] if u == self._treatment else far[u]])
            clauses.append([-mediator[u], -far[v], mediator[v]])
        return _simplified(clauses)


def _guarded(model: LinearModel, clauses: Clauses, literal: int | None = None) -> int:
    """A literal that implies the clauses."""
    literal = literal or (model.variable() if all(clauses) else FALSE)
    for clause in clauses:
        model.add(-literal, *clause)
    return literal


def _offer_arcs(graph: Supergraph, labels: _Labels, arcs: list[Pair]) -> None:
    """For the one or two directions in which a pair may get an arc."""
    model, (u, v) = graph.model, arcs[0]
    needs = {arc: labels.allowing_arc(*arc) for arc in arcs}
    if len(arcs) == 2 and not any(needs.values()):
        graph.either_way[u, v] = TRUE
        return
    ways = [_guarded(model, clauses) for clauses in needs.values()]
    for (tail, head), way in zip(arcs, ways, strict=True):
        graph.offer((tail, "->", head), way)
    ways = [way for way in ways if way != FALSE]
    if len(ways) == 2:
        # A single direction is chosen only where the labels bar the other.
        pairs = zip(labels.of(u), labels.of(v), strict=True)
        unlike = [model.differ(*both) for both in pairs]
        for way in ways:
            model.add(-way, *unlike, constant(graph.study.treatment in (u, v)))
        graph.either_way[u, v] = _guarded(model, needs[u, v] + needs[v, u])
        ways.append(graph.either_way[u, v])
    if ways:
        model.costly.append(model.variable())
        model.add(model.costly[-1], *ways)
        model.exclusive.append([model.costly[-1], *ways])


def farthest_success(study: Study, given: frozenset[int], tick: Tick = None) -> Supergraph:
    """The supergraphs that have `_Labels`. Each edge that is left out is a cost."""
    graph = Supergraph(study)
    model, addable = graph.model, set(study.additions())
    labels = _Labels(study, given, model)
    graph.last = set(range(study.graph.n)) - labels.open
    for u, mark, v in sorted(study.graph.edges()):
        _guarded(model, (labels.allowing_arc if mark == "->" else labels.allowing_link)(u, v), TRUE)
    links: dict[str, int] = {}  # pairs whose ends have the same labels share a literal
    for u, v in combinations(range(study.graph.n), 2):
        if tick:
            tick()
        if (u, "<->", v) in addable:
            clauses = labels.allowing_link(u, v)
            key = str(sorted(map(sorted, clauses)))
            if key not in links:
                links[key] = _guarded(model, clauses) if clauses else TRUE
            graph.offer((u, "<->", v), link := links[key])
            if abs(link) != TRUE:
                model.costs[link] = model.costs.get(link, 0) - 1
        arcs = [(tail, head) for tail, head in ((u, v), (v, u)) if (tail, "->", head) in addable]
        if arcs and not labels.open.issuperset((u, v)):
            graph.either_way[u, v] = TRUE
        elif arcs:
            _offer_arcs(graph, labels, arcs)
    return graph
