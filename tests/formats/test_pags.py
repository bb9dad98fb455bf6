"""Circle marks and latent vertices, in every format that holds them."""

import json
import pickle
import random
from itertools import combinations

import networkx
import pytest
from languages_support import NAMES, assumptions, read

import posetdist
from posetdist import Graph
from posetdist.formats import registry
from posetdist.formats.writing import to_text
from posetdist.graphs.edges import ENDS

pytestmark = pytest.mark.filterwarnings("ignore::posetdist.InputWarning")

# The tail at b is the mark that a transposed or mirrored reading would get wrong.
PAG = Graph.parse("a o-> b <-o c; b -> d; a o-o e")
ROWS = [("a", "o->", "b"), ("b", "<-o", "c"), ("b", "-->", "d"), ("a", "o-o", "e")]
WORDS = {"o->": "CIRCLE,ARROW", "<-o": "ARROW,CIRCLE", "-->": "TAIL,ARROW", "o-o": "CIRCLE,CIRCLE"}
SHAPES = {"CIRCLE": "odot", "ARROW": "normal", "TAIL": "none"}
PCALG = ",a,b,c,d,e\na,0,2,0,0,1\nb,1,0,1,2,0\nc,0,2,0,0,0\nd,0,3,0,0,0\ne,1,0,0,0,0\n"
CAUSAL_LEARN = ",a,b,c,d,e\na,0,2,0,0,2\nb,1,0,1,-1,0\nc,0,2,0,0,0\nd,0,1,0,0,0\ne,2,0,0,0,0\n"


def each(template, start="", end=""):
    lines = []
    for u, mark, v in ROWS:
        x, y = WORDS[mark].split(",")
        fields = {"u": u, "m": mark, "v": v, "x": x, "y": y, "p": SHAPES[x], "q": SHAPES[y]}
        lines.append(template.format(**fields))
    return start + "\n".join(lines) + end


def tetrad_json():
    keys = ("node1", "node2", "endpoint1", "endpoint2")
    edges = [dict(zip(keys, (u, v, *WORDS[m].split(",")), strict=True)) for u, m, v in ROWS]
    return json.dumps({"nodes": [{"name": name} for name in "abcde"], "edgesSet": edges})


XML_NODES = "".join(f"<variable>{name}</variable>" for name in "abcde")
GML_NODES = "".join(f'node [ id "{name}" ] ' for name in "abcde")
TEXTS = [
    each("1. {u} {m} {v} dd nl", "Graph Nodes:\na;b;c;d;e\n\nGraph Edges:\n"),
    each(
        "<edge><![CDATA[{u} {m} {v}]]></edge>",
        f"<graph><variables>{XML_NODES}</variables><edges>",
        "</edges></graph>",
    ),
    tetrad_json(),
    "pag { a @-> b <-@ c; b -> d; a @-@ e }",
    "a @-> b <-@ c; b -> d; a @-@ e",
    "a ∘→ b ←○ c; b → d; a ∘–∘ e",
    each("{u} -> {v} [dir=both, arrowtail={p}, arrowhead={q}]", "digraph {\n", "}"),
    each("{u} -- {v} [arrowtail={p}, arrowhead={q}]", "graph { edge [dir=both]\n", "}"),
    each('{u} -> {v} [type="{m}"]', "digraph {\n", "}"),
    each("{u},{v},{m}", "from,to,type\n"),
    each("{u},{m},{v}", "Node1,Interaction,Node2\n"),
    each("{u},{m},{v}"),
    each("{u}\t{m}\t{v}"),
    each('"{u}"\t{m}\t"{v}"'),
    each("{u} {v} {m}"),
    each("- {u} {m} {v}"),
    each("| {u} | {m} | {v} |", "| from | edge | to |\n|---|---|---|\n"),
    each("{u},{v},{x},{y}", "node1,node2,endpoint1,endpoint2\n"),
    each("{u},{v},{y},{x}", "from,to,to_mark,from_mark\n"),
    each("{u},{v},both,{p},{q}", "from,to,dir,arrowtail,arrowhead\n"),
    each("{u} {m} {v},0.5", "edge,weight\n"),
    each("{u} {v} {{'type': '{m}'}}"),
    each('{{"source": "{u}", "target": "{v}", "type": "{m}"}}'),
    each('edge [ source "{u}" target "{v}" type "{m}" ]', f"graph [ directed 1 {GML_NODES}", "]"),
    repr(ROWS),
    json.dumps(ROWS),
    json.dumps({"nodes": list("abcde"), "edges": ROWS}),
    PCALG,
    CAUSAL_LEARN,
    "Adjacency Matrix 'amat' (5 x 5) of type 'pag':\n" + PCALG.replace(",", " ").replace("0", "."),
]


@pytest.mark.parametrize("text", TEXTS)
def test_each_format_gives_the_same_pag(text):
    assert read(text) == PAG


@pytest.mark.parametrize("mark", ENDS)
@pytest.mark.parametrize(
    "template",
    [
        "a {0} b\nb {0} c",
        "a,{0},b\nb,{0},c",
        "a\tb\t{0}\nb\tc\t{0}",
        "edge,w\na {0} b,2\nb {0} c,3",
    ],
)
def test_a_table_with_one_mark_throughout(template, mark):
    assert read(template.format(mark)) == Graph.parse(f"a {mark} b {mark} c")


def test_the_matrices_are_written_as_their_tools_write_them():
    ordered = PAG._listing(tuple("abcde"))
    assert to_text(ordered, "pcalg-pag") == PCALG
    assert to_text(ordered, "causal-learn") == CAUSAL_LEARN


def test_random_marks_survive_each_writer_and_conversion():
    rng = random.Random(12)
    for _ in range(25):
        names = rng.sample(NAMES, rng.randint(2, 6))
        pairs = [pair for pair in combinations(names, 2) if rng.random() < 0.5]
        graph = Graph._of_edges(names, [(u, rng.choice(list(ENDS)), v) for u, v in pairs])
        for format in registry.CIRCLE_FORMATS:
            named = format if format in registry.MATRIX_FORMATS else None
            assert read(to_text(graph, format), named) == graph
        for format in ("causal-learn", "pcalg-pag"):
            assert posetdist.read(graph.to_numpy(format), format, names=graph.vertices) == graph
        assert posetdist.read(graph.to_networkx()) == graph


@pytest.mark.parametrize(
    "format",
    sorted({*registry.WRITE_FORMATS} - {*registry.CIRCLE_FORMATS, *registry.SERIES_FORMATS}),
)
def test_a_writer_without_circles_names_those_with_them(format):
    for write in (lambda: to_text(PAG, format), lambda: PAG.to_numpy(format)):
        with pytest.raises(posetdist.UsageError, match="cannot hold o-.*tetrad.*pcalg-pag"):
            write()


@pytest.mark.parametrize("format", registry.CIRCLE_FORMATS)
def test_circles_need_their_class_and_selection_bias_has_none(format):
    def measured(text, graph_class):
        graph = read(to_text(Graph.parse(text), format), format)
        return posetdist.distance(graph, "a; b; c", graph_class=graph_class).distance

    assert measured("a o-> b <-o c", "pag") == 2
    with pytest.raises(posetdist.Error, match='graph_class="pag"'):
        measured("a o-> b <-o c", "cpdag")
    for text in ("a o-- b; c", "a -- b o-o c"):
        with pytest.raises(posetdist.Error, match="selection bias"):
            measured(text, "pag")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b\na,0,2\nb,2,0", "pcalg-pag.*causal-learn"),  # <-> to one, and o-o to the other
        (",a,b,c\na,0,2,0\nb,1,0,1\nc,0,1,0", "pcalg-pag.*causal-learn"),
        ("from,to,endpoint1,endpoint2\na,b,1,1\nb,c,1,1", "in a code"),
        ("from,to,endpoint1,endpoint2\na,b,2,1\nb,c,2,2", "in a code"),
        ("digraph { a -> b [arrowtail=odot, arrowhead=normal] }", "dir=both"),
        ("a∘→b", "circle mark"),
        ("a@->b", "circle mark"),
        ("X1o→X2", "circle mark"),
    ],
)
def test_marks_that_are_in_doubt_are_refused(text, cause):
    with pytest.raises(posetdist.ReadError, match=cause):
        read(text)


def test_a_line_in_a_mag_of_dagitty_is_warned_of():
    assert "selection bias" in assumptions("mag { a -- b }")


def test_the_objects_and_the_dot_of_causal_learn():
    from causallearn.graph.Edge import Edge
    from causallearn.graph.Endpoint import Endpoint
    from causallearn.graph.GeneralGraph import GeneralGraph
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.graph.NodeType import NodeType
    from causallearn.utils.GraphUtils import GraphUtils

    nodes = {name: GraphNode(name) for name in "abcde"}
    nodes["c"].set_node_type(NodeType.LATENT)
    theirs = GeneralGraph(list(nodes.values()))
    for u, mark, v in ROWS:
        theirs.add_edge(Edge(nodes[u], nodes[v], *(Endpoint[w] for w in WORDS[mark].split(","))))
    edges, dot = theirs.get_graph_edges(), GraphUtils.to_pydot(theirs).to_string()
    for source in (theirs, (theirs, edges), edges, dot):
        graph = posetdist.read(source)
        assert (graph, graph._origin.latent) == (PAG, ("c",))
    assert read(str(theirs)) == PAG
    assert (PAG._listing(tuple("abcde")).to_numpy("causal-learn") == theirs.graph).all()


def test_networkx_keeps_circles_in_its_files_and_its_views():
    theirs = PAG.to_networkx()
    node_link = json.dumps(networkx.node_link_data(theirs, edges="edges"))
    for source in (theirs.edges, node_link, "\n".join(networkx.generate_gml(theirs))):
        assert posetdist.read(source) == PAG


def test_a_graph_for_each_type_of_edge_is_not_read_as_its_vertices():
    class Mixed(list):
        get_graphs = edge_types = None

    with pytest.raises(posetdist.ReadError, match="type .*Mixed"):
        posetdist.read(Mixed("ab"))


@pytest.mark.parametrize(
    "text",
    [
        "dag { L [latent] a <- L -> b }",
        "dag { a <- L -> b; L [unobserved] }",
        "a 1 @0,0\nb 1 @1,0\nL U @0,1\n\nL a b",
        "Graph Nodes:\na;(L);b\nGraph Edges:\n1. L --> a\n2. L --> b",
        'digraph { L [observed="no"]; L -> {a b} }',
        "digraph { L [type=latent]; a [type=observed]; L -> {a b} }",
        '{"nodes": [{"id": "L", "node_type": "LATENT"}, {"id": "a", "latent": false}, "b"],'
        ' "arcs": [["L", "a"], ["L", "b"]]}',
    ],
)
def test_latent_marks_are_recorded_and_written(text):
    graph = read(text)
    written = [read(to_text(graph, to)) for to in ("tetrad", "dot", "dagitty", "graphml")]
    for copy in (graph, *written, posetdist.read(graph.to_networkx())):
        assert (copy, copy._origin.latent) == (Graph.parse("a <- L -> b"), ("L",))
    assert pickle.loads(pickle.dumps(graph))._origin.latent == ("L",)


def test_a_square_is_latent_only_in_the_dot_of_causal_learn():
    assert read("digraph { L [shape=square]; L -> a }")._origin.latent == ()
