"""The checker's covers of MPDAGs on 8 vertices, the most that it takes, against the native ones."""

from itertools import combinations
from random import Random

import pytest
from helpers import slow

from posetdist.graphs.bit_graphs import decode, encode
from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.proofs.mpdag import balls
from posetdist.solver.backends import native
from posetdist.solver.clock import Clock

MPDAG, N = class_named("mpdag"), 8


def any_dag(rng):
    return rng.sample(list(combinations(range(N), 2)), rng.randint(5, 18))


def chordal(rng):
    """It has no v-structure, so its buckets are large."""
    parents = [set()]
    for v in range(1, N):
        u = rng.randrange(v)
        clique = {u, *(w for w in sorted(parents[u]) if rng.random() < 0.6)}
        parents.append(clique if rng.random() < 0.9 else set())
    return [(u, v) for v in range(N) for u in parents[v]]


def bucket_and_bystanders(rng):
    """A small tree, and vertices that a cover can draw into it."""
    size = rng.randint(3, 5)
    tree = [(rng.randrange(v), v) for v in range(1, size)]
    return tree + [(rng.randrange(v), v) for v in range(size, N) if rng.random() < 0.7]


def sample(seed):
    rng = Random(seed)
    names = rng.sample(range(N), N)
    shape = (any_dag, chordal, bucket_and_bystanders)[seed % 3]
    dag = MarkGraph(N, frozenset((names[u], names[v]) for u, v in shape(rng)))
    return MPDAG.from_dag(dag, rng)


def agree(graph):
    """Returns the covers above."""
    near = balls.Neighbourhoods(N)
    for upward, listed in ((False, near.below), (True, near.above)):
        found = {decode(code, N) for code in listed(encode(graph))}
        assert found == set(native.covers(MPDAG, graph, upward, 10**6, Clock()))
    return found


@pytest.mark.parametrize("seeds", [(0, 3, 5, 6, 8, 9, 21, 22), slow(range(400))])
def test_the_covers_are_the_native_ones(seeds, monkeypatch):
    monkeypatch.setattr(balls, "ALLOWANCE", 150_000)  # or a few graphs take most of the time
    compared = with_long_cover = 0
    for graph in map(sample, seeds):
        try:
            above = agree(graph)
        except balls.TooMuchWorkError:
            continue
        compared += 1
        with_long_cover += any(len(upper.lines) > len(graph.lines) + 1 for upper in above)
    print(f"compared {compared}, of which {with_long_cover} have a cover with several new lines")
    assert compared >= len(seeds) / 2 and with_long_cover >= len(seeds) / 8
