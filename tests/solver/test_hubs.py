from random import Random

from helpers import random_dag

import posetdist
from posetdist.graphs.naming import indexed
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.pdags.dags import differing_triples
from posetdist.solver.budgets.hubs import hubs_of


def test_hubs_hold_exactly_the_seed_cuts():
    rng, seen = Random(0), 0
    for _ in range(100):
        dags = [random_dag(rng, 9, rng.uniform(0.3, 0.8)) for _ in "ab"]
        a, b = (indexed(dag, sorted(dag.vertices)) for dag in dags)
        expected = differing_triples(a, b)
        for ends in (a, b), (completed(a), completed(b)):
            assert sorted(t for hub in hubs_of(*ends) for t in hub.triples()) == expected
        seen += len(expected)
    assert seen > 100


def test_a_certificate_too_large_for_the_time_limit_is_refused(monkeypatch):
    monkeypatch.setattr("posetdist.solver.cpdag.family._EDGES_PER_SECOND", 0.01)
    result = posetdist.distance("a -> b", "a; b", proof=True, time_limit=10)
    assert result.distance == 1 and result.certificate is None
    assert "needs a longer time_limit" in result.notes[-1]
