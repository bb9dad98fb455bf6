"""Paths that are found without a solver, replayed by the checker."""

from itertools import combinations
from random import Random

import pytest

import posetdist
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import letters, named
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.pdags.walks import Step
from posetdist.proofs.cpdag.walk import check_walk
from posetdist.proofs.format import Vertices
from posetdist.solver.clock import Clock
from posetdist.solver.cpdag.native_oracle import NativeEnds
from posetdist.solver.cpdag.plain_paths import plain_path

MEASURES = ("model", "down-up", "up-down")


def random_dag(rng, n, p, fixed):
    order = [*range(fixed), *rng.sample(range(fixed, n), n - fixed)]
    arcs = [(u, v) for u, v in combinations(order, 2) if v >= fixed and rng.random() < p]
    return MarkGraph(n, frozenset(arcs))


def random_pair(rng, n, fixed=0):
    """The first `fixed` vertices are only parents, so that the others can be one block."""
    a = random_dag(rng, n, rng.choice([2, 4, 7]) / n, fixed)
    if rng.random() < 0.5:
        return a, random_dag(rng, n, rng.choice([2, 4, 7]) / n, fixed)
    return a, MarkGraph(n, frozenset((u, v) if u < fixed else (v, u) for u, v in a.marks))


def replay(a, b, measure, steps):
    at = Vertices(list(letters(a.n)))
    path = {
        "start": [at.write(arc) for arc in a.arcs],
        "steps": [
            {"reverse": list(map(at.write, reverse)), "add" if add else "remove": at.write(arc)}
            for reverse, arc, add in steps
        ],
    }
    rises = check_walk(path, completed(a), completed(b), at, False)
    assert measure == "model" or rises == sorted(rises, reverse=measure == "up-down")


def found(a, b, measure, block, extras, attempts, longest=10**9):
    finder = NativeEnds(a, b, measure).finder(block)
    return finder.find(extras, longest, attempts, Clock())


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("count", [80, pytest.param(4000, marks=pytest.mark.slow)])
def test_any_extras_give_a_real_path(measure, count):
    rng = Random(count)
    for _ in range(count):
        n, fixed = rng.choice([4, 6, 9, 9, 14, 32]), rng.choice([0, 0, 2])
        a, b = random_pair(rng, n, fixed)
        extras = rng.sample(list(combinations(range(n), 2)), rng.randrange(n))
        replay(a, b, measure, found(a, b, measure, range(fixed, n), extras, rng.choice([1, 6])))


@pytest.mark.parametrize("measure", MEASURES)
def test_the_first_path_is_real_and_as_long_as_it_said(measure):
    rng = Random(2)
    for _ in range(30):
        a, b = random_pair(rng, 8, 2)
        steps = plain_path(a, b, measure, range(2, 8))
        assert len(steps) == len(list(steps))
        replay(a, b, measure, steps)


def test_the_search_over_orders_reaches_the_up_down_distance():
    rng = Random(3)
    for _ in range(15):
        a, b = random_pair(rng, 7)
        ends = (named(completed(dag), letters(7)) for dag in (a, b))
        exact = posetdist.distance(*ends, measure="up-down", engine="sat").distance
        assert len(found(a, b, "up-down", range(7), [], 400)) == exact
        assert found(a, b, "up-down", range(7), [], 5, longest=exact - 1) is None


@pytest.mark.parametrize("measure", ["model", "down-up"])
@pytest.mark.parametrize("paid", [0, 599])
def test_a_star_keeps_one_leg(measure, paid):
    outward = MarkGraph(601, frozenset((0, v) for v in range(1, 601)))
    inward = MarkGraph(601, frozenset((v, 0) for v in range(1, 601)))
    steps = found(outward, inward, measure, range(601), outward.arcs[:paid], 1)
    assert len(steps) == 2 * 599
    replay(outward, inward, measure, [Step(*step) for step in steps])


def test_a_quadratic_path_is_summarised_without_being_made():
    legs = [(v, 0) for v in range(1, 2001)]
    ends = posetdist.Graph(range(2001), undirected=legs), posetdist.Graph(range(2001), legs)
    result = posetdist.distance(*ends, measure="up-down", proof=True)
    assert result.distance == 2000 * 1999
    assert result.certificate is None
    assert "no certificate: the path has 3,998,000 steps" in "".join(result.notes)
    assert "more steps" in str(result)
