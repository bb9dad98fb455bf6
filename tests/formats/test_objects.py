"""Graphs as the objects of other libraries."""

import random
import subprocess
import sys

import networkx
import numpy
import pandas
import pytest
import scipy.sparse
from helpers import random_dag, to_causal_learn

import posetdist
from posetdist import Graph

MIXED = Graph.parse("a -> b; b -- c; d")


def test_networkx_both_ways():
    assert posetdist.read(MIXED.to_networkx()) == MIXED
    assert sorted(MIXED.to_networkx().edges) == [("a", "b"), ("b", "c"), ("c", "b")]
    assert posetdist.read(networkx.path_graph(3)) == Graph.parse("0 -- 1 -- 2")
    admg = Graph.parse("a -> b; a <-> b")
    assert posetdist.read(admg.to_networkx()) == admg


def test_arrays_and_frames():
    array, names = MIXED.to_numpy(), list(MIXED.vertices)
    assert array.tolist() == [[0, 1, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]]
    for source in (array, array.astype(bool), array.tolist(), scipy.sparse.csr_array(array)):
        assert posetdist.read(source, names=names) == MIXED
    assert posetdist.read(array.T, "pcalg", names=names) == MIXED
    frame = pandas.DataFrame(array, index=names, columns=names)
    for source in (frame, frame.iloc[::-1], frame.reset_index(), frame.reset_index(drop=True)):
        assert posetdist.read(source) == MIXED
    arcs = pandas.DataFrame({"from": ["a", "b", "c"], "to": ["b", "c", "b"]})
    assert (
        posetdist.read(arcs)
        == posetdist.read([("a", "b"), ("b", "c"), ("c", "b")])
        == Graph.parse("a->b--c")
    )


@pytest.mark.parametrize(
    "source",
    [None, 3, {}, numpy.zeros(3), numpy.zeros((2, 3)), [["a"], [1, 2]], numpy.array([["x"]]), []],
)
def test_other_things_are_refused(source):
    with pytest.raises(posetdist.ReadError):
        posetdist.validate(source)


def test_pgmpy():
    from pgmpy.base import ADMG, DAG, MAG, PDAG

    pdag = PDAG(directed_ebunch=[("a", "b")], undirected_ebunch=[("c", "d")])
    pdag.add_edge("e", "b")
    assert posetdist.read(pdag) == Graph.parse("a -> b <- e; c -- d")
    assert posetdist.distance(DAG([("a", "b"), ("c", "b")]), "a--b--c").distance == 2
    admg = ADMG(directed_ebunch=[("a", "b")], bidirected_ebunch=[("a", "b"), ("b", "c")])
    assert posetdist.read(admg) == Graph.parse("a -> b; a <-> b <-> c")
    mag = MAG([("a", "b", "-", ">"), ("b", "c", ">", "-")])
    assert posetdist.read(mag) == Graph.parse("a -> b <- c")


def test_causal_learn_agrees_on_completion_and_shd1():
    from causallearn.graph.SHD import SHD
    from causallearn.utils.DAG2CPDAG import dag2cpdag

    rng = random.Random(0)
    for _ in range(15):
        dags = [random_dag(rng, 8, 0.35) for _ in range(2)]
        theirs = [dag2cpdag(to_causal_learn(dag)) for dag in dags]
        assert [posetdist.read(graph) for graph in theirs] == list(map(posetdist.complete, dags))
        assert posetdist.distance(*theirs).shd1 == SHD(*theirs).get_shd()
        assert posetdist.read(str(theirs[0])) == posetdist.read(theirs[0])


def test_a_common_pair_imports_no_other_library():
    code = (
        "import sys, posetdist; "
        "posetdist.distance('a->b<-c', ',a,b,c\\na,0,1,0\\nb,0,0,1\\nc,0,0,0');"
        "print(*{'numpy', 'networkx', 'pandas', 'scipy', 'ortools', 'pydot'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""


COLLIDER = Graph.parse("a -> b <- c")
ARRAY = numpy.array([[0, 1, 0], [0, 0, 0], [0, 1, 0]])
NUMBERED = Graph.parse("0 -> 1 <- 2")


def test_gcastle():
    from castle.common import BaseLearner, Tensor

    class Learner(BaseLearner):
        def learn(self):
            self.causal_matrix = Tensor(ARRAY, index=list("abc"), columns=list("abc"))

    model = Learner()
    with pytest.raises(posetdist.ReadError, match="fit it first"):
        posetdist.read(model)
    model.learn()
    assert posetdist.read(model.causal_matrix) == posetdist.read(model) == COLLIDER
    assert posetdist.read(Tensor(ARRAY), names="abc") == COLLIDER
    assert posetdist.read(Tensor(-ARRAY)) == Graph.parse("0 -- 1 -- 2")
    assert posetdist.read(Tensor(ARRAY * 0.8 + 0.01), threshold=0.3) == NUMBERED


def test_results_of_causal_learn():
    from causallearn.search.ConstraintBased.FCI import fci
    from causallearn.search.ConstraintBased.PC import pc
    from causallearn.search.FCMBased.lingam import DirectLiNGAM

    data = numpy.random.default_rng(0).uniform(-1, 1, (1000, 3))
    data[:, 1] += data[:, 0] + data[:, 2]
    assert posetdist.read(pc(data, show_progress=False)) == Graph.parse("X1 -> X2 <- X3")
    assert posetdist.read(DirectLiNGAM().fit(data)) == NUMBERED
    result = fci(data, show_progress=False)
    for source in (result, *result):
        assert posetdist.read(source) == Graph.parse("X1 o-> X2 <-o X3")
    graph = to_causal_learn(COLLIDER)
    edges = graph.get_graph_edges()
    for source in ((graph, edges), {"G": graph, "score": 1.0}, edges):
        assert posetdist.read(source) == COLLIDER


def test_a_dict_with_a_vertex_called_g_is_no_result_of_ges():
    with pytest.raises(posetdist.ReadError, match="parents.*children"):
        posetdist.read({"D": [], "G": ["D"]})
    assert posetdist.read({"D": [], "G": ["D"]}, "parents") == Graph.parse("D -> G")


class Tensor:
    def __array__(self, dtype=None, copy=None):
        return ARRAY


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ([("a", "b")], "a -> b"),
        ([(0, 1), (2, 1), (1, 3)], "0 -> 1 <- 2; 1 -> 3"),
        ([(0, 1), (1, 2)], "0 -> 1 -> 2"),
        ({("a", "b"), ("c", "b")}, COLLIDER),
        ([frozenset("ab")], "a -- b"),
        (["a -> b", "c -> b"], COLLIDER),
        ([("a", "b", {"weight": 2}), ("c", "b", {"weight": 1.5})], COLLIDER),
        ([("a", "b", 0.5), ("c", "b", 2), ("a", "c", 0)], COLLIDER),
        ([("a", "-->", "b"), ("b", "<--", "c")], COLLIDER),
        ([("a", "b", "<->")], "a <-> b"),
        ([{"from": "a", "to": "b"}, {"to": "b", "from": "c"}], COLLIDER),
        ([["from", "to"], ["a", "b"], ["c", "b"]], COLLIDER),
        ([["", "a", "b"], ["a", "0", "1"], ["b", "0", "0"]], "a -> b"),
        (networkx.DiGraph([(0, 1), (2, 1)]).edges(), NUMBERED),
        (networkx.DiGraph([(0, 1), (2, 1)]).edges([0], data=True), "0 -> 1"),
        (networkx.path_graph(3).edges, "0 -- 1 -- 2"),
        (numpy.array([["a", "b"], ["c", "b"]]), COLLIDER),
        (numpy.array([[0, 1], [2, 1], [1, 3]]), "0 -> 1 <- 2; 1 -> 3"),
        (numpy.ma.masked_array(numpy.ones((3, 3)), ARRAY == 0), NUMBERED),
        (scipy.sparse.dok_array(ARRAY), NUMBERED),
        (Tensor(), NUMBERED),
        (list(ARRAY), NUMBERED),
        (pandas.DataFrame({"exposure": [0, 0], "outcome": [1, 0]}), "exposure -> outcome"),
        (pandas.DataFrame({"to": [1, 1], "from": [0, 2]}), NUMBERED),
        (pandas.DataFrame([("a", "b"), ("c", "b")]), COLLIDER),
        (pandas.DataFrame({"from": [0, 2, 5], "to": [1, 1, None]}), "0 -> 1 <- 2; 5"),
        (pandas.DataFrame(numpy.where(ARRAY, 1, numpy.nan), [*"abc"], [*"abc"]), COLLIDER),
        (pandas.DataFrame(numpy.where(ARRAY, "x", ""), [*"abc"], [*"abc"]), COLLIDER),
        (pandas.DataFrame(ARRAY, [*"abc"], [*"abc"]).astype("Int64"), COLLIDER),
        (pandas.DataFrame(ARRAY, [*"abc"], [*"abc"]).astype(object), COLLIDER),
        (pandas.DataFrame(ARRAY, [*"abc"], [*"abc"]).stack(), COLLIDER),
    ],
)
def test_edges_and_matrices_in_other_containers(source, expected):
    assert posetdist.read(source) == posetdist.read(expected)


def test_a_list_that_could_be_a_matrix_is_ambiguous():
    rows = [(0, 1), (2, 0)]
    with pytest.raises(posetdist.ReadError, match="matrix or an edge list"):
        posetdist.read(rows)
    with pytest.raises(posetdist.ReadError, match="square"):
        posetdist.read([[0, 1, 1], [0, 0, 0]])
    assert posetdist.read(rows, "arcs") == Graph.parse("2 -> 0 -> 1")
    assert posetdist.read(rows, "matrix") == Graph.parse("0 -- 1")


def test_a_threshold_is_compared_with_the_weight_as_it_prints():
    weights = numpy.array([[0, 0.3], [0, 0]], numpy.float32)
    assert posetdist.read(weights, "matrix", threshold=0.3) == Graph(["0", "1"])


def test_odd_containers_raise_only_our_errors():
    rng = random.Random(3)
    atoms = [0, 1, 2, -1, 0.5, True, None, "a", "b", "", "->", float("nan"), 10**400, {}, (), 1j]
    outcomes = set()
    for _ in range(600):
        pool, width = rng.sample(atoms, 3), rng.randint(0, 4)
        rows = [rng.choices(pool, k=width) for _ in range(rng.randint(1, 4))]
        wrap = rng.choice([list, iter, lambda x: numpy.array(x, object), pandas.DataFrame])
        try:
            source = wrap(rows)
        except (ValueError, OverflowError):
            continue
        try:
            outcomes.add(type(posetdist.read(source)))
        except posetdist.Error:
            outcomes.add(posetdist.Error)
    assert outcomes == {Graph, posetdist.Error}
