import json
import random
from itertools import combinations

import networkx as nx
import pytest

import posetdist
from posetdist import Graph
from posetdist.formats.builder import Options
from posetdist.formats.interchange import adjacency_lists, gml, graphml, json_graphs
from posetdist.formats.interchange.networkx_graphs import from_networkx

COLLIDER = "a->b<-c"
NODES = '<node id="a"/><node id="b"/><node id="c"/>'
YED = (
    '<node id="n0"><data key="d"><ShapeNode><NodeLabel>a</NodeLabel></ShapeNode></data></node>'
    '<node id="n1"><data key="d"><ShapeNode><NodeLabel>b</NodeLabel></ShapeNode></data></node>'
    '<edge source="n0" target="n1"><data key="e"><PolyLineEdge>'
    '<Arrows source="standard" target="none"/></PolyLineEdge></data></edge>'
)
GML_NODES = 'node [ id 0 label "a" ] node [ id 1 label "&#233;" ]'


def document(body, keys=""):
    return f'<graphml>{keys}<graph edgedefault="directed">{body}</graph></graphml>'


READ = [
    (graphml, document(NODES + '<edge source="a" target="b" directed="false"/>'), "a--b; c"),
    (
        graphml,
        document(
            NODES + '<edge source="a" target="b"/>'
            '<edge source="b" target="c"><data key="k">&lt;--</data></edge>',
            '<key id="k" for="edge" attr.name="mark"><default>---</default></key>',
        ),
        "a--b<-c",
    ),
    (graphml, document(YED), "b->a"),
    (
        graphml,
        document('<node id="1"><data key="SUID">1</data><data key="name">a</data></node>'),
        "a",
    ),
    (gml, f"graph [ directed 1 {GML_NODES} edge [ source 1 target 0 ] ]", "é->a"),
    (gml, f"graph [ directed 1 {GML_NODES} edge [ source 1 target 0 weight 0.0 ] ]", "é->a"),
    (gml, f'graph [ {GML_NODES} edge [ source 1 target 0 type "-->" ] ]', "é->a"),
    (json_graphs, '[["a", "b"], ["c", "b"]]', COLLIDER),
    (json_graphs, '{"from": "a", "to": "b"}\n{"from": "c", "to": "b"}', COLLIDER),
    (json_graphs, '{"from": ["a", "c"], "to": ["b", "b"]}', COLLIDER),
    (json_graphs, '{"nodes": ["a", "b", "c"], "edges": [["a", "b"]]}', "a->b; c"),
    (json_graphs, '{"directed_edges": [["a", "b"]], "undirected_edges": [["b", "c"]]}', "a->b--c"),
    (
        json_graphs,
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
        "b->a",
    ),
]
REFUSED = [
    (graphml, document(NODES + "<hyperedge/>"), "hyperedge"),
    (graphml, document('<edge source="a" target="b"/>'), "not listed"),
    (graphml, document(NODES + NODES), "two vertices"),
    (graphml, "<graphml><graph/><graph/></graphml>", "2 graphs"),
    (gml, "graph [ ] graph [ ]", "2 graphs"),
    (gml, f"graph [ {GML_NODES}", "ends too early"),
    (gml, f"graph [ {GML_NODES} edge [ source 0 target 1 lag 1.5 ] ]", "lag"),
    (json_graphs, '{"a": [], "b": ["a"]}', "parents"),
    (json_graphs, '{"cause": ["effect"], "effect": ["x"]}', "parents"),
    (json_graphs, "[[0, 1], [0, 0]]", "matrix or an edge list"),
    (json_graphs, '{"name": "x", "version": 2}', "no graph"),
    (json_graphs, '{"edges": [], "edges": [["a", "b"]]}', "twice"),
    (json_graphs, '[{"nodes": [], "edges": []}, {"nodes": [], "edges": []}]', "2 graphs"),
    (json_graphs, '{"nodes": [', "line 1"),
]


@pytest.mark.parametrize(("reader", "text", "expected"), READ)
def test_files_are_read_as_their_authors_meant(reader, text, expected):
    assert reader.read(text, Options()) == Graph.parse(expected)


@pytest.mark.parametrize(("reader", "text", "cause"), REFUSED)
def test_doubtful_files_are_refused_with_their_cause(reader, text, cause):
    with pytest.raises(posetdist.ReadError, match=cause):
        reader.read(text, Options())


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table", "values"])
def test_each_orient_of_pandas(orient):
    import pandas

    frame = pandas.DataFrame({"from": [*"aca"], "to": [*"bbc"], "weight": [0.5, 2, 0]})
    assert json_graphs.read(frame.to_json(orient=orient), Options()) == Graph.parse(COLLIDER)


def test_a_dict_lists_what_the_user_says():
    for text in ('{"b": ["a", "c"]}', "{'a': set(), 'b': {'a', 'c'}}"):
        assert adjacency_lists.read(text, Options("parents")) == Graph.parse(COLLIDER)
        assert adjacency_lists.read(text, Options("children")) == Graph.parse("a<-b->c")


def test_marks_by_endpoint_keep_their_arrows():
    core, mag = nx.MultiGraph(), nx.Graph()
    for u, v in ("ab", "cb"):
        core.add_edges_from([(u, v, {u: "-", v: ">"})])
        mag.add_edge(u, v, marks={u: "-", v: ">"})
    assert from_networkx(core) == from_networkx(mag) == Graph.parse(COLLIDER)
    with pytest.raises(posetdist.ReadError, match="DiGraph"):
        from_networkx(nx.Graph([("a", "b", {"type": "->"})]))


@pytest.mark.slow
def test_the_graphs_of_pgmpy():
    from pgmpy.base import ADMG, DAG, MAG
    from pgmpy.base._base import _CoreGraph

    for source in (
        DAG([("a", "b"), ("c", "b")]),
        ADMG(directed_ebunch=[("a", "b"), ("c", "b")]),
        MAG([("a", "b", "-", ">"), ("b", "c", ">", "-")]),
        _CoreGraph([("a", "b", "->"), ("b", "c", "<-")]),
    ):
        graph = from_networkx(source)
        assert (graph, graph._origin.notes) == (Graph.parse(COLLIDER), ())


def test_unused_attributes_are_noted():
    source = nx.DiGraph([("a", "b", {"evidence": "paper", "color": "red"})], study="x")
    source.add_node("a", unit="kg", latent=True)
    notes = " ".join(from_networkx(source)._origin.notes)
    assert all(word in notes for word in ("evidence", "study", "unit"))
    assert "color" not in notes and from_networkx(source)._origin.latent == ("a",)


def test_random_graphs_come_back_from_each_writer_of_networkx():
    rng = random.Random(0)
    for _ in range(60):
        source, expected = nx.DiGraph(), ["a; b; c; d"]
        source.add_nodes_from(rng.sample("abcd", 4))
        for u, v in combinations("abcd", 2):
            mark, weight = rng.choice(["-->", "<--", "---", "<->"]), rng.choice([0.0, 0.5, -2.0])
            source.add_edge(u, v, edge_type=mark, weight=weight, pvalue=rng.choice([0.0, 0.2]))
            expected += [f"{u} {mark} {v}"] * bool(weight)
        options = Options(threshold=0)
        graphs = [
            from_networkx(source, options),
            graphml.read("\n".join(nx.generate_graphml(source)), options),
            gml.read("\n".join(nx.generate_gml(source)), options),
        ]
        for write in (nx.node_link_data, nx.adjacency_data, nx.cytoscape_data):
            graphs.append(json_graphs.read(json.dumps(write(source)), options))
        assert graphs == [Graph.parse("\n".join(expected))] * 6


def random_json(rng, depth=0):
    words = "nodes edges links id source target from to data elements directed adjacency graph "
    words = (words + "graphs columns schema name a b -> weight").split()
    kind = rng.randrange(4 if depth < 4 else 1)
    if kind == 0:
        return rng.choice([*words, "", 0, 1, 0.5, True, None])
    items = [random_json(rng, depth + 1) for _ in range(rng.randrange(4))]
    return items if kind == 1 else {rng.choice(words): item for item in items}


@pytest.mark.parametrize("rounds", [3000, pytest.param(100_000, marks=pytest.mark.slow)])
def test_fuzzed_files_raise_only_our_errors(rounds):
    rng, outcomes = random.Random(rounds), set()
    for _ in range(rounds):
        reader, text, _ = rng.choice(READ + REFUSED)
        at, start = rng.randrange(len(text)), rng.randrange(len(text))
        text = text[:at] + text[start : start + rng.randrange(12)] + text[at + rng.randrange(9) :]
        if rng.random() < 0.5:
            reader, text = rng.choice([json_graphs, adjacency_lists]), json.dumps(random_json(rng))
        try:
            outcomes.add(type(reader.read(text, Options("parents"))))
        except posetdist.Error:
            outcomes.add("refused")
    assert outcomes == {Graph, "refused"}


def _as_igraph(source):
    import igraph

    return igraph.Graph.from_networkx(source, vertex_attr_hashable="name")


@pytest.mark.parametrize("other", [2.5, 1, 0])
@pytest.mark.parametrize(
    "export",
    [
        nx.DiGraph,
        nx.MultiDiGraph,
        lambda source: source.edges(data=True),
        lambda source: "\n".join(nx.generate_gml(source)),
        lambda source: "\n".join(nx.generate_graphml(source)),
        lambda source: json.dumps(nx.node_link_data(source)),
        _as_igraph,
    ],
)
def test_an_edge_of_weight_0_is_kept_until_the_remedy_is_followed(export, other):
    source = export(nx.DiGraph([("a", "b", {"weight": 0}), ("c", "b", {"weight": other})]))
    with pytest.warns(posetdist.InputWarning, match="threshold=0"):
        assert posetdist.read(source) == Graph.parse(COLLIDER)
    if other:
        dropped = posetdist.read(source, threshold=0)
        assert (list(dropped.directed), dropped._origin.assumptions) == ([("c", "b")], ())


def test_in_a_dict_of_weights_0_is_no_edge():
    assert posetdist.read({"a": {"b": 0}, "c": {"b": 2}}, "children") == Graph.parse("a; c -> b")
