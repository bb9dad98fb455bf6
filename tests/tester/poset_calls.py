"""The calls that ask about a whole class of graphs. They take only the size from a case."""

from collections import Counter
from itertools import combinations
from random import Random
from typing import get_args

import networkx
import oracle

import posetdist
from tester import checks
from tester.checks import expect, in_time, presentable, verifies
from tester.registry import call

_SECONDS = 0.3  # for a case without a limit, since these calls can take long on four vertices
_CLAIMS = {
    "d <= shd1": lambda d, shd1: d <= shd1,
    "d >= shd1": lambda d, shd1: d >= shd1,
    "d <= 2 * shd1": lambda d, shd1: d <= 2 * shd1,
    "d <= 3": lambda d, shd1: d <= 3,
}


def _limit(case):
    return _SECONDS if case.time_limit is None else case.time_limit


def _has_meets(hasse):
    lower = {graph: networkx.ancestors(hasse, graph) | {graph} for graph in hasse}
    ideals = set(map(frozenset, lower.values()))
    return all(frozenset(lower[a] & lower[b]) in ideals for a, b in combinations(hasse, 2))


def _truths(hasse):
    """From the definitions. Each property is decided in the diagram and in its mirror image."""
    truths = {}
    for order, end, lattice, modular in (
        (hasse, "least", "meet-semilattice", "lower-semimodular"),
        (hasse.reverse(), "greatest", "join-semilattice", "upper-semimodular"),
    ):
        covered = {graph: set(order.predecessors(graph)) for graph in order}
        truths[end] = sum(not below for below in covered.values()) == 1
        truths[lattice] = _has_meets(order)
        truths[modular] = all(
            covered[a] & covered[b] for below in covered.values() for a, b in combinations(below, 2)
        )
    return truths


@call(1, most={"*": 4})
def certify(case):
    rng, verdicts = Random(case.seed), set()
    name = rng.choice(get_args(posetdist.Property))
    for method in rng.sample(get_args(posetdist.Method), 2):
        options = case.options("proof") | {"method": method, "time_limit": _limit(case)}
        result = in_time(2 * _limit(case), posetdist.certify, name, case.n, **options)
        verifies(presentable(result).certificate)
        verdicts |= {result.holds} - {None}
    expect(len(verdicts) <= 1, "the methods agree", name)
    if case.proof and case.n <= 3:
        verifies(posetdist.certify("table", case.n, proof=True).certificate)
    if case.n <= 3 and name != "graded":
        true = _truths(checks.true_hasse(case.graph_class, case.n))[name]
        expect(verdicts <= {true}, "brute force agrees", name, verdicts)


@call(0.6, most={"*": 3})
def census(case):
    result = presentable(posetdist.census(case.n, **case.options()))
    hasse = checks.true_hasse(case.graph_class, case.n).to_undirected()
    expect((result.graphs, result.covers) == (len(hasse), hasse.size()), "the counts are right")
    rows = networkx.all_pairs_shortest_path_length(hasse)
    twice = Counter(d for _, row in rows for d in row.values() if d)
    found = Counter({int(d): 2 * pairs for d, pairs in result.pairs_by_distance.items()})
    expect(found == twice, "brute force agrees", found, twice)


@call(0.7, classes=("ug", "dag", "cpdag", "polytree-cpdag", "mpdag"), most={"*": 4})
def search(case):
    claim = Random(case.seed).choice(list(_CLAIMS))
    options = case.options("proof", "seed") | {"time_limit": _limit(case)}
    result = presentable(in_time(2 * _limit(case), posetdist.search, claim, case.n, **options))
    verifies(result.certificate)

    def holds(a, b):
        d = checks.true_distance(a, b, case.graph_class, "model")
        return _CLAIMS[claim](d, checks.shd1(a, b))

    if result.holds is False:
        names = oracle.NAMES[: result.n]
        pair = [oracle.relabelled(result.counterexample[role], names) for role in "ab"]
        expect(not holds(*pair), "a counterexample refutes the claim", claim, *pair)
    if n := min(result.exhaustive_through, 3):
        pairs = combinations(checks.true_hasse(case.graph_class, n), 2)
        expect(all(holds(*pair) for pair in pairs), "brute force agrees", claim, result)
