"""The theorem and the counterexamples of docs/tier-proofs.md."""

import random
from itertools import combinations

import oracle
import pytest
import tier_search

import posetdist


def parents(dag, v):
    return {u for u, w in dag if w == v}


def descendants(dag, v):
    found, stack = {v}, [v]
    while stack:
        u = stack.pop()
        new = {w for tail, w in dag if tail == u} - found
        found |= new
        stack += new
    return found


def highest(dag, some):
    """Those vertices of `some` that have no ancestor in it."""
    return sorted(v for v in some if not any(v in descendants(dag, u) for u in some - {v}))


def chickering_step(lower, upper, tier):
    """Chickering's APPLY-EDGE-OPERATION, with the sink taken from the last tier that remains."""
    left = set(range(len(tier)))
    while True:
        g, h = ({arc for arc in dag if set(arc) <= left} for dag in (lower, upper))
        sinks = left - {u for u, _ in h}
        settled = {v for v in sinks - {u for u, _ in g} if parents(g, v) == parents(h, v)}
        if not settled:
            break
        left -= settled
    y = max(sinks, key=lambda v: tier[v])
    children = {w for u, w in g if u == y}
    if not children:
        return lower | {(min(parents(h, y) - parents(g, y)), y)}
    [top] = highest(h, descendants(g, y))
    z = highest(g, {child for child in children if top in descendants(g, child)})[0]
    if only_y := parents(g, y) - parents(g, z):
        return lower | {(min(only_y), z)}
    if only_z := parents(g, z) - parents(g, y) - {y}:
        return lower | {(min(only_z), y)}
    return lower ^ {(y, z), (z, y)}


def tiered_order(rng, tier):
    return sorted(range(len(tier)), key=lambda v: (tier[v], rng.random()))


@pytest.mark.parametrize("seed", range(60))
def test_chickerings_steps_stay_within_the_tiers(seed):
    rng = random.Random(seed)
    n = rng.randint(4, 7)
    tier = [rng.randrange(rng.randint(2, 3)) for _ in range(n)]
    lower = {arc for arc in combinations(tiered_order(rng, tier), 2) if rng.random() < 0.45}
    facts, order = oracle.dependences(lower, n), tiered_order(rng, tier)
    upper = {
        (u, v)
        for i, v in enumerate(order)
        for u in order[:i]
        if (min(u, v), max(u, v), sum(1 << w for w in order[:i] if w != u)) in facts
        or rng.random() < 0.1
    }
    upper_facts = oracle.dependences(upper, n)
    for _ in range(n * n):
        if lower == upper:
            break
        following = chickering_step(lower, upper, tier)
        new_facts = oracle.dependences(following, n)
        assert all(tier[u] <= tier[v] and u not in descendants(following, v) for u, v in following)
        assert facts <= new_facts <= upper_facts
        assert len(following) - len(lower) == (new_facts != facts)
        lower, facts = following, new_facts
    assert lower == upper


def ring_with(n, chords):
    """The ring and its chords, oriented without v-structures by eliminating simplicial vertices."""
    named = {tuple(map(tier_search.NAMES.index, chord)) for chord in chords.split()}
    edges, left, dag = tier_search.skeleton(tier_search.ring(n) | named), set(range(n)), set()
    while left:
        around = {v: [u for u in left if {u, v} in edges] for v in left}
        v = max(v for v in left if tier_search.skeleton(combinations(around[v], 2)) <= edges)
        dag |= {(u, v) for u in around[v]}
        left.remove(v)
    return dag


RINGS = ring_with(11, "ad ae af ag fj gj"), ring_with(11, "bh ch dh eh bi ci di ei fi bj cj")


def certified(results):
    assert all(posetdist.verify(result.certificate).verified for result in results)
    return [result.distance for result in results]


def test_tiers_lengthen_a_model_distance():
    assert certified(tier_search.distances(*RINGS, 11, proof=True)) == [19, 21]


def test_a_formula_of_its_own_finds_the_short_path_only_without_tiers():
    paths = tier_search.Paths(*RINGS, 11, steps=19)
    assert paths.obey(past=set())
    assert not paths.obey(past={0})


def test_tiers_lengthen_a_down_up_distance():
    a, b = ring_with(7, "ad ae"), ring_with(7, "bf cf")
    assert certified(tier_search.distances(a, b, 7, measure="down-up", proof=True)) == [6, 8]


def test_tiers_lengthen_an_up_down_distance():
    results = [
        posetdist.distance("x--a--b; c", "b->a<-c; x", measure="up-down", proof=True, **known)
        for known in ({}, {"knowledge": {"tiers": [["x"], ["a", "b", "c"]]}})
    ]
    assert certified(results) == [2, 4]


@pytest.mark.slow
def test_the_search_finds_a_lengthened_pair_afresh():
    plain, tiered, a, b = next(tier_search.search(11))
    assert certified(tier_search.distances(a, b, 11, proof=True)) == [plain, tiered]
    assert plain < tiered


@pytest.mark.slow
@pytest.mark.parametrize("n", [3, 4, 5])
def test_two_tiers_lengthen_no_model_distance_on_few_vertices(n):
    """Some neighbour nearer to the source allows the same first tier, so a shortest path does."""
    poset = oracle.poset("cpdag", n)
    first_tiers = {
        oracle.summary(dags): {
            first
            for first in oracle.subsets(range(n))
            if any(all(u in first for u, v in dag if v in first) for dag in dags)
        }
        for dags in oracle.equivalence_classes(n)
    }
    allowed = [first_tiers[element] for element in poset.elements]
    for source in poset.representatives():
        depth = poset.distances(source)
        for i in depth.keys() - {source}:
            nearer = [allowed[j] for j in poset.above[i] + poset.below[i] if depth[j] < depth[i]]
            assert allowed[source] & allowed[i] <= set().union(*nearer)
