import json
import random
from xml.sax.saxutils import escape

import pytest
from languages_support import assumptions, fuzz, notes, random_graph, read, shuffled

import posetdist
from posetdist import Graph

TEXT = "Graph Nodes:\na;b;(L)\n\nGraph Edges:\n1. a --> b dd nl [a <-- b]:0.2;\n2. a ... L\n"
SEM = """<sem><semVariables><continuousVariable name="a" latent="yes"/>
<continuousVariable name="b" latent="no"/><continuousVariable name="c"/></semVariables>
<edges><edge causeNode="a" effectNode="b" value="0.2"/></edges><marginalErrorDistribution/>
<jointErrorDistribution><normal node1="E_b" node2="c"/></jointErrorDistribution></sem>"""
BAYES = """<bayesNet><bnVariables><discreteVariable name="a"><category name="y"/></discreteVariable>
<discreteVariable name="b"/></bnVariables><parents><parentsFor name="a"/>
<parentsFor name="b"><parent name="a" index="0"/></parentsFor></parents><cpts/></bayesNet>"""
ENDS = {"->": (0, 1), "--": (0, 0), "<->": (1, 1), "o->": (2, 1), "*": (3, 0), "...": (4, 4)}


def printed(rng, u, mark, v):
    forward, backward = {"->": ("-->", "<--"), "--": ("---", "---")}.get(mark, (mark, mark))
    edge = rng.choice([f"{u} {forward} {v}", f"{v} {backward} {u}"])
    return edge + rng.choice(["", " dd nl", f" [{u} <-- {v}]:0.1;[no edge]:0.2;"])


def as_text(rng, vertices, edges):
    lines = [f"{i}. {printed(rng, *edge)}" for i, edge in enumerate(edges, 1)]
    later = rng.choice(["", "Graph Attributes:\nBIC: -1.5", "Underline triples:\n<a, b, c>"])
    return "\n".join(
        ["Graph Nodes:", rng.choice(";,").join(vertices), "Graph Edges:", *lines, later]
    )


def as_xml(rng, vertices, edges):
    variables = "".join(f"<variable>{v}</variable>" for v in vertices)
    lines = "".join(f"<edge>\n{escape(printed(rng, *edge))}</edge>" for edge in edges)
    parts = [f"<variables>{variables}</variables>", f"<edges>{lines}</edges>", "<underlines/>"]
    return f'<?xml version="1.0"?><graph>{"".join(shuffled(rng, parts))}</graph>'


def as_json(rng, vertices, edges):
    def endpoint(i):
        return rng.choice([{"ordinal": i}, ["TAIL", "ARROW", "CIRCLE", "STAR", "NULL"][i]])

    records = []
    for u, mark, v in edges:
        record = {"bold": False}
        for side, (name, end) in enumerate(shuffled(rng, zip((u, v), ENDS[mark], strict=True)), 1):
            record |= {f"node{side}": {"name": name}, f"endpoint{side}": endpoint(end)}
        records.append(dict(shuffled(rng, record.items())))
    nodes = [{"name": v, "nodeType": {"ordinal": 0}} for v in vertices]
    graph = dict(shuffled(rng, {"nodes": nodes, "edgesSet": records, "namesHash": {}}.items()))
    return json.dumps(rng.choice([graph, {"graph": graph}]), indent=rng.choice([None, 2]))


WRITERS = {"tetrad": as_text, "tetrad-xml": as_xml, "tetrad-json": as_json}


def one_edge(writer, mark="->", head="b"):
    return writer(random.Random(0), "ab", [("a", mark, head)])


@pytest.mark.parametrize("format", WRITERS)
def test_random_graphs_come_back(format):
    rng = random.Random(3)
    for _ in range(100):
        graph, edges = random_graph(rng, ("->", "--", "<->", "..."))
        found = read(WRITERS[format](rng, graph.vertices, edges))
        assert found == graph and found.vertices == graph.vertices


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (TEXT, "a -> b; L"),
        ("Result: " + TEXT + "# checked\n", "a -> b; L"),
        ("Graph Nodes:\nX1 X2 X3\n\nGraph Edges:\n1. X1 --> X2", "X1 -> X2; X3"),
        (SEM, "a -> b <-> c"),
        (SEM.replace("sem>", "semIm>"), "a -> b <-> c"),
        (BAYES, "a -> b"),
        ("Graph Nodes:\ne\u0301;b\nGraph Edges:\n1. é --> b", "é -> b"),
    ],
)
def test_read(text, expected):
    assert read(text) == Graph.parse(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((one_edge(writer, head="z"), "not among") for writer in WRITERS.values()),
        (f"True graph:\n{TEXT}\nEstimated graph:\n{TEXT}", "graphs"),
        (f"[{one_edge(as_json)}, {one_edge(as_json)}]", "graphs"),
        (f"{one_edge(as_json)}\n{one_edge(as_json)}", "graphs"),
        (one_edge(as_json, "*"), "endpoints"),
        ('{"nodes": [], "edgesSet": [], "edgesSet": []}', "twice"),
        (TEXT + "3. a => b", "line 7"),
        (TEXT + "a:1 -> b", "line 7"),
        ('<graph><node id="a"/></graph>', "XGMML"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(posetdist.ReadError, match=cause):
        read(text)


def test_what_is_not_used_is_named():
    assert not notes(TEXT + "Graph Attributes:\nBIC: 1")
    assert "before" in notes("Runtime: 2 s\n" + TEXT)
    assert "ambiguous" in notes(TEXT + "Ambiguous triples (i.e. unsure):\n<a, b, L>")
    assert "Removed" in notes(TEXT + "Graph Attributes:\nBIC: 1\nRemoved:\n1. b --> L")
    assert "left out" in assumptions(TEXT + "Removed:\n1. b --> L")
    assert read(SEM)._origin.latent == ("a",)
    latent = '{"nodes": [{"name": "a", "nodeType": "LATENT"}], "edgesSet": [], "extra": 1}'
    assert read(latent)._origin.latent == ("a",) and "extra" in notes(latent)


def test_a_threshold_acts_on_coefficients():
    assert read(SEM, threshold=0.2) == Graph.parse("a; b <-> c")


@pytest.mark.parametrize("format", WRITERS)
@pytest.mark.parametrize("rounds", [700, pytest.param(30_000, marks=pytest.mark.slow)])
def test_fuzzing(format, rounds):
    others = {"tetrad": [TEXT], "tetrad-xml": [SEM, BAYES]}.get(format, [])
    fuzz([one_edge(WRITERS[format], mark) for mark in ("->", "--")] + others, format, rounds)
