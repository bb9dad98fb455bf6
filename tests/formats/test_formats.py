import gzip
import random
import xml.etree.ElementTree as ElementTree

import pytest
from helpers import DATA, run, run_json
from hypothesis import given, settings
from hypothesis import strategies as st

import posetdist
from posetdist import Graph
from posetdist.formats import decoding, reading, registry

FILES = sorted((DATA / "files").iterdir())
REFERENCE = posetdist.read(DATA / "files" / "reference.txt")
ORDER = ["Raf", "Akt", "Erk", "Mek", "P38", "PIP2", "PKC", "Jnk", "PIP3", "PKA", "Plcg"]
WRITERS = [
    "native",
    "matrix",
    "pcalg",
    "causal-learn",
    "gadjid",
    "tetrad",
    "dot",
    "dagitty",
    "graphml",
]
MIXED = "a -> b; b -- c; d"
BIF = """network "n" { }
variable a { type discrete [ 2 ] { y, n }; } // probability ( a | b ) { }
variable b { type discrete [ 2 ] { y, n }; }
variable c { type discrete [ 2 ] { y, n }; }
probability ( a ) { table 0.5, 0.5; }
probability ( c ) { table 0.5, 0.5; }
probability ( b | a, c ) { (y, y) 0.1, 0.9; }
"""
TETRAD = """Graph Nodes:
a;b;c d;(L)

Graph Edges:
1. a --> b dd nl [no edge]:0.1;[a <-- b]:0.2;[a --> b]:0.7;
2. b --- c d
3. a <-> L pd pl
4. a ... c d [a --> c d]:0.2;

Graph Attributes:
BIC: -12.5
1. b --> a
"""
SAMPLES = [
    (",a,b,c,d\na,0,1,0,0\nb,0,0,1,0\nc,0,1,0,0\nd,0,0,0,0", None, MIXED),
    ('"","a","b"\n"b",0,0\n"a",0,1', None, "a->b"),
    (",a,b\n0,0,1\n1,0,0", None, "a->b"),
    ('"","a","b"\n"1",0,1\n"2",0,0', None, "a->b"),
    (",0,1\n0,0,1\n1,0,0", None, "0->1"),
    (",10,20\n20,0,1\n10,0,0\n".replace("20,0,1", "20,1,0"), None, "20->10"),
    ('"a" "b"\n"a" FALSE TRUE\n"b" FALSE FALSE', None, "a->b"),
    ('"1" "2"\n"1" 0 1\n"2" 0 0', None, "1->2"),
    ('"";"a";"b"\n"a";0;-0,5\n"b";0;0', None, "a->b"),
    ("a,b,c\n0,1,0\n0,0,0\n0,1,0", None, "a->b<-c"),
    ("7,8,9\n0,1,0\n0,0,0\n0,1,0", None, "7->8<-9"),
    ("a\tb\n0\t1\n0\t0", None, "a->b"),
    ("# a b c\n0 1 0\n0 0 0\n0 0 0", None, "a->b; c"),
    ("Table 1\n\n0 1 0 0\n0 0 0 0\n0 0 0 0\n0 0 0 0", None, "0->1; 2; 3"),
    ("My network,,\n,,\n, a , b \n\n a , 0 , 1 \n b , 0 , 0 \n,,", None, "a->b"),
    ("sep=;\n;a;b\na;0;1\nb;0;0", None, "a->b"),
    (",a,b,c\na,,1,\nb,,,\nc,,1,", None, "a->b<-c"),
    (",T,F,NA\nT,0,1,0\nF,0,0,0\nNA,0,1,0", None, "T->F<-NA"),
    (",from,to\nfrom,0,1\nto,0,0", None, "from->to"),
    (",a--b,c\na--b,0,1\nc,0,0", None, '"a--b"->c'),
    (",a,b,c\na,0,0,2\nb,0.7,0,0\nc,2,0,0", "pcalg", "a->b; a<->c"),
    (",a,b\na,0,NaN\nb,NaN,0", "pcalg", "a<->b"),
    (",a,b,c\na,0,-1,4\nb,1,0,0\nc,5,0,0", None, "a->b; a->c; a<->c"),
    (",a,b,c\na,0,1,0\nb,0,0,0\nc,0,2,0", "gadjid", "a->b--c"),
    (TETRAD, None, 'a->b; b--"c d"; a<->L'),
    ('"","from","to"\n"1","a","b"\n"2","b","c"\n"3","c","b"', None, "a->b--c"),
    (
        '     from to\n[1,] "a"  "b"\n[2,] "b"  "c"'.replace("[1,]", "1").replace("[2,]", "2"),
        None,
        "a->b->c",
    ),
    ("Source;Target;Type\na;b;Directed\nb;c;Undirected", None, "a->b--c"),
    ("a b {}\nb c {'weight': 2.0, 'x': 1}\nc b {}", None, "a->b--c"),
    ("0 1\n0 2\n1 2", None, "0->1->2; 0->2"),
    ("a,b\nb,c", "arcs", "a->b->c"),
    ('[1] "[A][B|A][C|A:B]"', None, "A->B->C; A->C"),
    (
        'dag { bb="0,0,1,1"\nx [exposure,pos="1,0"] x -> {a b} <- "y z"; a <-> b }',
        None,
        'x->a<-"y z"->b<-x; a<->b',
    ),
    ("pdag { a -> b -- c d }", None, MIXED),
    ('digraph { edge [dir=none] "b" -> "c"; edge [dir=forward] a -> b:n; d }', None, MIXED),
    (
        "// x\ndigraph g { b -> a [dir=back]; b -> c [arrowtail=none, arrowhead=none]; d }",
        None,
        MIXED,
    ),
    ("digraph { subgraph s { edge [dir=both]; a -> b } a -> {c d} }", None, "a<->b; a->c; a->d"),
    ("graph { a -- b }", None, "a--b"),
    (BIF, None, "a->b<-c"),
    (
        '{"directed": true, "nodes": [{"id": 1}, {"id": 2}], '
        '"links": [{"source": 2, "target": 1}]}',
        None,
        "2->1",
    ),
    (
        'graph [ node [ id 0 name "a" ] node [ id 1 name "b" ] edge [ source 0 target 1 ] ]',
        None,
        "a--b",
    ),
    ("graph -> dag; network", None, "graph->dag; network"),
    ('"a b"\n"c d"', None, '"a b"; "c d"'),
]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_files_of_other_tools_read_as_the_reference(path):
    nameless = path.name in ("causallearn_graph.npy", "causallearn_savetxt.txt")
    assert posetdist.read(path, names=ORDER if nameless else None) == REFERENCE
    assert run_json("distance", path, DATA / "files" / "pandas_adjacency.csv")["distance"] == 0


@pytest.mark.parametrize(("text", "format", "expected"), SAMPLES)
def test_layouts_and_dialects_however_they_are_saved(text, format, expected):
    windows = text.replace("\n", "\r\n")
    for data in (
        text.encode(),
        windows.encode("utf-8-sig"),
        windows.encode("utf-16"),
        text.encode("utf-16-be"),
        text.replace("\n", "\r").encode(),
        gzip.compress(text.encode()),
    ):
        assert reading.from_bytes(decoding.unpacked(data), format) == Graph.parse(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b\na,0,2\nb,2,0", "gadjid.*pcalg.*matrix"),
        (",a,b\na,0,NaN\nb,NaN,0", "lingam"),
        (",a,b,c\na,0,x,0\nb,0,0,0\nc,0,0,0", "line 2, column 3"),
        (",a,b,c\na,0,1,0\nb,0,0,0", "not square"),
        (",a,b\na,0,1\nb,0", "line 3"),
        (",a,b\na,0,1\nc,0,0", "different names"),
        (",a,a\na,0,1\na,0,0", "used twice"),
        (",a,b", "no rows"),
        ("a,b\nc,d", 'format="arcs"'),
        ("0 3\n4 0", "matrix or an edge list"),
        ("from,to,strength,direction\na,b,0.1,0.5", "bootstrap"),
        ("Graph Nodes:\na;b\nGraph Edges:\n1. a --> c", "line 4"),
        ("dag { a -> b", "line 1"),
        ("dag {" + "{" * 500, "nested"),
        ("digraph {" + "{" * 500, "nested"),
        ("digraph { a -- b }", "dir=none"),
        ("digraph { a -> }", "line 1"),
        ("graph [ " + "x [ " * 5000, "nested"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        (
            '{"directed": true, "nodes": [{"id": 1}], "edges": [{"source": 1, "target": 2}]}',
            "not listed",
        ),
        ("[A][B|C]", "no entry"),
        (BIF[:-40], "BIF|probability"),
    ],
)
def test_doubtful_input_is_refused_with_its_cause(text, cause):
    with pytest.raises(posetdist.Error, match=cause):
        reading.from_text(text)


def test_a_transposed_cpdag_needs_its_format_named():
    transposed = posetdist.convert("a->c<-b; c->d; a--e", "pcalg").text
    with pytest.raises(posetdist.ReadError, match='format="pcalg"'):
        posetdist.distance(transposed, "a->c<-b; c->d; a--e")
    assert (
        run_json("distance", transposed, "a->c<-b; c->d; a--e", "--format-a", "pcalg")["distance"]
        == 0
    )


def test_code_pages(tmp_path):
    path = tmp_path / "g.txt"
    path.write_bytes("Größe -> b".encode("cp1252"))
    assert "Windows-1252" in posetdist.distance(path, "Gro\u0308ße -> b").notes[0]
    path.write_bytes("łąka -> b".encode("cp1250"))
    with pytest.raises(posetdist.VertexMismatchError, match="encoding="):
        posetdist.distance(path, "łąka -> b")
    assert run_json("distance", path, "łąka -> b", "--encoding", "cp1250")["distance"] == 0
    path.write_bytes("возраст -> b".encode("cp1251"))
    with pytest.raises(posetdist.ReadError, match="encoding="):
        posetdist.read(path)


def test_a_bare_matrix_takes_names_only_from_an_ordered_list():
    bare = "0 1 0\n0 0 0\n0 1 0"
    result = posetdist.distance(bare, "[X1][X2|X1:X3][X3]")
    assert result.distance == 0
    assert any("by position" in note for note in result.notes)
    assert any("row → column" in note for note in result.notes)
    with pytest.raises(posetdist.VertexMismatchError, match="A has 0, 1, 2; B has X1, X2, X3"):
        posetdist.distance(bare, "X1 -> X2 <- X3")
    with pytest.raises(posetdist.VertexMismatchError, match="another order"):
        posetdist.distance(bare, "[2][0][1|0:2]")


@pytest.mark.parametrize(
    ("a", "b", "graph_class", "expected"),
    [
        ("a->b; c->b; c->d", "c->d; c->b; a->b", "cpdag", 0),
        (",a,b,c\na,0,1,0\nb,0,0,0\nc,0,1,0", ",c,b,a\nc,0,1,0\nb,0,0,0\na,0,1,0", "cpdag", 0),
        ("a->b; c", "a->b->c", "cpdag", 1),
        ("a->b", "a->b->c", "cpdag", 1),
        ("a->b", "b->a", "cpdag", 0),
        ("a->b", "b->a", "dag", 2),
        ("a->b<-c", "a--b--c", "cpdag", 2),
        ("a->b->c", "a--b--c", "cpdag", 0),
    ],
)
def test_what_goes_wrong_in_other_tools(a, b, graph_class, expected):
    assert run_json("distance", a, b, "-c", graph_class)["distance"] == expected


def test_the_shds_are_labelled():
    assert "SHD1 1, SHD2 2" in run("distance", "a->b", "b->a", "-c", "dag").stdout


@pytest.mark.parametrize(
    ("graph", "structure"),
    [
        ("a->b->c->a", "a -> b -> c -> a"),
        ("a--b--c--d--a", "a -- b -- c -- d -- a"),
        ("a->b<->c<-d", "b <-> c"),
    ],
)
def test_invalid_learner_output_offers_repair(graph, structure):
    result = run("distance", graph, "a--b")
    assert (result.exit_code, structure in result.stderr, "--repair" in result.stderr) == (
        2,
        True,
        True,
    )


def test_a_pdag_is_completed_with_a_note():
    result = posetdist.distance("a->b<-c, b--d", "a->b<-c, b->d")
    assert (result.distance, "completed" in result.notes[0]) == (0, True)


@st.composite
def graphs(draw, names):
    vertices = Graph(draw(st.lists(names, min_size=1, max_size=5))).vertices
    pairs = [(u, v) for i, u in enumerate(vertices) for v in vertices[:i]]
    kinds = {pair: draw(st.integers(0, 4)) for pair in pairs}
    arcs = [p if k == 1 else p[::-1] for p, k in kinds.items() if k in (1, 2)]
    return Graph(vertices, arcs, *([p for p in pairs if kinds[p] == k] for k in (3, 4)))


ORDINARY = st.sampled_from(
    [
        "a",
        "B",
        "x 1",
        "7",
        "0",
        "1",
        "é",
        "年齢",
        "a-b",
        "=SUM(A1)",
        'a"]; b'.replace(";", ""),
        "<script>",
        "NA",
        "node",
        "from",
        "to",
        "x,y",
    ]
)


@pytest.mark.parametrize("format", WRITERS)
@settings(derandomize=True, max_examples=60, deadline=None)
@given(graphs(ORDINARY))
def test_writers_round_trip(format, graph):
    if format in ("matrix", "gadjid"):
        graph = Graph(graph.vertices, graph.directed, graph.undirected)
    if format == "tetrad" and graph.vertices == ("x,y",):
        return  # a lone name with a comma would be two names
    text = posetdist.convert(graph, format).text
    assert reading.from_bytes(text.encode(), format) == graph
    if format not in ("pcalg", "gadjid", "causal-learn"):
        assert reading.from_bytes(text.encode()) == graph


@pytest.mark.parametrize("format", WRITERS)
@settings(derandomize=True, max_examples=40, deadline=None)
@given(graphs(st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=4)))
def test_writers_refuse_what_they_would_change(format, graph):
    try:
        text = posetdist.convert(graph, format).text
    except posetdist.UsageError as error:
        assert format != "native" and "cannot hold" in str(error)
    else:
        assert reading.from_bytes(text.encode(), format) == graph


@pytest.mark.parametrize("name", ["=SUM(A1)", 'a"]; b', "<script>", "$x^$", "back\\"])
def test_names_stay_names(name, tmp_path):
    graph = Graph([], [(name, "z")])
    for format in ("native", "matrix", "dot", "graphml"):
        assert reading.from_text(posetdist.convert(graph, format).text) == graph
    assert not [
        c
        for c in posetdist.convert(graph, "matrix").text.replace("\n", ",").split(",")
        if c[:1] == "="
    ]
    for suffix in ("svg", "dot", "png"):
        posetdist.draw(graph, output=tmp_path / f"g.{suffix}")
    elements = list(ElementTree.parse(tmp_path / "g.svg").iter())
    assert sorted(e.text for e in elements if e.tag.endswith("text")) == sorted([name, "z"])
    assert posetdist.read(tmp_path / "g.dot") == graph


@pytest.mark.parametrize("format", ["native", "tetrad", "dagitty", "graphml"])
def test_ten_thousand_vertices(format):
    graph = Graph([], [(f"v{i // 2}", f"v{i}") for i in range(1, 10_000)])
    assert reading.from_text(posetdist.convert(graph, format).text) == graph


def test_files_past_the_limits_are_refused(tmp_path):
    with open(tmp_path / "huge.txt", "wb") as stream:
        stream.truncate(decoding.MAX_BYTES + 1)
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"a" * (1 << 24)) * 200)
    (tmp_path / "many.txt").write_text("\n".join(f"v{i}" for i in range(200_001)))
    for name in ("huge.txt", "bomb.gz", "many.txt"):
        with pytest.raises(posetdist.LimitError, match="limit"):
            posetdist.read(tmp_path / name)


def test_pickles_are_never_loaded(tmp_path):
    import numpy

    numpy.save(tmp_path / "objects.npy", numpy.array([[None]], dtype=object))
    with pytest.raises(posetdist.ReadError, match="pickled"):
        posetdist.read(tmp_path / "objects.npy")


def mutated(rng, data, others):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        other = rng.choice(others)
        at = rng.randrange(len(other))
        piece = rng.choice(
            [
                b"",
                other[at : at + rng.randrange(12)],
                bytes([rng.randrange(256)]),
                b'"',
                b"\n",
                b",",
            ]
        )
        data = data[:start] + piece + data[start + rng.choice([0, 0, 1, 5, 10_000]) :]
    return data


@pytest.mark.parametrize("rounds", [4000, pytest.param(200_000, marks=pytest.mark.slow)])
def test_fuzzed_input_raises_only_our_errors(rounds):
    rng = random.Random(rounds)
    seeds = [text.encode() for text, _, _ in SAMPLES] + [
        p.read_bytes() for p in FILES if p.suffix != ".dot"
    ]
    outcomes = set()
    for _ in range(rounds):
        data = mutated(rng, rng.choice(seeds), seeds)
        format = rng.choice([None] * 30 + list(registry.READ_FORMATS))
        try:
            graph = reading.from_bytes(data, format)
            outcomes.add(Graph.parse(str(graph)) == graph)
        except posetdist.Error:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
