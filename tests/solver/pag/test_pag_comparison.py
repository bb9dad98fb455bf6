import json
from pathlib import Path

import posetdist
from posetdist.graphs.ancestral.between import mag_between
from posetdist.graphs.ancestral.completion import member
from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.solver.pag.covers import long_cover

LINES = (Path(__file__).parents[2] / "data" / "pag-small.jsonl").read_text().splitlines()


def compared(a, b):
    return posetdist.compare(a, b, graph_class="pag", proof=True)


def test_relations_match_the_reference():
    for row in map(json.loads, LINES):
        a, b = (posetdist.Graph.parse("\n".join(row["vertices"] + row[key])) for key in "ab")
        found = compared(a, b)
        assert found.relation == row["relation"]
        assert found.cover == (row["distance"] == 1)
        assert posetdist.verify(found.certificate)


def test_the_long_cover_is_a_cover():
    found = compared(*(named(graph, "abcdef") for graph in long_cover()))
    assert (found.relation, found.cover) == ("below", True)
    assert posetdist.verify(found.certificate)


def test_the_search_finds_a_mag_between_the_ends_of_two_steps():
    chain = list(class_named("pag").descent(long_cover()[1]))
    for upper, lower in zip(chain, chain[2:], strict=False):
        assert mag_between(member(lower), member(upper)) is not None


def test_false_claims_about_covers_are_rejected():
    path = MarkGraph.of_edges(3, [(0, "->", 1), (2, "->", 1)])
    proof = compared(named(MarkGraph(3), "abc"), named(path, "abc")).certificate
    assert posetdist.verify(proof)
    assert not posetdist.verify(proof | {"claim": proof["claim"] | {"cover": True}})
    for text in proof["claim"]["a"], "a o-o c\nb":
        assert not posetdist.verify(proof | {"cover": {"between": text}})
