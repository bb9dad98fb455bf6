"""Cuts that are found without a solver, against the formula that the checker builds for them."""

from itertools import combinations
from random import Random

import pytest
from helpers import graphs_of, row_named, slow

import posetdist
from posetdist.encodings.schedule import cut_formula
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends import native
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag import native_oracle
from posetdist.solver.cpdag.native_oracle import NativeOracle


def random_dag(rng, n, p, parents):
    order = [*range(parents), *rng.sample(range(parents, n), n - parents)]
    arcs = [(u, v) for u, v in combinations(order, 2) if v >= parents and rng.random() < p]
    return MarkGraph(n, frozenset(arcs))


def is_cut(a, b, extras):
    return not Solver(cut_formula(a, b, "model", extras), Clock()).solve()


def scanned(a, b, parents, extras, size):
    ends, block = (native.Sparse(a), native.Sparse(b)), list(range(parents, a.n))
    spent = list(extras.items())
    cuts = native.small_cuts(*ends, block, list(range(parents)), spent, size, 10**6, Clock())
    return list(map(dict, cuts))


def random_extras(rng, n):
    return {edge: rng.choice([1, 1, 2]) for edge in combinations(range(n), 2) if rng.random() < 0.2}


@pytest.mark.parametrize("size", [4, 5])
@pytest.mark.parametrize("count", [60, slow(1500)])
def test_cuts_are_true_minimal_disjoint_and_the_blocks_own(size, count):
    rng, total = Random(count + size), 0
    for _ in range(count):
        n, parents = rng.choice([6, 8, 10]), rng.choice([0, 2])
        a, b = (random_dag(rng, n, rng.choice([0.3, 0.5, 0.8]), parents) for _ in "ab")
        extras = random_extras(rng, n)
        cuts = scanned(a, b, parents, extras, size)
        pairs = [edge for cut in cuts for edge in cut]
        assert len(pairs) == len(set(pairs))
        assert all(v >= parents for _, v in pairs)
        for cut in cuts:
            assert cut == {edge: extras.get(edge, 0) for edge in cut}
            assert is_cut(a, b, cut)
            assert not any(is_cut(a, b, {p: y for p, y in cut.items() if p != q}) for q in cut)
        total += len(cuts)
    assert total > count // 4


@pytest.mark.parametrize("size", [4, 5])
def test_no_cut_is_missed_where_the_graphs_have_no_other_vertex(size):
    rng, total = Random(size), 0
    for _ in range(150):
        a, b = (random_dag(rng, size, 0.7, 0) for _ in "ab")
        extras = random_extras(rng, size)
        found = scanned(a, b, 0, extras, size)
        if all(a.children[v] or b.children[v] for v in range(size)):
            whole = {edge: extras.get(edge, 0) for edge in combinations(range(size), 2)}
            assert bool(found) == is_cut(a, b, whole)
        total += len(found)
    assert total > 5


@pytest.mark.parametrize("huge", [8, 150])
def test_a_wide_block_gets_its_cuts_from_windows(huge, monkeypatch):
    monkeypatch.setattr(native_oracle, "_HUGE_BLOCK", huge)
    found, scan = [], NativeOracle._scanned_near_troubles

    def watched(oracle, extras):
        found.append(scan(oracle, extras))
        return found[-1]

    monkeypatch.setattr(NativeOracle, "_scanned_near_troubles", watched)
    monkeypatch.setattr(native_oracle, "MOST_SCANNED", 8)
    for name in ("random-n20-p0.5-0", "random-n24-p0.5-1", "random-n50-p0.2-0"):
        row = row_named("dense", name)
        result = posetdist.distance(*graphs_of(row), proof=True)
        assert result.certificate["claim"]["lower"] == result.distance == row["distance"]
        assert posetdist.verify(result.certificate).verified
    assert any(found)
