"""`repair` and `adjust` on large graphs. Each row runs in a process of its own."""

from collections.abc import Callable
from random import Random

import posetdist
from benchmarks.common import in_fresh_process, peak_megabytes, shown, table, timed
from posetdist import Graph

Arcs = list[tuple[int, int]]


def _arcs(rng: Random, n: int, each: float) -> Arcs:
    pairs = (rng.sample(range(n), 2) for _ in range(int(each * n)))
    return sorted({(min(ends), max(ends)) for ends in pairs})


def _member(n: int, arcs: Arcs, name: str) -> Graph:
    dag = Graph(range(n), arcs)
    return (
        dag
        if name == "dag"
        else posetdist.complete(dag, graph_class="pag" if name == "pag" else "cpdag")
    )


def _edges(graph: Graph) -> list[str]:
    return sorted(" ".join(edge) for edge in graph._marked_edges())


def _spoilt(rng: Random, graph: Graph) -> Graph:
    """One edge in a hundred is reversed or, if it has no direction, is given one."""
    edges = _edges(graph)
    for i in rng.sample(range(len(edges)), len(edges) // 100):
        u, _, v = edges[i].split()
        edges[i] = f"{v} -> {u}"
    return Graph.parse("\n".join([*graph.vertices, *edges]))


def one_cycle(rng: Random, n: int, name: str) -> Graph:
    graph = _member(n - 3, _arcs(rng, n - 3, 1.4), name)
    return Graph.parse("\n".join([*graph.vertices, *_edges(graph), "a -> b -> c -> a"]))


def sparse(rng: Random, n: int, name: str) -> Graph:
    return _spoilt(rng, _member(n, _arcs(rng, n, 1.4), name))


def wide(rng: Random, n: int, name: str) -> Graph:
    return _spoilt(rng, _member(n, _arcs(rng, n, 4), name))


def hubs(rng: Random, n: int, name: str) -> Graph:
    arcs = {(int(v * rng.random() ** 4), v) for v in range(1, n) for _ in range(rng.randint(1, 2))}
    return _spoilt(rng, _member(n, sorted(arcs), name))


def hole(rng: Random, n: int, name: str) -> Graph:
    return Graph(range(n), undirected=[(v, (v + 1) % n) for v in range(n)])


def ring(rng: Random, n: int, name: str) -> Graph:
    return Graph(range(n), [(v, (v + 1) % n) for v in range(n)])


SHAPES: dict[str, Callable[[Random, int, str], Graph]] = {
    "one cycle": one_cycle,
    "1% spoilt": sparse,
    "1% spoilt, 4 arcs a vertex": wide,
    "1% spoilt, hubs": hubs,
    "one undirected cycle through all": hole,
    "one directed cycle through all": ring,
}


def repairing(shape: str, n: int, name: str, seconds: float = 60) -> list[object]:
    graph = SHAPES[shape](Random(0), n, name)
    spent, result = timed(posetdist.repair, graph, graph_class=name, time_limit=seconds)
    cost = result.changes if result.contradictions is None else result.contradictions
    answer = cost if result.optimal else f"{result.lower} to {cost}"
    return [shape, name, f"{n:,}", answer, shown(spent), peak_megabytes()]


def adjusting(n: int, seconds: float | None) -> list[object]:
    """The four usual sets, for an arc in the later half of a DAG with 1.5 arcs a vertex."""
    rng = Random(0)
    arcs = _arcs(rng, n, 1.5)
    x, y = rng.choice([arc for arc in arcs if arc[0] > n // 2])
    spent, result = timed(posetdist.adjust, Graph(range(n), arcs), x, y, time_limit=seconds)
    decided = f"{sum(not entry.undecided for entry in result.sets)} of {len(result.sets)}"
    limit = "none" if seconds is None else shown(seconds)
    return [n, limit, decided, shown(spent), peak_megabytes()]


REPAIRS = [
    ("one cycle", 1000, "cpdag", 1),
    ("one cycle", 10_000, "cpdag"),
    ("one cycle", 1000, "pag"),
    ("1% spoilt", 1000, "cpdag"),
    ("1% spoilt", 10_000, "cpdag"),
    ("1% spoilt", 10_000, "mpdag"),
    ("1% spoilt", 10_000, "pag"),
    ("1% spoilt, 4 arcs a vertex", 1000, "cpdag"),
    ("1% spoilt, 4 arcs a vertex", 10_000, "cpdag", 10),
    ("1% spoilt, hubs", 1000, "cpdag"),
    ("1% spoilt, hubs", 10_000, "cpdag", 10),
    ("one undirected cycle through all", 1000, "cpdag"),
    ("one directed cycle through all", 1000, "mpdag"),
    ("one directed cycle through all", 1000, "cpdag", 10),
]


def repairs() -> None:
    header = ["graph", "class", "vertices", "cost", "time", "peak MB"]
    table("Repair", header, (in_fresh_process(repairing, *case) for case in REPAIRS))


def adjustments() -> None:
    header = ["vertices", "time limit", "sets decided", "time", "peak MB"]
    cases = [(10, None), (100, None), (100, 1)]
    table("Adjustment", header, (in_fresh_process(adjusting, *case) for case in cases))
