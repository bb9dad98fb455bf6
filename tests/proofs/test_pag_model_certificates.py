"""Certificates for the model distance between PAGs, and the checker's own list of PAGs."""

from random import Random

import networkx
import pag_oracle
import pytest
from helpers import rows, slow

import posetdist
from posetdist.graphs.classes import class_named
from posetdist.graphs.naming import indexed, named
from posetdist.proofs.audit import Audit
from posetdist.proofs.enumeration import listing
from posetdist.solver.pag.covers import long_cover

LONG_COVER = [named(graph, "abcdef") for graph in long_cover()]


def certified(a, b, measure="model", **options):
    result = posetdist.distance(a, b, graph_class="pag", measure=measure, proof=True, **options)
    assert not posetdist.verify(result.certificate).reason
    return result


def proved(result):
    return tuple(map(result.certificate["claim"].get, ("lower", "upper")))


def reason(proof, evidence=None, **claim):
    return posetdist.verify(proof | {"claim": proof["claim"] | claim} | (evidence or {})).reason


def test_the_checkers_diagram_matches_brute_force():
    found, truth = listing(class_named("pag"), 4, Audit()), pag_oracle.poset(4).hasse
    code = {pag: found.code(indexed(pag, "abcd")) for pag in truth}
    above = {low: set(highs) for low, highs in found.diagram.above.items()}
    assert above == {code[pag]: set(map(code.get, truth[pag])) for pag in truth}


@pytest.mark.parametrize("n", [2, 3, slow(5)])
def test_the_checkers_diagram_matches_the_census(n):
    [row] = [row for row in rows("pag-census") if row["n"] == n]
    diagram = listing(class_named("pag"), n, Audit()).diagram
    counts = len(diagram.above), sum(map(len, diagram.above.values())), len(diagram.types)
    assert counts == (row["graphs"], row["covers"], row["unlabelled"])


def test_distances_on_four_vertices_are_proved_exactly():
    steps, rng = pag_oracle.poset(4).hasse.to_undirected(), Random(0)
    for engine in ["auto", "sat", "astar"] * 10:
        a, b = rng.choices(list(steps), k=2)
        expected = networkx.shortest_path_length(steps, a, b)
        assert proved(certified(a, b, engine=engine)) == (expected, expected)


def test_the_long_cover_is_proved_one_step_of_model_and_five_of_pseudo():
    model, pseudo = certified(*LONG_COVER), certified(*LONG_COVER, "pseudo")
    assert (proved(model), proved(pseudo)) == ((1, 1), (5, 5))
    assert reason(model.certificate, measure="pseudo")
    assert "list every graph" in reason(pseudo.certificate, measure="model")
    bound = {"relation": "below", "order": {}, "cover": {"between": str(LONG_COVER[0])}}
    assert "between" in reason(pseudo.certificate, {"bound": bound}, measure="model", lower=2)


@pytest.mark.parametrize(("rest", "distance"), [("f", 4), ("f; g", None)])
def test_past_five_vertices_the_claim_is_only_what_the_checker_can_confirm(rest, distance):
    result = certified(f"a; b; c; d; e; {rest}", f"a -> b -> c -> d -> e; {rest}")
    assert (result.distance, proved(result)) == (distance, (2, 4))
    assert any("proves only" in note for note in result.notes) == bool(distance)
    assert reason(result.certificate, lower=4)


def test_a_path_of_covers_is_checked():
    empty, one, other, both = "a; b; c", "a o-o b; c", "b o-o c; a", "a o-o b; b o-o c"
    proof = certified(empty, both).certificate

    def with_path(*graphs):
        return reason(proof, {"path": {"graphs": list(graphs)}}, lower=1, upper=len(graphs) - 1)

    assert not with_path(empty, one, both)
    assert "not neighbours" in with_path(empty, both)
    assert "not neighbours" in with_path(empty, empty, one, both)
    assert "not below" in with_path(empty, one, other, both)
    assert "not a PAG" in with_path(empty, "a -> b; c", both)
    assert "does not start" in with_path(one, both)
    assert "does not end" in with_path(empty, one)
    assert "steps" in reason(proof, {"path": {"graphs": [empty, one, both]}}, lower=1, upper=1)
    detour = {"path": {"graphs": [empty, one, empty, other, both]}}
    assert "shorter path" in reason(proof, detour, lower=4, upper=4)
