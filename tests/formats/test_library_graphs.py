"""Objects are read by their types, and never just because they can be iterated."""

import collections
import csv
import gc
import itertools
import random
import subprocess
import sys

import graphviz
import igraph
import networkx
import numpy
import pydot
import pygraphviz
import pytest
import scipy.sparse
import tqdm
from helpers import random_dag

import posetdist
from posetdist import Graph

EDGES = [("a", "b"), ("c", "b")]
COLLIDER = Graph.parse("a -> b <- c")
MIXED = Graph.parse("a -> b <- c; d -- e; f")
EVERY_MARK = Graph.parse("a -> b; b <-> c; c -- d; e o-> d; e o-o f; g o-- f; h")


@pytest.mark.parametrize(
    "contain",
    [
        tuple,
        set,
        frozenset,
        iter,
        reversed,
        collections.deque,
        collections.UserList,
        itertools.chain,
        lambda edges: tqdm.tqdm(edges, disable=True),
        lambda edges: (edge for edge in edges),
        lambda edges: map(list, edges),
        lambda edges: filter(None, edges),
        lambda edges: zip(*zip(*edges, strict=True), strict=True),
        lambda edges: dict(edges).items(),
        lambda edges: dict.fromkeys(edges).keys(),
        lambda edges: dict(enumerate(edges)).values(),
        lambda edges: csv.reader(map(",".join, edges)),
        lambda edges: networkx.DiGraph(edges).in_edges,
        lambda edges: networkx.MultiDiGraph(edges).edges(keys=True),
        lambda edges: [(u, v, {"weight": 2}) for u, v in edges],
        lambda edges: [(u, "->", v) for u, v in edges],
        lambda edges: [{"from": u, "to": v} for u, v in edges],
        lambda edges: set(map(" -> ".join, edges)),
    ],
)
def test_edges_in_a_known_container_are_one_graph(contain):
    assert posetdist.read(contain(EDGES)) == COLLIDER
    assert [row["distance"] for row in posetdist.score(COLLIDER, contain(EDGES)).rows] == [0]


class Yielding:
    def __init__(self, items):
        self._items = items

    def __iter__(self):
        return iter(self._items)


class VertexList(list):
    edges = EDGES


@pytest.mark.parametrize(
    "source",
    [
        Yielding("abc"),
        Yielding(EDGES),
        Yielding([(0, "a"), (1, "b"), (2, "c")]),
        VertexList("abc"),
        tqdm.tqdm(networkx.DiGraph(EDGES), disable=True),
        networkx.DiGraph(EDGES).degree,
        networkx.DiGraph(EDGES).nodes(data=True),
        b"a -> b",
    ],
)
def test_other_iterables_are_refused_by_name(source):
    with pytest.raises(posetdist.ReadError, match=f"{type(source).__name__};.*to_networkx"):
        posetdist.read(source)


def test_a_vertex_and_its_neighbours_are_no_edge():
    for source in (networkx.DiGraph(EDGES).adjacency(), {"b": {"a", "c"}}.items()):
        with pytest.raises(posetdist.ReadError, match="in place of a vertex"):
            posetdist.read(source)


def test_to_networkx_must_give_a_networkx_graph():
    class Exporting(Yielding):
        def to_networkx(self):
            return self._items.copy()

    graph = posetdist.read(Exporting(networkx.DiGraph(EDGES)))
    assert graph == COLLIDER and "to_networkx" in graph._origin.notes[0]
    for held, cause in ((EDGES, "gives no networkx graph"), (None, "fails")):
        with pytest.raises(posetdist.ReadError, match=f"Exporting, whose .* {cause}"):
            posetdist.read(Exporting(held))


def _drawings(graph):
    """The graph as each library's object, built through that library."""
    first, second, third = pygraphviz.AGraph(directed=True), graphviz.Digraph(), pydot.Dot()
    for name in graph.vertices:
        first.add_node(name)
        second.node(name)
        third.add_node(pydot.Node(name))
    for edges, style in ((graph.directed, {}), (graph.undirected, {"dir": "none"})):
        for u, v in edges:
            first.add_edge(u, v, **style)
            second.edge(u, v, **style)
            third.add_edge(pydot.Edge(u, v, **style))
    theirs = graph.to_networkx()
    converted = networkx.nx_agraph.to_agraph(theirs), networkx.nx_pydot.to_pydot(theirs)
    return first, second, third, graphviz.Source(second.source), *converted


def test_the_graphs_of_pygraphviz_graphviz_and_pydot():
    rng = random.Random(0)
    drawn = [posetdist.complete(random_dag(rng, n, p)) for n in (2, 9) for p in (0, 0.3, 1)]
    for graph in (MIXED, Graph.parse('"é x" -> "node 1"'), *drawn):
        assert list(map(posetdist.read, _drawings(graph))) == [graph] * 6
    plain = graphviz.Graph()
    plain.edge("a", "b")
    for source in (plain, pygraphviz.AGraph({"a": ["b"]}), pydot.graph_from_edges([("a", "b")])):
        assert posetdist.read(source) == Graph.parse("a -- b")


def test_pgmpys_drawings():
    from pgmpy.base import DAG, PDAG

    assert posetdist.read(DAG(EDGES).to_graphviz()) == COLLIDER
    pdag = PDAG(directed_ebunch=EDGES, undirected_ebunch=[("d", "e")])
    pdag.add_node("f")
    assert posetdist.read(pdag.to_graphviz()) == MIXED


def test_igraph():
    theirs = igraph.Graph.TupleList(EDGES, directed=True)
    assert posetdist.read(theirs) == COLLIDER
    assert posetdist.read(theirs.get_adjacency(), names=theirs.vs["name"]) == COLLIDER
    assert posetdist.read(igraph.Graph(3, [(0, 1)])) == Graph.parse("0 -- 1; 2")


def test_causal_learns_dag_and_the_result_of_fci():
    from causallearn.graph.Dag import Dag
    from causallearn.graph.GraphNode import GraphNode

    nodes = {name: GraphNode(name) for name in "abc"}
    theirs = Dag(list(nodes.values()))
    for u, v in EDGES:
        theirs.add_directed_edge(nodes[u], nodes[v])
    assert posetdist.read(theirs) == COLLIDER
    result = theirs, theirs.get_graph_edges()
    assert [row["distance"] for row in posetdist.score(COLLIDER, result).rows] == [0]


def test_a_self_loop_is_not_lost():
    theirs = networkx.DiGraph([("a", "a"), ("b", "c")])
    for source in (theirs.edges, networkx.nx_agraph.to_agraph(theirs), ["a -> a", "b -> c"]):
        with pytest.raises(posetdist.ReadError, match="self-loop"):
            posetdist.read(source)
        assert posetdist.read(source, drop_self_loops=True) == Graph.parse("a; b -> c")
    assert posetdist.read(theirs.edges("b")) == Graph.parse("b -> c")


@pytest.mark.parametrize(
    ("view", "expected"),
    [
        (lambda: networkx.DiGraph(EDGES).edges, COLLIDER),
        (lambda: networkx.DiGraph(EDGES).in_edges(data=True), COLLIDER),
        (lambda: networkx.MultiDiGraph(EDGES).in_edges(keys=True), COLLIDER),
        (lambda: networkx.Graph(EDGES).edges, Graph.parse("a -- b -- c")),
        (lambda: networkx.MultiGraph(EDGES).edges("a"), Graph.parse("a -- b")),
        (lambda: Graph.parse("a o-> b <-> c").to_networkx().edges, Graph.parse("a o-> b <-> c")),
    ],
)
def test_a_view_that_has_outlived_its_graph(view, expected, monkeypatch):
    def gone(_):
        raise ReferenceError  # as from networkx 3.7, which needs Python 3.12

    edges = view()
    forgotten = property(gone, lambda *_: None)
    monkeypatch.setattr(networkx.reportviews.OutEdgeView, "_graph", forgotten)
    assert posetdist.read(edges) == expected


def _single_graphs():
    numbered = Graph.parse("0 -> 1 <- 2")
    return [
        (COLLIDER, networkx.DiGraph(EDGES)),
        (COLLIDER, networkx.DiGraph(EDGES).edges),
        (COLLIDER, EDGES),
        (Graph.parse("a -- b -- c"), list(map(frozenset, EDGES))),
        (numbered, numbered.to_numpy()),
        (numbered, scipy.sparse.dok_array(numbered.to_numpy())),
        *((COLLIDER, drawing) for drawing in _drawings(COLLIDER)[:3]),
    ]


def test_score_tells_one_graph_from_many(tmp_path):
    def distances(truth, estimates):
        return [row["distance"] for row in posetdist.score(truth, estimates, jobs=1).rows]

    for truth, one in _single_graphs():
        assert distances(truth, one) == [0]
        assert distances(truth, [one, one]) == distances(truth, collections.deque([one, one]))
        assert distances(truth, [one, one]) == [0, 0]
    paths = [tmp_path / "first.txt", tmp_path / "second.txt"]
    for path in paths:
        path.write_text(str(COLLIDER))
    assert distances(COLLIDER, set(map(str, paths))) == [0, 0]
    assert distances(COLLIDER, numpy.array(["a -> b; c", "c -> b; a"])) == [1, 1]


def test_batch_tells_one_graph_from_many():
    for truth, one in _single_graphs():
        assert [row.distance for row in posetdist.batch(one, truth=truth, jobs=1).rows] == [0]
    for many in (Yielding([COLLIDER, EDGES]), numpy.array(["a->b<-c"] * 2)):
        assert [row.distance for row in posetdist.batch(many, truth=EDGES, jobs=1).rows] == [0, 0]
    for unknown in (Yielding("abc"), Yielding(EDGES), VertexList("abc")):
        with pytest.raises(posetdist.ReadError, match=type(unknown).__name__):
            posetdist.batch(unknown, truth=EDGES, jobs=1)
        for [row] in (
            posetdist.score(EDGES, unknown, jobs=1).rows,
            posetdist.score(EDGES, [unknown], jobs=1).rows,
            posetdist.batch([(EDGES, unknown)], jobs=1).rows,
        ):
            assert type(unknown).__name__ in row["error"]
    with pytest.raises(posetdist.UsageError, match="DiGraph holds no pairs"):
        posetdist.batch(networkx.DiGraph(EDGES))


def _network(gum, dag):
    network = gum.BayesNet()
    for name in ("gone", *dag.vertices):
        network.add(name, 2)
    network.erase("gone")  # the ids are then not the positions
    for u, v in dag.directed:
        network.addArc(u, v)
    return network


@pytest.mark.slow
def test_pyagrums_networks_and_essential_graphs():
    import pyagrum as gum

    rng, compared = random.Random(0), 0
    for _ in range(60):
        dag = random_dag(rng, rng.randint(2, 9), rng.random())
        network = _network(gum, dag)
        assert posetdist.read(network) == posetdist.read(network.dag()) == dag
        # On some dense DAGs, pyAgrum 3.3 fails or orients too much. We read what it holds.
        try:
            essential = gum.EssentialGraph(network)
        except gum.InvalidPartiallyDirectedCycle:
            continue
        arcs, edges = (
            [[network.variable(end).name() for end in pair] for pair in pairs]
            for pairs in (essential.arcs(), essential.edges())
        )
        held = Graph(dag.vertices, arcs, edges)
        assert posetdist.read(essential) == posetdist.read(essential.pdag()) == held
        compared += 1
    assert compared >= 50
    assert posetdist.read(gum.EssentialGraph(gum.fastBN("a->b<-c; d->e; f"))) == MIXED
    pair = gum.fastBN("a->b<-c"), gum.fastBN("a->b->c")
    assert posetdist.distance(*pair).distance == 2
    assert [row["distance"] for row in posetdist.score(*pair).rows] == [2]


@pytest.mark.slow
def test_an_essential_graph_outlives_its_network():
    import pyagrum as gum

    essential = gum.EssentialGraph(gum.fastBN("a->b<-c"))
    gc.collect()
    others = [gum.fastBN("x->y->z") for _ in range(9)]
    assert posetdist.read(essential) == COLLIDER != posetdist.read(others[0])


@pytest.mark.slow
def test_pyagrums_plain_graphs():
    import pyagrum as gum

    for kind in (gum.MixedGraph, gum.PDAG):
        theirs = kind()
        theirs.addNodes(4)
        theirs.addArc(1, 0)
        theirs.addEdge(1, 2)
        assert posetdist.read(theirs, names="abcd") == Graph.parse("a <- b -- c; d")
    pag, ids = gum.PAG(), {}
    for name in EVERY_MARK.vertices:
        ids[name] = pag.addNode()
        pag.setName(ids[name], name)
    tail, head, circle = gum.EdgeMark_Tail, gum.EdgeMark_Arrowhead, gum.EdgeMark_Circle
    for u, at_u, at_v, v in [
        ("a", tail, head, "b"), ("b", head, head, "c"), ("c", tail, tail, "d"),
        ("e", circle, head, "d"), ("e", circle, circle, "f"), ("g", circle, tail, "f"),
    ]:  # fmt: skip
        pag.addEdge(ids[u], ids[v])
        pag.setMarkAt(ids[u], ids[v], at_v)
        pag.setMarkAt(ids[v], ids[u], at_u)
    assert posetdist.read(pag) == EVERY_MARK
    network = gum.fastBN("a->b<-c")
    for other in (gum.JunctionTreeGenerator().junctionTree(network), gum.LazyPropagation(network)):
        with pytest.raises(posetdist.ReadError, match="junction tree|LazyPropagation"):
            posetdist.read(other)


@pytest.mark.slow
def test_pyagrum_under_its_first_name(tmp_path):
    """Releases before 2 are imported as pyAgrum, and their plain graphs have no names."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--only-binary=:all:"]
    if subprocess.run([*pip, "--target", tmp_path, "pyagrum==1.17.2"], check=False).returncode:
        pytest.skip("pyAgrum 1.17.2 cannot be installed here")
    code = (
        "import pyAgrum as gum; from posetdist import read; bn = gum.fastBN('a->b<-c; d->e; f');"
        "graphs = read(bn), read(gum.EssentialGraph(bn)), read(bn.dag(), names='abcdef');"
        "print(*map(repr, graphs))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    dag = Graph.parse("a -> b <- c; d -> e; f")
    assert printed.strip() == f"{dag!r} {MIXED!r} {dag!r}"


@pytest.mark.slow
def test_pywhy_graphs():
    from pywhy_graphs import ADMG, CPDAG, PAG

    cpdag = CPDAG(EDGES, [("d", "e")], directed_edge_name="arrow")
    cpdag.add_node("f")
    assert posetdist.read(cpdag) == MIXED
    assert [row["distance"] for row in posetdist.score(MIXED, cpdag).rows] == [0]
    admg = ADMG([("a", "b")], [("a", "b"), ("b", "c")])
    assert posetdist.read(admg) == Graph.parse("a -> b; a <-> b <-> c")
    circles = [("d", "e"), ("e", "f"), ("f", "e"), ("f", "g")]
    pag = PAG([("a", "b"), ("e", "d")], [("c", "d")], [("b", "c")], circles)
    pag.add_node("h")
    assert posetdist.read(pag) == EVERY_MARK
    admg.add_edge_type(networkx.Graph([("a", "c")]), "selection")
    with pytest.raises(posetdist.ReadError, match="selection"):
        posetdist.read(admg)


@pytest.mark.slow
def test_pywhy_graphs_own_reader_agrees(tmp_path):
    from pywhy_graphs import PAG
    from pywhy_graphs.export import tetrad_to_graph

    path = tmp_path / "pag.txt"
    # Its reader reverses a plain arc, so it is no witness for those.
    for marks in itertools.product(["---", "<->", "o->", "<-o", "o-o", "o--", "--o"], repeat=2):
        edges = "1. a {} b\n2. c {} b\n".format(*marks)
        path.write_text(f"Graph Nodes:\na;b;c;d\n\nGraph Edges:\n{edges}")
        assert posetdist.read(tetrad_to_graph(str(path), PAG)) == posetdist.read(path)


@pytest.mark.slow
def test_cai_causal_graph_is_read_by_its_export_or_refused():
    from cai_causal_graph import CausalGraph, EdgeType

    theirs = CausalGraph()
    theirs.add_edges_from(EDGES)
    theirs.add_node("f")
    assert posetdist.read(theirs) == Graph.parse("a -> b <- c; f")
    theirs.add_edge("d", "e", edge_type=EdgeType.UNDIRECTED_EDGE)
    with pytest.raises(posetdist.ReadError, match="CausalGraph.*list of its edges"):
        posetdist.read(theirs)
    edges = [
        (e.source.identifier, e.edge_type.value, e.destination.identifier) for e in theirs.edges
    ]
    assert posetdist.read(edges) == Graph.parse("a -> b <- c; d -- e")
