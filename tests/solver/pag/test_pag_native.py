"""The native reading, completion and search for PAGs, against the Python ones and brute force."""

import pickle
from random import Random

import pag_oracle
import pytest

import posetdist
from posetdist.graphs.ancestral.completion import pag_of
from posetdist.graphs.ancestral.mags import is_mag
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.ancestral.projection import mag_of, without_latents
from posetdist.graphs.classes import class_named
from posetdist.graphs.edges import ENDS
from posetdist.graphs.marks import MarkGraph, both_ways, pair
from posetdist.graphs.naming import named
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.pag.walks import UnitStep, Walk, plain_steps


def arcs_at(rng, n, count):
    return {pair(*rng.sample(range(n), 2)) for _ in range(count)}


def sparse(rng, n):
    return arcs_at(rng, n, n + n // 3), arcs_at(rng, n, n // 6)


def dense(rng, n):
    return arcs_at(rng, n, n * n // 3), arcs_at(rng, n, 2)


def hubs(rng, n):
    spokes = {pair(hub, v) for hub in rng.sample(range(n), 2) for v in range(n) if v != hub}
    return {arc for arc in sorted(spokes) if rng.random() < 0.7}, arcs_at(rng, n, 2)


def many_latents(rng, n):
    return arcs_at(rng, n, n), arcs_at(rng, n, n)


def discriminating(rng, n):
    """0 -> 1 <-> 2 <-> ... with each inner vertex a parent of the last, and a little noise."""
    k = rng.randint(3, n - 1)
    links = {(v, v + 1) for v in range(1, k - rng.randint(0, 1))}
    arcs = {(0, 1), *((v, k) for v in range(1, k) if (v, k) not in links)}
    return arcs | arcs_at(rng, n, n - k), links


def chordal(rng, n):
    """Mostly circles, with a few colliders, which is where tails are found by long paths."""
    parents = [set()]
    for v in range(1, n):
        u = rng.randrange(max(0, v - 3), v)
        parents.append({u, *(w for w in parents[u] if rng.random() < 0.4)})
    return {(u, v) for v in range(n) for u in parents[v]} | arcs_at(rng, n, 2), set()


SHAPES = [sparse, dense, hubs, many_latents, discriminating, chordal]


def mags_of(rng, shape, n):
    """Two MAGs of one shape: near each other, or with their vertices in unrelated orders."""
    arcs, links = shape(rng, n + 1)
    hidden, order = [rng.randrange(n + 1)], rng.sample(range(n + 1), n + 1)

    def mag(arcs, links, order):
        arcs = frozenset((order[u], order[v]) for u, v in arcs)
        links = frozenset(pair(order[u], order[v]) for u, v in links)
        return mag_of(without_latents(MarkGraph(n + 1, arcs, links), hidden))

    first = mag(arcs, links, order)
    if n < 9 and rng.random() < 0.3:
        return first, mag(*shape(rng, n + 1), rng.sample(order, n + 1))
    for _ in range(1 + n // 6):
        arcs ^= arcs_at(rng, n + 1, 1)
        if arcs and rng.random() < 0.5:
            loosened = rng.choice(sorted(arcs))
            arcs, links = arcs - {loosened}, links | {loosened}
    swap = rng.randrange(n)
    order[swap], order[swap + 1] = order[swap + 1], order[swap]
    return first, mag(arcs, links, order)


def counts(quick, slow):
    return pytest.mark.parametrize("count", [quick, pytest.param(slow, marks=pytest.mark.slow)])


each_shape = pytest.mark.parametrize("shape", SHAPES)


@each_shape
@counts(40, 2000)
def test_native_reading_is_that_of_python(shape, count):
    refused = 0
    for seed in range(count):
        rng = Random(seed)
        mag, _ = mags_of(rng, shape, rng.randint(4, 14))
        pag = pag_of(mag)
        assert native.read_pag(mag, Clock()) == (pag, pag == mag), seed
        assert native.read_pag(pag, Clock()) == (pag, True), seed
        for graph, marks in ((mag, ["->", "<->"]), (pag, sorted(ENDS))):
            u, v = rng.sample(range(mag.n), 2)
            edges = [edge for edge in graph.edges() if {u, v} != set(edge[::2])]
            spoilt = MarkGraph.of_edges(mag.n, [*edges, (u, rng.choice(marks), v)])
            found = native.read_pag(spoilt, Clock())
            is_valid = is_mag(spoilt) or class_named("pag").fault(spoilt) is None
            assert bool(found) == is_valid, seed
            assert not found or found[0] == class_named("pag").reading(spoilt), seed
            refused += not found
    assert refused


def mags_along(walk):
    """Each MAG before a step's own edge changes, and after."""
    edges = {pair(u, v): (u, mark, v) for u, mark, v in walk.start.edges()}
    for reoriented, edge, add in walk.edits():
        edges.update((pair(u, v), (u, mark, v)) for u, mark, v in reoriented)
        before = MarkGraph.of_edges(walk.start.n, edges.values())
        ends = pair(*edge[::2])
        assert edges.pop(ends, None) == (None if add else edge)
        edges.update({ends: edge} if add else {})
        yield before, MarkGraph.of_edges(walk.start.n, edges.values())


@each_shape
@counts(12, 1000)
def test_updated_completion_is_the_whole_one(shape, count):
    """Any edits may lie between two updates, so each MAG here replaces the one before."""
    for seed in range(count):
        rng = Random(seed)
        n = rng.randint(5, 12 if shape is dense else 24)
        first, last = mags_of(rng, shape, n)
        walk = Walk(first, plain_steps(first, last, "pseudo"))
        mags = [first, *(after for _, after in mags_along(walk))]
        pags = list(map(pag_of, mags))
        assert list(walk()) == pags, seed
        only = set(rng.sample(range(len(walk.steps)), len(walk.steps) // 4))
        found = list(walk.trail(only)())
        assert all(found[i : i + 2] == pags[i : i + 2] for i in only), seed


@each_shape
@counts(12, 600)
@pytest.mark.parametrize("measure", ["pseudo", "down-up", "up-down"])
def test_native_paths_are_unit_steps(shape, measure, count):
    for seed in range(count):
        rng = Random(seed)
        a, b = map(pag_of, mags_of(rng, shape, rng.randint(5, 11)))
        found = native.RegionSearch(a, b, measure, [], [], 4, Clock())
        if not found.has_path:
            continue
        steps = [UnitStep(None, *step) for step in found.steps()]
        walk = Walk(MarkGraph.of_edges(a.n, found.start()), steps)
        pags = [pag_of(walk.start)]
        for before, after in mags_along(walk):
            assert is_mag(before) and is_mag(after) and pag_of(before) == pags[-1], seed
            pags.append(pag_of(after))
        assert (pags[0], pags[-1]) == (a, b), seed
        assert list(walk()) == pags, seed
        adds = [step.add for step in steps]
        assert measure == "pseudo" or adds == sorted(adds, reverse=measure == "up-down"), seed


def graphs_of(mags):
    names = [f"v{v:03}" for v in range(mags[0].n)]
    return [named(pag_of(mag), names) for mag in mags]


@each_shape
@counts(3, 150)
@pytest.mark.parametrize("measure", ["pseudo", "down-up", "up-down"])
def test_the_default_engine_agrees_with_sat(shape, measure, count):
    for seed in range(count):
        rng = Random(seed)
        most = 8 if measure == "up-down" or shape is dense else 14
        a, b = graphs_of(mags_of(rng, shape, rng.randint(5, most)))
        options = {"graph_class": "pag", "measure": measure}
        result = posetdist.distance(a, b, proof=True, **options)
        assert result.distance == posetdist.distance(a, b, engine="sat", **options).distance, seed
        assert result.certificate["claim"]["lower"] == result.distance, seed
        assert not posetdist.verify(result.certificate).reason, seed
        assert list(pickle.loads(pickle.dumps(result)).path) == list(result.path), seed


def model_of(mag):
    marks = {end: "-" if end in mag.marks else ">" for end in both_ways(pairs_of(mag))}
    assert pag_oracle.is_ancestral(marks)
    return pag_oracle.separations(marks, range(mag.n))


@each_shape
@counts(3, 60)
def test_each_step_only_gains_or_only_loses_separations(shape, count):
    """By the oracle's own m-separation, on the MAGs that the search itself passes through."""
    for seed in range(count):
        a, b = map(pag_of, mags_of(Random(seed), shape, 5))
        found = native.RegionSearch(a, b, "pseudo", [], [], 4, Clock())
        steps = [UnitStep(None, *step) for step in found.steps()]
        walk = Walk(MarkGraph.of_edges(a.n, found.start()), steps)
        model = model_of(walk.start)
        for step, (before, after) in zip(steps, mags_along(walk), strict=True):
            assert model_of(before) == model, seed
            old, model = model, model_of(after)
            assert model < old if step.add else model > old, seed


def test_cuts_found_on_subgraphs_are_certified():
    """Copies of the long cover, whose distance the seed cuts miss, joined into one graph."""
    ends = (
        "a->b; a<->c; a->d; a->f; b->d; b->e; b<->f; c->f; e->d; d<->f",
        "a<->b; c->a; a->d; a<->e; a<->f; c->b; b<->d; e->b; b->f; c<->e; c->f; e->d; d<->f",
    )
    a, b = (
        "; ".join(
            "".join(f"{c}{copy}" if c.isalpha() else c for c in text) + f"; f{copy}->sink"
            for copy in range(3)
        )
        for text in ends
    )
    result = posetdist.distance(a, b, graph_class="pag", proof=True)
    assert result.distance == posetdist.distance(a, b, graph_class="pag", engine="sat").distance
    assert result.certificate["claim"]["lower"] == result.distance >= 15
    assert "drup" in str(result.certificate)
    assert not posetdist.verify(result.certificate).reason


def test_a_walk_reads_the_clock():
    first, last = mags_of(Random(0), sparse, 20)
    walk = Walk(first, plain_steps(first, last, "pseudo"))
    trail = walk.trail()
    with pytest.raises(OutOfTime), Clock(0).enforced():
        list(trail.changes)
