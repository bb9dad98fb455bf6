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
    with pytest.raises(posetdist.ReadError, match="MAG"):
        posetdist.read(MAG([("a", "b", "-", ">")]))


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
