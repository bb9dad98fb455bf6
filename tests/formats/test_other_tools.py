"""Files of miic, tigramite, Julia, DiagrammeR, caugi, pyAgrum, igraph and Tetrad's bootstrap.

Each remedy that a refusal gives is followed.
"""

import itertools
import json
import random

import numpy
import pandas
import pytest

import posetdist
from posetdist import Graph, InputWarning, ReadError, read
from posetdist.formats.reading import from_text

pytestmark = pytest.mark.filterwarnings("error::posetdist.InputWarning")
TETRAD = "Graph Nodes:\na;b;c\n\nGraph Edges:\n"
BOOTSTRAP = (
    TETRAD + "1. a --> b dd nl [a --> b dd nl]:0.5;[a <-- b]:0.2;[no edge]:0.3;[edge]:0.7\n"
    "2. b o-> c [no edge]:0,8000;[b o-> c]:0,2000;\n"
)
MARKS = numpy.array([["", "-->", ""], ["<--", "", "<->"], ["", "<->", ""]])
FRAME = pandas.DataFrame(MARKS, list("abc"), list("abc"))


def caugi(*edges):
    records = [dict(zip(("from", "edge", "to"), edge.split(), strict=True)) for edge in edges]
    graph = {"class": "UNKNOWN", "nodes": list("abc"), "edges": records}
    return json.dumps({"format": "caugi", "version": "1.0.0", "graph": graph, "meta": {}})


def jgum(nodes, parents):
    return json.dumps({"type": "BN", "GumJsonVersion": "1.0", "nodes": nodes, "parents": parents})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('"","a","b","c"\n"a",0,1,0\n"b",1,0,2\n"c",0,-2,0\n', "a -- b -> c"),
        ("  a  b c\na 0  6 0\nb 6  0 2\nc 0 -2 0\n", "a <-> b -> c"),
        (FRAME.to_csv(), "a -> b <-> c"),
        (FRAME.to_csv(index=False), "a -> b <-> c"),
        (FRAME.iloc[::-1].to_csv(sep="\t"), "a -> b <-> c"),
        ("Result of PCMCI,,,\n,,,\n" + FRAME.to_csv(), "a -> b <-> c"),
        (repr(MARKS), "0 -> 1 <-> 2"),
        ("3×3 BitMatrix:\n 0  1  0\n 1  0  1\n 0  0  0\n", "0 -- 1 -> 2"),
        (
            "julia> adjacency_matrix(g)\n2×2 SparseMatrixCSC{Int64, Int64} with 1 stored entry:\n"
            " ⋅  ⋅\n 1  ⋅\n",
            "1 -> 0",
        ),
        ("A = [0 1 0; 0 0 1; 0 0 0];", "0 -> 1 -> 2"),
        ("digraph { a [label='Rain fall']; a -> {b c}; b -> c [dir='none'] }", "c <- a -> b -- c"),
        ("# mine\nlibrary(DiagrammeR)\ngrViz(\"digraph { 'a b' -> c }\", width = 9)", '"a b" -> c'),
        ("DiagrammeR::grViz('digraph { \"a\" -> b }') %>% export_svg()", "a -> b"),
        ('digraph { "x\'" -> "y\'" // it\'s\n}', '"x\'" -> "y\'"'),
        (caugi("a --- b", "b --> c"), "a -- b -> c"),
        (caugi("a o-> b", "b <-> c"), "a o-> b <-> c"),
        (caugi(), "a; b; c"),
        (jgum(["a{x|y}", "b[0,5]", "c+[0.5,1,3]"], {"b": ["a"]}), "a -> b; c"),
        (jgum(["a{x[1]|y{2}}", "r[1][2,4]"], {"a": [], "r[1]": ["a"]}), 'a -> "r[1]"'),
        ("1. a --> b dd nl\n2. b o-> c\n", "a -> b o-> c"),
        ("[a --> b dd nl, b o-> c]", "a -> b o-> c"),
        ("['a --> b dd nl', 'b o-> c']", "a -> b o-> c"),
        ("['a --> b dd nl',\xa0'b o-> c']", "a -> b o-> c"),
        ('[1] "a --> b dd nl" "b o-> c"', "a -> b o-> c"),
        (",0\n0,a --> b dd nl\n1,b o-> c\n", "a -> b o-> c"),
        ("Graph Edges:\n1. a --> b pd pl\n", "a -> b"),
        ("a --> dd\nnl --> b\n", "a -> dd; nl -> b"),
        ("# isolated\na\nb\n", "a; b"),
        ("# 2\n0 1\n0 0\n", "0 -> 1"),
    ],
)
def test_read(text, expected):
    assert read(text) == Graph.parse(expected)


def test_marks_in_objects_and_in_npy(tmp_path):
    numpy.save(tmp_path / "g.npy", MARKS)
    assert read(tmp_path / "g.npy") == read(MARKS) == Graph.parse("0 -> 1 <-> 2")
    assert read(FRAME) == Graph.parse("a -> b <-> c")


@pytest.mark.parametrize(
    ("text", "cause", "mended", "format", "expected"),
    [
        (",a,b\na,0,6\nb,6,0", 'format="miic"', None, "miic", "a <-> b"),
        (",a,b\na,0,7\nb,8,0", "recode it with 1 and 0", ",a,b\na,0,1\nb,0,0", None, "a -> b"),
        (",a,b,c\na,0,2,0\nb,0,0,4\nc,0,4,0", 'format="matrix"', None, "matrix", "a -> b -- c"),
        (",a,b,c\na,,x-x,\nb,x-x,,\nc,,,", "write -->", ",a,b,c\na,,-->,\nb,,,\nc,,,", None,
         "a -> b; c"),
        (",a,b\na,,-->\nb,-->,", "write <- opposite ->", ",a,b\na,,->\nb,<-,", None, "a -> b"),
        (str(FRAME), "as CSV", FRAME.to_csv(), None, "a -> b <-> c"),
        (FRAME.to_csv().replace("\na", "\nA"), "label them alike", FRAME.to_csv(), None,
         "a -> b <-> c"),
        ("# rain\nmud\n# hose\nmud\n", 'LGL.*format="native"', None, "native", "mud;"),
        ("{3, 2} directed simple Int64 graph", "writedlm", "0\t1\t0\n0\t0\t1\n0\t0\t0\n", None,
         "0 -> 1 -> 2"),
        ("Edge 1 => 2\nEdge 2 => 3", "Julia", "0\t1\n0\t0\n", None, "0 -> 1"),
        ("9×9 Matrix{Int64}:\n 0  1  …  0\n ⋮     ⋱\n", "cut short", "0\t1\n0\t0\n", None,
         "0 -> 1"),
        ("3×2 Matrix{Int64}:\n 1  2\n 2  3\n 4  3\n", "as CSV", "1,2\n2,3\n4,3\n", None,
         "1 -> 2 -> 3 <- 4"),
        ("digraph { a [label='@@1']; a -> b }\n[1]: 'x'", "remove the footnotes",
         "digraph { a [label='x']; a -> b }", None, "a -> b"),
        ("lhs,op,rhs\nb,~,a\nb,~~,b\n", "two columns of names of the rows with ~.*to,from",
         "to,from\nb,a\n", None, "a -> b"),
        ('mermaid("graph LR\n a-->b\n")', "edges alone", "a-->b", None, "a -> b"),
    ],
)  # fmt: skip
def test_the_remedy_of_a_refusal_works(text, cause, mended, format, expected):
    with pytest.raises(ReadError, match=cause):
        read(text)
    assert read(mended or text, format) == Graph.parse(expected)


def test_unknown_codes_are_never_silently_undirected():
    codes = [-3, -2, -1, 1, 2, 3, 4, 5, 6, 7, 9]
    for there, back, arc in itertools.product(codes, codes, [0, 1, 8]):
        if there == back and there in (1, -1):
            continue  # undirected in every coding that has them
        try:
            graph = read(numpy.array([[0, there, 0], [back, 0, arc], [0, 0, 0]]))
        except (ReadError, InputWarning):
            continue
        assert not graph.undirected, (there, back, arc)


def test_symmetric_whole_numbers_are_weights_with_a_warning_that_the_format_ends():
    text = ",a,b,c\na,0,5,0\nb,5,0,3\nc,0,3,0"
    with pytest.warns(InputWarning, match='may be a code; format="matrix"'):
        assert read(text) == Graph.parse("a -- b -- c")
    assert read(text, "matrix") == Graph.parse("a -- b -- c")


@pytest.mark.parametrize(
    "text",
    [",a,b\na,1,1\nb,0,0", ",a,b\na,1,-1\nb,1,0", ",a,b\na,.9,1.5\nb,0,0", ",a,b\na,-->,-->\nb,,"],
)
def test_the_diagonal_holds_self_loops(text):
    with pytest.raises(ReadError, match=r"self-loop at a.*drop_self_loops=True.*repair"):
        read(text)
    assert read(text, drop_self_loops=True) == Graph.parse("a -> b")
    assert posetdist.distance(text, "a -> b", repair=True).distance == 0


def test_bootstrap_frequencies_decide_which_edges_count():
    with pytest.warns(InputWarning, match=r"no edge.*b o-> c.*threshold=0"):
        assert read(BOOTSTRAP) == Graph.parse("a -> b; c")
    assert read(BOOTSTRAP, threshold=0) == Graph.parse("a -> b o-> c")
    assert read(BOOTSTRAP, threshold=0.2) == Graph.parse("a -> b; c")
    assert read(BOOTSTRAP, threshold=0.6) == Graph.parse("a -> b; c")
    assert read(BOOTSTRAP, threshold=0.7) == Graph.parse("a; b; c")
    split = TETRAD + "1. a --> b [no edge]:0.4;[a --> b]:0.35;[a <-- b]:0.25;\n"
    with pytest.warns(InputWarning, match="were kept"):
        assert read(split) == Graph.parse("a -> b; c")
    with pytest.raises(ReadError, match=r"line 5.*no number"):
        read(TETRAD + "1. a --> b [no edge]:NaN;\n", threshold=0.5)


def test_bootstrap_frequencies_in_json():
    def edge(u, v, absent):
        shares = [("nil", absent), ("ta", 1 - absent)]
        return {
            "node1": {"name": u},
            "node2": {"name": v},
            "endpoint1": "TAIL",
            "endpoint2": "ARROW",
            "edgeTypeProbabilities": [{"edgeType": k, "probability": p} for k, p in shares],
        }

    nodes = [{"name": name} for name in "abc"]
    text = json.dumps({"nodes": nodes, "edgesSet": [edge("a", "b", 0.1), edge("b", "c", 0.4)]})
    assert read(text) == Graph.parse("a -> b -> c")
    assert read(text, threshold=0.7) == Graph.parse("a -> b; c")


@pytest.mark.parametrize("seed", range(6))
def test_lgl_of_igraph_is_refused_and_its_graphml_is_read(seed, tmp_path):
    import igraph

    rng = random.Random(seed)
    names = ["IL-6", "b.1", "c", "d", "e"] if seed % 2 else list("01234")
    arcs = rng.sample(list(itertools.combinations(names, 2)), 5)
    graph = igraph.Graph.TupleList(arcs, directed=True)
    if seed % 3:
        graph.es["weight"] = [rng.choice([2, 1.5, 30]) for _ in arcs]
    graph.write_lgl(str(tmp_path / "g.lgl"), weights="weight" if seed % 3 else None)
    with pytest.raises(ReadError, match=r"LGL.*GraphML"):
        read(tmp_path / "g.lgl")
    graph.write_graphml(str(tmp_path / "g.graphml"))
    assert read(tmp_path / "g.graphml") == read(arcs)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("# rain\nmud\n", "mud;"),
        ("#rain\nmud\nhose\n", "mud; hose"),
        ("# rain\nrain\nmud\n", "rain; mud"),
        ("# causes\nrain\nhose\n# effects\nmud\n", "rain; hose; mud"),
        ("# rain\na 1\nb 2\n1 c\n", "a -> 1 -> c; b -> 2"),
        ("# rain\n1 2\n2 3\n1 3\n", "1 -> 2 -> 3; 1 -> 3"),
        ("# 2020\n1 2\n2 3\n# 2021\n1 4\n3 4\n", "1 -> 2 -> 3 -> 4; 1 -> 4"),
    ],
)
def test_a_comment_of_one_word_is_read_as_release_0_2_read_it(text, meant):
    assert from_text(text) == Graph.parse(meant)


def test_what_may_be_lgl_is_read_with_a_warning():
    with pytest.warns(InputWarning, match="comments.*LGL"):
        assert posetdist.read("# rain\nmud\nslip\n") == Graph.parse("mud; slip")


@pytest.mark.slow
def test_files_that_pyagrum_saves(tmp_path):
    import pyagrum

    network = pyagrum.fastBN("rain{yes|no}->mud[3]<-hose[0,5];mud->slip[0.5,1.5,3];sun")
    pyagrum.saveBN(network, str(tmp_path / "g.bgum"))
    with pytest.raises(ReadError, match=r"save it as \.jgum"):
        read(tmp_path / "g.bgum")
    pyagrum.saveBN(network, str(tmp_path / "g.jgum"))
    assert read(tmp_path / "g.jgum") == Graph.parse("rain -> mud <- hose; mud -> slip; sun")
