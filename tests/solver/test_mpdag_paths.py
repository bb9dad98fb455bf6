"""The native timeline search, and the paths that long covers shorten."""

from itertools import combinations, pairwise
from random import Random

import pytest

import posetdist
from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import named
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock
from posetdist.solver.mpdag import native_oracle, order, pseudo

MPDAG = class_named("mpdag")


def pairs(count, sizes, seed=0):
    rng = Random(seed)

    def one(n):
        density, vertices = rng.uniform(0.3, 0.8), rng.sample(range(n), n)
        arcs = frozenset(arc for arc in combinations(vertices, 2) if rng.random() < density)
        return MPDAG.from_dag(MarkGraph(n, arcs), rng)

    for _ in range(count):
        n = rng.choice(sizes)
        yield one(n), one(n)


def distance(a, b, **options):
    names = [f"v{i}" for i in range(a.n)]
    return posetdist.distance(named(a, names), named(b, names), graph_class="mpdag", **options)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(("count", "sizes"), [(25, [4, 5]), slow(600, [4, 5, 5, 6])])
def test_the_pseudo_distance_is_that_of_astar_and_is_verified(count, sizes):
    with_extras = 0
    for a, b in pairs(count, sizes):
        found = distance(a, b, measure="pseudo", proof=True)
        other = distance(a, b, measure="pseudo", engine="astar" if a.n < 6 else "sat")
        assert found.distance == other.distance == found.certificate["claim"]["lower"]
        assert posetdist.verify(found.certificate)
        with_extras += found.distance > found.shd2
    assert with_extras


@pytest.mark.parametrize(("count", "sizes"), [(15, [4, 5]), slow(300, [5, 6, 7])])
def test_descents_agree_with_the_python_formula(count, sizes):
    for a, b in pairs(count, sizes, 1):
        question, fast, plain = Question(MPDAG, "down-up", a, b), Bounds(Clock()), Bounds(Clock())
        pseudo.solve(question, fast, True, pseudo.DownUpOracle)
        pseudo.solve(question, plain, False, pseudo.DownUpOracle)
        assert fast.exact and fast.lower == plain.lower
        graphs = list(fast.route.graphs())
        rises = [old.marks < new.marks for old, new in pairwise(graphs)]
        assert rises == sorted(rises) and graphs[-1] == b
        assert not any(map(MPDAG.fault, graphs))


@pytest.mark.parametrize(("count", "sizes"), [(20, [5, 6, 7]), slow(500, [4, 5, 6, 7, 9])])
def test_each_step_of_a_shortened_path_is_a_cover(count, sizes):
    kinds = set()
    for a, b in pairs(count, sizes, 2):
        path = [[mark] for mark in pseudo.plain_path(a, b)]
        steps = native.shortened(a, path, 0, 300, 0, Clock())
        assert len(steps) <= len(path)
        graph = a
        for step in steps:
            old, graph = graph, graph.toggled(step)
            lower, upper = sorted((old, graph), key=MPDAG.rank)
            assert MPDAG.fault(graph) is None and order.is_below(lower, upper, Clock())
            assert order.between(lower, upper, "auto", Clock()) is None
            kinds.add((len(step) > 1, len({tail for tail, _ in step})))
        assert graph == b
    assert kinds == {(False, 1), (True, 1), (True, 2)}  # a mark, a bucket's parent, a chord


def test_a_wrong_cut_from_the_native_solver_is_refused():
    a, b = MarkGraph(3, frozenset({(0, 1)})), MarkGraph(3, frozenset({(1, 0)}))
    oracle = native_oracle.NativeOracle(a, b, Clock())
    oracle._waiting.append(native_oracle.Cut({(0, 1): 0}, []))
    with pytest.raises(AssertionError, match="does not hold"):
        oracle.check({})


def test_the_answer_shows_the_pseudo_distance_beside_the_model_distance():
    found = posetdist.distance("a; b--c", "a->b; a->c; b--c", graph_class="mpdag")
    assert (found.distance, found.pseudo, found.to_json()["pseudo"]) == (1, 4, 4)
    assert "pseudo distance, which takes one mark at a time: 4" in found.describe()
    assert "pseudo" not in posetdist.distance("a; b", "a--b").to_json()


def test_far_pairs_end_at_once_with_a_verified_short_path():
    a = "; ".join(f"a{i}; b{i}--c{i}--d{i}" for i in range(8))
    b = a + "".join(f"; a{i}->b{i}; a{i}->c{i}; a{i}->d{i}" for i in range(8))
    found = posetdist.distance(a, b, graph_class="mpdag", proof=True)
    assert found.upper == 8 and found.pseudo > found.shd2 == 24
    assert found.stopped != "time"
    assert posetdist.verify(found.certificate)


def test_a_pseudo_distance_that_is_not_exact_is_not_shown():
    a, b = "a; b--c; d; e--f", "a->b; a->c; b--c; d->e; d->f; e--f"
    found = posetdist.distance(a, b, graph_class="mpdag", time_limit=0)
    assert found.pseudo is None and "pseudo distance, which" not in found.describe()
