"""The pair of a case as time series, with links from the past drawn from its seed."""

from random import Random

import posetdist
from posetdist import Graph, InvalidGraphError
from tester.checks import agree, bounds_of, expect, presentable, verifies
from tester.registry import call


@call(4, classes=("cpdag",), most={"*": 8})
def series(case):
    rng, graphs = Random(case.seed), []
    for graph in case.graphs():
        if graph != Graph(graph.vertices, graph.directed, graph.undirected):
            return
        ends = (rng.choices(case.names, k=2) for _ in range(rng.randint(1, 1 + case.n)))
        links = [f"{x}:{rng.randint(1, 3)} -> {y}" for x, y in ends]
        graphs.append(posetdist.read("\n".join([str(graph), *links]), lagged=True))
    try:
        result = posetdist.distance(*graphs, **case.options("time_limit", "proof", "repair"))
    except InvalidGraphError:
        expect(not case.repair, "a repaired time series is valid")
        return
    verifies(result.certificate)
    for graph in presentable(result).path:
        edges = [*graph.undirected, *((v, v) for _, v in graph.directed)]
        expect(":" not in str(edges), "the path has only links into the present", graph)
    if not any("was repaired" in note for note in result.notes):
        to = rng.choice(("native", "tigramite", "lag-table"))
        again = posetdist.distance(*(posetdist.convert(x, to).text for x in graphs), time_limit=5)
        agree(f"the {to} format keeps it", bounds_of(vars(result)), bounds_of(vars(again)))
