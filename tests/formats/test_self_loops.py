"""Self-loops are refused with a remedy, or dropped with a note, in every format and call."""

import json
import pickle
from random import Random

import networkx
import pytest
from helpers import random_dag, run, run_json

import posetdist
from posetdist import Graph, ReadError
from posetdist.graphs.graph import Origin
from posetdist.service.answers import answer

LOOPED, PLAIN, OTHER = "a -> b; b -> b; c -> c", "a -> b; c", "a -> b <- c"
DROPPED = "had self-loops at 2 vertices, which were dropped: b, c"


def matrix_text(graph):
    rows = ([u, *(str(int(graph.has_edge(u, v))) for v in graph)] for u in graph)
    return "\n".join(map(",".join, [["", *graph], *rows]))


def arcs_text(graph, between):
    return "\n".join(f"{u}{between}{v}" for u, v in graph.edges)


SOURCES = {
    "native": lambda graph: arcs_text(graph, " -> "),
    "table": lambda graph: "Source,Target\n" + arcs_text(graph, ","),
    "dot": lambda graph: "digraph {" + arcs_text(graph, " -> ") + "}",
    "dagitty": lambda graph: "dag {\n" + arcs_text(graph, " -> ") + "\n}",
    "gml": lambda graph: "\n".join(networkx.generate_gml(graph)),
    "graphml": lambda graph: "\n".join(networkx.generate_graphml(graph)),
    "json": lambda graph: json.dumps(networkx.node_link_data(graph, edges="links")),
    "matrix": matrix_text,
    "networkx": lambda graph: graph,
    "view": lambda graph: graph.edges(),
    "pairs": lambda graph: list(graph.edges),
    "lines": lambda graph: arcs_text(graph, " -> ").split("\n"),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_every_source_loses_its_loops_and_nothing_else(kind):
    for seed in range(5):
        rng = Random(seed)
        arcs = sorted(random_dag(rng, 6, rng.choice([0.4, 0.8])).directed | {("x0", "y")})
        looped = ["alone", *rng.sample(sorted({u for u, _ in arcs}), seed % 2 + 1)]
        source = SOURCES[kind](networkx.DiGraph([*arcs, *((v, v) for v in looped)]))
        with pytest.raises(ReadError, match="self-loop at .*drop_self_loops=True"):
            posetdist.read(source)
        graph = posetdist.read(source, drop_self_loops=True)
        assert graph == Graph(["alone"], arcs)
        [note] = [note for note in graph._origin.notes if "self-loop" in note]
        assert f"at {len(looped)} vertices" in note
        assert set(note.split(": ")[1].split(", ")) == set(looped)
        assert posetdist.read(graph) == graph


def test_a_vertex_keeps_its_place_and_its_spellings_are_one():
    graph = posetdist.read([("a", "b"), ("e\u0301", "\xe9"), ("c", "d")], drop_self_loops=True)
    assert graph.vertices == ("a", "b", "\xe9", "c", "d")


def test_a_graph_never_has_one():
    for build in (lambda: Graph.parse("a -> a"), lambda: Graph(undirected=[(1, 1)])):
        with pytest.raises(ReadError, match="self-loop"):
            build()


def test_the_refusal_has_the_place_and_remedies_that_work(tmp_path):
    path = tmp_path / "genes.txt"
    path.write_text("a -> b\nb -> b\nc -- c\n")
    refusal = run("distance", path, OTHER).stderr
    assert "genes.txt: line 2, column 3: self-loop at b (and at c)" in refusal
    assert "--drop-self-loops" in refusal
    for flag in ("--drop-self-loops", "--drop-self-loops-a", "--repair"):
        result = run_json("distance", path, OTHER, flag)
        assert result["distance"] == 1 and f"A {DROPPED}" in result["notes"]
    assert "self-loop" in run("distance", path, OTHER, "--drop-self-loops-b").stderr
    repaired = run("repair", path, "-c", "dag")
    assert Graph.parse(repaired.stdout) == Graph.parse(PLAIN) and DROPPED in repaired.stderr


def test_repair_drops_them_in_python():
    assert f"B {DROPPED}" in posetdist.distance(OTHER, LOOPED, repair=True).notes
    result = posetdist.repair(LOOPED, graph_class="dag")
    assert (result.graph, result.notes) == (Graph.parse(PLAIN), [f"the graph {DROPPED}"])


@pytest.mark.parametrize("flag", ["repair", "drop_self_loops", None])
def test_score_and_the_service(flag):
    options = {flag: True} if flag else {}
    scores = posetdist.score(OTHER, [LOOPED], **options).to_json()
    replies = [
        json.loads(answer(route, "application/json", 10, 1000, json.dumps(body).encode())[1])
        for route, body in (
            ("distance", {"a": OTHER, "b": LOOPED} | options),
            ("score", {"truth": OTHER, "estimates": [LOOPED.split("; ")]} | options),
        )
    ]
    for reply in (scores, *replies):
        [found] = reply.get("rows", [reply])
        if flag:
            assert found["distance"] == 1 and DROPPED in str(reply["notes"])
        else:
            assert "drop_self_loops" in found["error"]


@pytest.mark.parametrize("flag", ["repair", "drop_self_loops"])
def test_a_batch_tries_a_refused_pair_again_with_the_remedy(flag, tmp_path):
    (path := tmp_path / "genes.txt").write_text(LOOPED)
    graph = networkx.DiGraph([("a", "b"), ("b", "b"), ("c", "c")])
    pairs = [{"a": LOOPED, "b": OTHER}, {"a": graph, "b": OTHER}, (path, OTHER), (graph, OTHER)]
    output = tmp_path / "rows.jsonl"
    assert posetdist.batch(pairs, output, jobs=1).errors == 4
    posetdist.batch(pairs, output, jobs=1, **{flag: True})
    rows = list(map(json.loads, output.read_text().splitlines()))
    assert [(row["distance"], f"A {DROPPED}" in row["notes"]) for row in rows] == [(1, True)] * 4


def test_an_origin_that_was_pickled_without_loops_opens():
    class Earlier:
        def __reduce__(self):
            return Origin, (True, False, False, False, (), (), False, ())

    graph = pickle.loads(pickle.dumps(Graph.parse(PLAIN)._from(Earlier())))
    assert posetdist.read(graph, transpose=True) == Graph.parse("b -> a; c")
