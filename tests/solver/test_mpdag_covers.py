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
from posetdist.solver.mpdag.order import is_below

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


def test_the_order_without_a_formula_is_the_order_with_one():
    kind, rng, verdicts = class_named("mpdag"), Random(4), set()
    for _ in range(150):
        order = rng.sample(range(6), 6)
        arcs = frozenset(arc for arc in combinations(order, 2) if rng.random() < 0.6)
        upper = kind.from_dag(MarkGraph(6, arcs), rng)
        for dropped in (rng.sample(sorted(upper.marks), min(k, len(arcs))) for k in (1, 1, 2)):
            if kind.reading(lower := upper.toggled(dropped)) == lower:
                below = is_below(lower, upper, Clock(None))
                assert below == kind.below(lower, upper)
                verdicts.add((lower.skeleton == upper.skeleton, below))
    assert len(verdicts) == 4


def test_a_unit_step_in_a_dense_bucket_needs_no_formula(monkeypatch):
    monkeypatch.delattr("posetdist.solver.mpdag.order.escaping_dag")
    rest = "; ".join(f"v{u} -- v{v}" for u, v in list(combinations(range(36), 2))[1:])
    found = posetdist.compare(f"v0 -> v1; {rest}", f"v0 -- v1; {rest}", graph_class="mpdag")
    assert (found.relation, found.cover) == ("below", True)
