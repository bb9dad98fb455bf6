"""Discoveries against brute force, and their certificates."""

import copy
import random
from functools import cache
from itertools import combinations_with_replacement, permutations

import oracle
import pytest
from helpers import CLASSES, graphs_of, random_member, row_named, rows, slow

import posetdist
from posetdist.api.query import Query
from posetdist.api.scoring.rows import Scorer
from posetdist.graphs.classes import class_named
from posetdist.graphs.naming import indexed
from posetdist.solver.clock import Clock
from posetdist.solver.discoveries import Discoveries

COUNTS = ("true_discoveries", "false_discoveries", "missed")


def scored(a, b, graph_class, proof=False):
    return Scorer(a, Query({"graph_class": graph_class, "aid": False}), proof).score(b, None, None)


def counts(record):
    return tuple(record[key] for key in COUNTS)


def rank(edges, graph_class):
    return len(edges) + sum("--" in edge for edge in edges) * graph_class.endswith("mpdag")


@cache
def reached(graph_class, n, i):
    """The rank of each graph that unit steps lead down to."""
    poset = oracle.poset(graph_class, n)
    size = poset.marks if graph_class.endswith("mpdag") else lambda j: len(poset.elements[j])
    found = {i: size(i)}
    for j in poset.below[i]:
        if size(j) == size(i) - 1:
            found |= reached(graph_class, n, j)
    return found


def by_brute_force(graph_class, n, i, j):
    here, there = reached(graph_class, n, i), reached(graph_class, n, j)
    true = max(here[k] for k in here.keys() & there.keys())
    return true, there[j] - true, here[i] - true


def marks_of(graph):
    pairs = [*graph.directed, *graph.undirected, *(edge[::-1] for edge in graph.undirected)]
    return frozenset(tuple(map(sorted(graph.vertices).index, pair)) for pair in pairs)


@cache
def classes_by_skeleton(n):
    found = {}
    for dags in oracle.equivalence_classes(n):
        found.setdefault(oracle.equivalence_key(min(dags))[0], []).append(dags)
    return found


@cache
def dags_of(n, marks):
    """Those of the MPDAG with these marks, or None if there is no such MPDAG."""
    for dags in classes_by_skeleton(n)[frozenset(map(frozenset, marks))]:
        some = [dag for dag in dags if dag <= marks]
        if some and frozenset().union(*some) == marks:
            return some
    return None


@cache
def marks_below(n, marks):
    """Like `reached`, for MPDAGs whose poset is too large to list."""
    found = {marks}
    for fewer in (marks - {mark} for mark in marks):
        dags = dags_of(n, fewer)
        if dags and all(any(dag <= other for other in dags_of(n, marks)) for dag in dags):
            found |= marks_below(n, fewer)
    return found


@pytest.mark.parametrize("step", [30, slow(1)])
def test_the_reference_pairs(step):
    for row in rows("small")[::step] + rows("pag-small")[::step]:
        kind, (a, b) = row["class"], graphs_of(row)
        in_a, in_b = rank(row["a"], kind), rank(row["b"], kind)
        if kind == "pag":
            true = row["true_discoveries"]
        elif kind == "mpdag":
            if len(a.vertices) > 4 and step > 1:
                continue  # its DAGs take long to list
            here, there = (marks_below(len(g.vertices), marks_of(g)) for g in (a, b))
            true = max(map(len, here & there))
        else:
            true = (in_a + in_b - row["down_up"]) / 2
        assert counts(scored(a, b, kind).row) == (true, in_b - true, in_a - true), row["id"]


def pairs_up_to_relabelling(poset):
    """One of each orbit of unordered pairs."""
    maps = [
        [poset.index[oracle.relabelled(graph, names)] for graph in poset.graphs]
        for names in permutations(oracle.NAMES[: poset.n])
    ]
    seen = set()
    for pair in combinations_with_replacement(range(poset.size), 2):
        if pair not in seen:
            seen.update(tuple(sorted((to[pair[0]], to[pair[1]]))) for to in maps)
            yield pair


@pytest.mark.slow
@pytest.mark.parametrize("part", range(2))
def test_all_mpdags_on_four_vertices(part):
    poset, kind = oracle.poset("mpdag", 4), class_named("mpdag")
    graphs = [indexed(graph, sorted(graph.vertices)) for graph in poset.graphs]
    pairs = list(pairs_up_to_relabelling(poset))
    assert len(pairs) > poset.size**2 / 48
    for i, j in pairs[part::2]:
        found = Discoveries(kind, graphs[i], graphs[j], Clock(), [])
        assert found.count == by_brute_force("mpdag", 4, i, j)[0], (i, j)


@pytest.mark.parametrize("pairs", [20, slow(1500)])
def test_mpdag_certificates_claim_what_brute_force_finds(pairs):
    poset, rng, cuts = oracle.poset("mpdag", 4), random.Random(1), 0
    for _ in range(pairs):
        i, j = rng.randrange(poset.size), rng.randrange(poset.size)
        one = scored(poset.graphs[i], poset.graphs[j], "mpdag", proof=True)
        proof = one.certificates["discoveries"]
        assert counts(one.row) == counts(proof["claim"]) == by_brute_force("mpdag", 4, i, j)
        assert posetdist.verify(proof).verified
        cuts += len(proof["bound"]["cuts"])
    assert cuts


@pytest.mark.parametrize("graph_class", [*CLASSES, "pag"])
def test_no_other_count_verifies(graph_class):
    rng = random.Random(graph_class)
    for _ in range(3):
        a, b = (random_member(rng, graph_class, 4, 7) for _ in "ab")
        one = scored(a, b, graph_class, proof=True)
        assert posetdist.verify(one.certificates["distance"]).claim["lower"] == one.row["distance"]
        proof = one.certificates["discoveries"]
        assert counts(proof["claim"]) == counts(one.row)
        assert posetdist.verify(proof).verified
        for shifts in ((1, -1, -1), (-1, 1, 1), (1, 0, 0), (0, 1, -1)):
            wrong = copy.deepcopy(proof)
            for key, shift in zip(COUNTS, shifts, strict=True):
                wrong["claim"][key] += shift
            assert not posetdist.verify(wrong).verified


def as_discoveries(proof, ranks):
    """A path and bound of another measure, passed off as the evidence for discoveries."""
    old = proof["claim"]
    true = (sum(ranks) - old["upper"]) // 2
    stated = dict(zip(COUNTS, (true, ranks[1] - true, ranks[0] - true), strict=True))
    return proof | {
        "claim": {"kind": "discoveries", **{k: old[k] for k in ("class", "a", "b")}} | stated
    }


def test_a_path_of_another_measure_proves_no_discoveries():
    poset, rng = oracle.poset("mpdag", 4), random.Random(2)
    while True:
        i, j = rng.randrange(poset.size), rng.randrange(poset.size)
        if poset.distances(i, "pseudo")[j] < sum(by_brute_force("mpdag", 4, i, j)[1:]):
            break
    a, b = poset.graphs[i], poset.graphs[j]
    proof = posetdist.distance(a, b, graph_class="mpdag", measure="pseudo", proof=True).certificate
    verdict = posetdist.verify(as_discoveries(proof, (poset.marks(i), poset.marks(j))))
    assert verdict.reason == "the path is not down-up"


def test_a_changed_cut_is_rejected():
    a, b = map(posetdist.complete, graphs_of(row_named("learned", "sachs-pc-n500-s1")))
    proof = scored(a, b, "mpdag", proof=True).certificates["discoveries"]
    assert posetdist.verify(proof).verified
    for change in (lambda marks: marks.pop(), lambda marks: marks[0].__setitem__(2, 2)):
        wrong = copy.deepcopy(proof)
        change(wrong["bound"]["cuts"][0]["marks"])
        assert not posetdist.verify(wrong).verified
    proof["bound"]["cuts"][0] |= {"patterns": [], "drup": ["0"]}
    assert not posetdist.verify(proof).verified


def test_undirected_graphs_have_the_ordinary_counts():
    poset, rng = oracle.poset("ug", 4), random.Random(3)
    for _ in range(30):
        a, b = rng.sample(poset.graphs, 2)
        real, found, row = a.undirected, b.undirected, scored(a, b, "ug").row
        assert counts(row) == (len(real & found), len(found - real), len(real - found))
        assert row["normalized"] == pytest.approx(1 - len(real & found) / len(real | found))
        assert (row["precision"], row["recall"]) == (
            row["adjacency_precision"],
            row["adjacency_recall"],
        )
