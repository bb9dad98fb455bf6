"""The order and the covers of PAGs, with their certificates."""

from itertools import combinations
from random import Random

import pag_oracle
import pytest
from helpers import graphs_of, rows, slow

import posetdist
from posetdist.errors import UndecidedError
from posetdist.graphs.ancestral import between
from posetdist.graphs.ancestral.completion import member, pag_of
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed, named
from posetdist.solver.pag.covers import long_cover


def compared(a, b, engine="auto"):
    found = posetdist.compare(a, b, graph_class="pag", engine=engine, proof=True)
    assert not posetdist.verify(found.certificate).reason
    return found


def long_cover_with(lower="", upper=""):
    ends = (named(graph, "abcdef") for graph in long_cover())
    return [f"{graph}\n{more}" for graph, more in zip(ends, (lower, upper), strict=True)]


@pytest.mark.parametrize(("engine", "stride"), [("auto", 2), ("sat", 9), slow("sat", 1)])
def test_relations_match_the_reference(engine, stride):
    for row in rows("pag-small")[::stride]:
        found = compared(*graphs_of(row), engine)
        assert (found.relation, found.cover) == (row["relation"], row["distance"] == 1)


@pytest.mark.parametrize("engine", ["auto", "sat"])
def test_the_long_cover_is_a_cover(engine):
    found = compared(*long_cover_with(), engine)
    assert (found.relation, found.cover) == ("below", True)


def test_the_search_for_a_mag_between_matches_brute_force():
    truth = pag_oracle.poset(4)
    pairs = [(a, b) for a in truth.model for b in truth.model if a != b and truth.below(a, b)]
    for ends in Random(0).sample(pairs, 150):
        mag = between.mag_between(*(member(indexed(pag, "abcd")) for pag in ends))
        assert (mag is None) == truth.hasse.has_edge(*ends)
        if mag:
            middle = named(pag_of(mag), "abcd")
            assert middle not in ends
            assert truth.below(ends[0], middle) and truth.below(middle, ends[1])


def test_other_components_do_not_count_against_the_limit():
    clique = "\n".join(f"x{u} o-o x{v}" for u, v in combinations(range(8), 2))
    assert compared(*long_cover_with(clique, clique)).cover
    assert not compared(*long_cover_with("x\ny", "x o-o y")).cover


@pytest.mark.parametrize("limit", ["MOST_PAIRS", "_MOST_TRIALS"])
def test_a_limit_is_never_an_answer(limit, monkeypatch):
    proof = compared(*long_cover_with()).certificate
    monkeypatch.setattr(between, limit, 12)
    with pytest.raises(UndecidedError, match="cannot tell"):
        posetdist.compare(*long_cover_with(), graph_class="pag")
    assert "cannot tell" in posetdist.verify(proof).reason


def test_false_claims_about_covers_are_rejected():
    proof = compared(named(MarkGraph(3), "abc"), "a -> b <- c").certificate
    for change in {"cover": True}, {"relation": "above"}, {"relation": "incomparable"}:
        claim = proof["claim"] | change
        assert not posetdist.verify(proof | {"claim": claim, "forward": {}, "backward": {}})
    for text in proof["claim"]["a"], proof["claim"]["b"], "a o-o c\nb", "a -> b\nc":
        assert not posetdist.verify(proof | {"cover": {"between": text}})


def test_a_graph_above_that_loses_no_edge_may_still_be_incomparable():
    proof = compared("a o-> b <-o c", "a o-o b o-o c").certificate
    claim = proof["claim"] | {"relation": "below", "cover": True}
    assert not posetdist.verify(proof | {"claim": claim, "order": {}, "cover": {}})
