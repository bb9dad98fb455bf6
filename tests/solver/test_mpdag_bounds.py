"""The lemmas of docs/mpdag-bounds.md, the bound that they give, and the ideas that failed."""

from functools import cache
from itertools import combinations
from random import Random

import numpy as np
import pytest
from helpers import slow

import posetdist
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.mpdag import bucket_of
from posetdist.graphs.marks import MarkGraph, pair
from posetdist.graphs.pdags import chains
from posetdist.graphs.pdags.chains import Obstacle
from posetdist.graphs.reachability import reachable
from posetdist.proofs.format import Vertices
from posetdist.solver import hasse_diagrams
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock
from posetdist.solver.mpdag import packing

MPDAG = class_named("mpdag")
TREE = "a--b; b--e; b--f; e--g; e--h; "
SATELLITES = "; b--c; b--d; c--e; d--e; c->a; c->g; d->f; d->h"
PARENTS = "p->c; q->d; p--q; p--b; p--e; q--b; q--e; p->a; p->g; q->f; q->h"
JOINS_THREE = TREE + "c; d", TREE + "c; d" + SATELLITES
RANK_TWO = TREE + PARENTS, TREE + PARENTS + SATELLITES + "; p--d; q--c"
FAN = "a--x; a--y; a->b; a->c; a->d", "a--x; a--y; a->b; a->c; a->d; x--b--c--d--y"
SHIELDS = "a--x; a--y; a->b; a->c; b->w; c->w", "a--x; a--y; a->b; a->c; b->w; c->w; x--b--c--y"


def numbered(texts):
    at = Vertices(sorted({c for text in texts for c in text if c.isalpha()}))
    return [at.graph(text, "a graph") for text in texts]


def all_chains(graph):
    found = list(graph.arcs)
    for path in found:
        found += [(*path, w) for w in graph.children[path[-1]] - graph.adjacent[path[-2]]]
    return found


def all_obstacles(graph, side):
    for path in all_chains(graph):
        yield Obstacle(side, "chain", path)
        for other in graph.parents[path[1]] - graph.adjacent[path[0]] - {path[0]}:
            yield Obstacle(side, "collider", (other, *path))
    for line in graph.lines:
        yield from (Obstacle(side, "line", line), Obstacle(side, "edge", line))


def check_lemmas(lower, upper):
    """Returns whether the cover is a bulk step."""
    for graph in (lower, upper):
        for u, v, w in (path for path in all_chains(graph) if len(path) == 3):
            bucket = set(bucket_of(graph, w))
            assert bucket <= graph.children[v] - graph.adjacent[u]
    extra = upper.marks - lower.marks
    u, v = min(extra)
    bucket = set(bucket_of(upper, v))
    token = None
    if lower.skeleton == upper.skeleton:
        assert len(extra) == 1
        token = pair(u, v)
    elif u not in bucket:
        assert extra == {(u, w) for w in bucket}
        token = (u,)
    else:
        assert all({x, y} <= bucket and y not in lower.adjacent[x] for x, y in extra)
        for path in all_chains(upper):
            assert chains.is_chain(lower, path[set(path[:2]) <= bucket :])
    for rises, ends in ((1, (lower, upper)), (0, (upper, lower))):
        case = (0, 0) if token else (1 - rises, rises)
        for obstacle in (*all_obstacles(ends[0], 0), *all_obstacles(ends[1], 1)):
            if chains.stands(obstacle, ends, case):
                assert token and (rises, *token) in chains.tokens(obstacle)
    return token is None


def diagram_of(n):
    diagram = hasse_diagrams.diagram_of(MPDAG, n, Clock())
    return diagram, lambda i: hasse_diagrams.graph_at(diagram, i, MPDAG, n)


@pytest.mark.parametrize("n", [4, slow(5)])
def test_the_lemmas_hold_for_every_cover(n):
    diagram, graph = diagram_of(n)
    covers = [(i, j) for i, _ in diagram.types for j in diagram.covers(i, True)]
    assert {check_lemmas(graph(i), graph(j)) for i, j in covers} == {False, True}


@pytest.mark.parametrize(("n", "graphs"), [(6, 6), slow(6, 300), slow(7, 150), slow(8, 60)])
def test_the_lemmas_hold_for_sampled_covers(n, graphs):
    rng, bulk = Random(n), 0
    for _ in range(graphs):
        arcs = rng.sample(list(combinations(range(n), 2)), rng.randint(n - 2, n + 3))
        graph = MPDAG.from_dag(MarkGraph(n, frozenset(arcs)), rng)
        for upper in native.covers(MPDAG, graph, True, 10**6, Clock()):
            bulk += check_lemmas(graph, upper)
    assert bulk


@pytest.mark.parametrize("texts", [JOINS_THREE, FAN, SHIELDS, RANK_TWO])
def test_the_counterexamples_are_covers_that_obey_the_lemmas(texts):
    assert posetdist.compare(*texts, graph_class="mpdag").cover
    assert check_lemmas(*numbered(texts))
    assert packing.lower_bound(*numbered(texts)) == 1


def test_the_counterexamples_refute_their_ideas():
    def components(graph, edges):
        return len({frozenset(reachable([v], edges.__getitem__)) for v in range(graph.n)})

    def outer_parents(graph):
        return np.array(
            [
                [u in graph.parents[v] and u not in bucket_of(graph, v) for u in range(graph.n)]
                for v in range(graph.n)
            ],
            int,
        )

    assert [components(g, g.adjacent) for g in numbered(JOINS_THREE)] == [3, 1]
    assert [components(g, g.siblings) for g in numbered(FAN)] == [4, 1]
    lower, upper = numbered(FAN)
    assert len({u for u, _ in upper.marks - lower.marks}) == 5
    lower, upper = numbered(RANK_TWO)
    assert np.linalg.matrix_rank(outer_parents(lower) - outer_parents(upper)) == 2
    lower, upper = numbered(SHIELDS)
    assert [sum(o.kind == "collider" for o in all_obstacles(g, 0)) for g in (lower, upper)] == [
        2,
        0,
    ]


def cuts(graph):
    """The fewest vertices that include a tail of every chain of two arcs."""
    tails = [set(path[:2]) for path in all_chains(graph) if len(path) == 3]
    subsets = (some for size in range(graph.n) for some in combinations(range(graph.n), size))
    return next(len(some) for some in subsets if all(t.intersection(some) for t in tails))


@pytest.mark.parametrize(("n", "pairs"), [(4, 150), slow(5, 300)])
def test_the_bound_is_below_the_distance_and_its_cap_on_sampled_pairs(n, pairs):
    diagram, graph = diagram_of(n)
    rng, tight = Random(0), 0
    for _ in range(pairs):
        i, far = rng.randrange(diagram.size), rng.randrange(diagram.size)
        row = diagram.row("d", i, Clock())
        # Two random graphs on five vertices are mostly further apart than the bound can show.
        for j in (far, Random(i).choice([k for k, d in enumerate(row) if d in (2, 3)])):
            bound = packing.lower_bound(graph(i), graph(j))
            caps = 2 + cuts(graph(i)) + cuts(graph(j)), len(graph(i).marks ^ graph(j).marks)
            assert bound <= min(row[j], *caps)
            tight += bound == row[j] > 1
    assert tight


@pytest.mark.slow
@pytest.mark.parametrize("n", [4, 5])
def test_the_bound_never_exceeds_the_distance(n):
    """Only pairs nearer than two caps on the bound can fail.

    With one round each way, a few cuts clear every obstacle. With none, one token for each
    differing mark does.
    """
    diagram, graph = diagram_of(n)
    types = np.array([diagram.type_of(j) for j in range(diagram.size)])
    by_type = {types[i]: cuts(graph(i)) for i, _ in diagram.types}
    needed, graph = np.array([by_type[t] for t in types]), cache(graph)
    compared = 0
    for i, _ in diagram.types:
        distances = np.frombuffer(diagram.row("d", i, Clock()), np.uint8)
        for j in np.flatnonzero((distances < 2 + needed[i] + needed) & (types >= types[i])):
            if distances[j] < (diagram.code(i) ^ diagram.code(j)).bit_count():
                assert packing.lower_bound(graph(i), graph(j)) <= distances[j]
                compared += 1
    print(f"{compared} pairs are nearer than their cap")
    assert compared


@pytest.mark.parametrize("size", [3, 6, 9])
def test_the_bound_grows_with_the_difference(size):
    arcs = [(i * (size + 1) + j, i * (size + 1) + j + 1) for i in range(size) for j in range(size)]
    n = size * (size + 1)
    assert packing.lower_bound(MarkGraph(n, frozenset(arcs)), MarkGraph(n)) > size


def test_the_bound_is_there_from_the_first_moment():
    path = "a->b->c->d->e->f->g->h->i->j->k->l"
    found = posetdist.distance(path, "; ".join(path.split("->")), graph_class="mpdag", time_limit=0)
    assert found.lower == 5  # two falling rounds, and a cut in each of three chains of 3 arcs
