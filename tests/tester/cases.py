"""A case is one public call with its graphs and options, as plain data drawn from a seed."""

from contextlib import suppress
from dataclasses import dataclass
from random import Random
from string import ascii_letters

import networkx

from posetdist import Graph, InvalidGraphError, complete
from tester import shapes

# How often each class is drawn. CPDAGs are the default, and have the most machinery.
CLASSES = {
    "ug": 1, "dag": 1, "admg": 1, "cpdag": 12, "polytree-cpdag": 2,
    "mpdag": 4, "polytree-mpdag": 2, "pag": 3,
}  # fmt: skip
ENGINES = ("auto", "sat", "astar")
MOST_VERTICES = 40
_SIZES = ((1, 4), (3, 4), (5, 7), (5, 7), (7, 10), (7, 10), (8, 14), (8, 14), (15, MOST_VERTICES))
_ALWAYS_QUICK = 4  # vertices, on which a search needs no time limit
_TIME_LIMITS = (0, 0.002, 0.01, 0.05, 0.05, 0.1, 0.1, 0.3)
_MARKS = ("->", "->", "->", "--", "--", "--", "<->", "o->", "o-o")


@dataclass(frozen=True)
class Case:
    """The defaults are the plainest values, towards which a failure is shrunk."""

    call: str
    n: int
    a: tuple[str, ...] = ()  # edges such as "a -> b", on the first n letters
    b: tuple[str, ...] = ()
    graph_class: str = "cpdag"
    completed: bool = False  # the call gets the members that the edges stand for
    measure: str | None = None
    engine: str = "auto"
    time_limit: float | None = None
    memory_limit: int = 2048
    at_most: int | None = None
    proof: bool = False
    repair: bool = False
    tiers: tuple[int, ...] = ()  # under cpdag, the tier of each vertex
    command: str = ""  # for the call `large`
    jobs: int = 1
    seed: int = 0  # for the order of the vertices, and whatever else a call draws

    @property
    def names(self):
        return list(ascii_letters[: self.n])

    def graphs(self):
        rng = Random(self.seed)
        return [self._graph(rng.sample(self.names, self.n), edges) for edges in (self.a, self.b)]

    def _graph(self, vertices, edges):
        graph = Graph.parse("\n".join([*vertices, *edges]))
        with suppress(InvalidGraphError):
            return complete(graph, **self.options()) if self.completed else graph
        return graph

    def options(self, *names):
        own = {name: getattr(self, name) for name in names}
        return class_options(self.graph_class, self.tiers) | own


def class_options(graph_class, tiers=()):
    if not tiers:
        return {"graph_class": graph_class}
    named = [[ascii_letters[v] for v, t in enumerate(tiers) if t == k] for k in sorted(set(tiers))]
    return {"graph_class": graph_class, "knowledge": {"tiers": named}}


def must_be_read(graph, graph_class):
    """Whether it is plain, without asking the product, that the class has a reading of it."""
    if graph.partially_directed or graph.nondirected:
        return False
    if graph_class == "ug":
        return not (graph.directed or graph.bidirected)
    if graph.undirected or (graph.bidirected and graph_class != "admg"):
        return False
    arcs = networkx.DiGraph(list(graph.directed))
    if graph_class.startswith("polytree") and arcs and not networkx.is_forest(arcs):
        return False
    return networkx.is_directed_acyclic_graph(arcs)


def _edges(rng, arcs, graph_class):
    if graph_class.startswith("polytree"):
        arcs = shapes.forest_within(rng, arcs)
    marks = dict.fromkeys(arcs, "--" if graph_class == "ug" else "->")
    if graph_class in ("admg", "pag"):
        share = rng.choice((0, 0.2, 0.5, 1))
        marks |= {arc: "<->" for arc in arcs if rng.random() < share}
    elif graph_class.endswith("pdag"):
        share = rng.choice((0, 0.5, 0.8, 1) if graph_class.endswith("mpdag") else (0, 0, 0, 1))
        fixed = shapes.in_v_structures(arcs) if share else ()
        marks |= {arc: "--" for arc in arcs if arc not in fixed and rng.random() < share}
    return [f"{u} {mark} {v}" for (u, v), mark in marks.items()]


def _spoiled(rng, edges, names):
    """With cycles, foreign marks or doubled edges, most likely."""
    edges = list(edges)
    for _ in range(rng.randint(1, 4)):
        u, v = rng.sample(names, 2)
        if edges and rng.random() < 0.5:
            v, _, u = edges.pop(rng.randrange(len(edges))).split()
        edges.append(f"{u} {rng.choice(_MARKS)} {v}")
    return edges


def _forwards(arcs, tiers):
    """Turning the arcs that lead to an earlier tier closes no cycle."""
    tier = dict(zip(ascii_letters, tiers, strict=False))
    return [(v, u) if tier[u] > tier[v] else (u, v) for u, v in arcs]


def draw(seed, calls):
    rng = Random(seed)
    [call] = rng.choices(list(calls.values()), [call.weight for call in calls.values()])
    classes = call.classes or list(CLASSES)
    [graph_class] = rng.choices(classes, [CLASSES[name] for name in classes])
    n, most = rng.randint(*rng.choice(_SIZES)), call.most_vertices(graph_class)
    n = n if n <= most else rng.randint(2, most)
    names = list(ascii_letters[:n])
    dags, tiers, apart = shapes.two_dags(rng, names), (), Random(f"tiers {seed}")
    if graph_class == "cpdag" and call.tiered and apart.random() < 0.25:
        tiers = tuple(apart.choices(range(apart.choice((2, 2, 3, 5))), k=n))
        dags = [_forwards(arcs, tiers) if apart.random() < 0.9 else arcs for arcs in dags]
    sides = [_edges(rng, arcs, graph_class) for arcs in dags]
    is_spoiled = n > 1 and rng.random() < call.spoiled
    if is_spoiled:
        side = rng.choice((0, 0, 1))
        sides[side] = _spoiled(rng, sides[side], names)
    measures = [None, "model", "down-up", "down-up", "up-down"]
    if graph_class.endswith(("mpdag", "pag")):
        measures += ["pseudo"] * 3
    limits = (None, None, None, 0, 0.002) if n <= _ALWAYS_QUICK else _TIME_LIMITS
    return Case(
        call.name,
        n,
        *map(tuple, sides),
        graph_class,
        completed=rng.random() < (0.8 if graph_class == "pag" else 0.3),
        measure=rng.choice(measures),
        engine=rng.choice(("auto", *ENGINES)),
        time_limit=rng.choice(limits),
        memory_limit=rng.choice((1, 2048, 2048, 2048)),
        at_most=rng.randint(0, sum(map(len, sides)) + 1) if rng.random() < 0.2 else None,
        proof=rng.random() < 0.3,
        repair=rng.random() < (0.6 if is_spoiled else 0.05),
        tiers=tiers,
        jobs=Random(f"jobs {seed}").choice((1, 1, 2, 3)),
        seed=seed,
    )
