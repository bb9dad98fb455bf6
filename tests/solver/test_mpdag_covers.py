"""The covers above an MPDAG, area by area, against the search of the whole graph."""

from itertools import combinations, permutations
from random import Random

import pytest
from helpers import run_json

import posetdist
from posetdist.errors import LimitError
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.mpdag import bucket_of
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock
from posetdist.solver.mpdag.covers import CoversAbove, single_edges

MPDAG = class_named("mpdag")
TREE = "a--b; b--e; b--f; e--g; e--h"
NEW = "b--c; b--d; c--e; d--e; c->a; c->g; d->f; d->h"


def by_areas(graph):
    covers = CoversAbove(graph, 10**9, Clock())
    found = list(covers)
    assert covers.complete
    assert len(found) == len(set(found))
    return set(found)


def whole(graph):
    return set(native.covers(MPDAG, graph, True, 10**9, Clock()))


def near(text, **options):
    return posetdist.neighbors(text, graph_class="mpdag", **options)


def star(leaves):
    return "; ".join(f"a--x{i}" for i in range(leaves))


@pytest.mark.parametrize(
    ("n", "count"),
    [
        (5, 60),
        (6, 30),
        pytest.param(6, 1000, marks=pytest.mark.slow),
        pytest.param(7, 100, marks=pytest.mark.slow),
    ],
)
def test_areas_give_what_the_whole_graph_gives(n, count):
    rng, long_covers = Random(n), 0
    for _ in range(count):
        p = rng.uniform(0.2, 0.7)
        arcs = [arc for arc in combinations(rng.sample(range(n), n), 2) if rng.random() < p]
        graph = MPDAG.from_dag(MarkGraph(n, frozenset(arcs)), rng)
        truth = whole(graph)
        assert by_areas(graph) == truth
        bucket = frozenset(bucket_of(graph, 0))
        assert set(map(graph.toggled, single_edges(graph, bucket, Clock()))) == {
            cover
            for cover in truth
            if len(new := cover.skeleton - graph.skeleton) == 1 and set(min(new)) <= bucket
        }
        long_covers += sum(len(cover.lines) > len(graph.lines) + 1 for cover in truth)
    assert long_covers


@pytest.mark.slow
def test_all_covers_on_five_vertices():
    graphs, todo, covers = set(), [MarkGraph(5)], 0
    while todo:
        if (graph := todo.pop()) not in graphs:
            orbit = {graph.induced(order) for order in permutations(range(5))}
            above = by_areas(graph)
            assert above == whole(graph)
            covers += len(above) * len(orbit)
            todo += above
            graphs |= orbit
    assert (len(graphs), covers) == (116_992, 730_770)


def test_a_small_bucket_among_many_vertices_is_listed_completely():
    # The bucket has the parents p and q, which no other vertex has.
    middle = "; ".join(f"{p}->{v}" for p in "pq" for v in "xay")
    rest = "; ".join(f"v{i}" for i in range(20))
    text = f"x--a; a--y; {middle}; p->w; w->z; v0->p; v1->p; v2->q; v3->q; {rest}"
    result = near(text)
    assert (result.complete, result.notes) == (True, [])
    assert posetdist.Graph.parse(f"{text}; x--y") in result.above


def test_a_list_that_may_lack_covers_says_so():
    text = "x--a; a--y; " + "; ".join(f"v{i}" for i in range(12))
    result = near(text)
    assert result.complete is result.to_json()["complete"] is False
    assert "may be incomplete" in result.notes[-1]
    assert posetdist.Graph.parse(f"{text}; v7->x; v7--a") in result.above
    for upper in Random(0).sample(result.above, 10):
        assert posetdist.compare(text, upper, graph_class="mpdag").cover
    with pytest.raises(LimitError, match="distances could be too large"):
        near(text, radius=2)


def test_every_tree_on_the_leaves_of_a_star_is_a_cover():
    above = near(star(5)).above
    trees = [g for g in above if str(g).count("--") == 5 + 4 and "->" not in str(g)]
    assert len(trees) == 5**3
    large = near(star(10))
    assert "at least 10^8 covers" in large.notes[-1]
    assert len(large.above) == 45  # the trees of one edge


@pytest.mark.slow
def test_a_cover_that_joins_three_components():
    text = f"{TREE}; c; d; u->w; v->w"
    result = near(text, max_graphs=10**6)
    assert posetdist.Graph.parse(f"{text}; {NEW}") in result.above


def test_an_incomplete_list_is_undecided():
    star = "; ".join(f"a--{leaf}" for leaf in "bcdefghijk")
    assert run_json("neighbors", star, "-c", "mpdag", status=3)["complete"] is False
