"""Shapes of DAGs. A shape gives pairs (i, j) of places in an order, with i before j."""

from itertools import combinations

from networkx.utils import UnionFind


def _some(rng, pairs, share):
    return [pair for pair in pairs if rng.random() < share]


def _at_density(rng, n, share):
    return _some(rng, combinations(range(n), 2), share)


def empty(rng, n):
    return []


def few_edges(rng, n):
    pairs = list(combinations(range(n), 2))
    return rng.sample(pairs, min(len(pairs), rng.randint(1, 4)))


def sparse(rng, n):
    return _at_density(rng, n, rng.uniform(0.5, 3) / n)


def any_density(rng, n):
    return _at_density(rng, n, rng.random())


def nearly_complete(rng, n):
    return _at_density(rng, n, rng.choice((0.9, 1)))


def chain(rng, n):
    return [(i, i + 1) for i in range(n - 1)]


def tree(rng, n):
    if rng.random() < 0.5:
        return [(rng.randrange(j), j) for j in range(1, n)]
    return [(i, rng.randrange(i + 1, n)) for i in range(n - 1)]


def hubs(rng, n):
    """The hubs are sources, sinks or anywhere between."""
    places = rng.choice((range(n), range(n)[:3], range(n)[-3:]))
    middles = set(rng.sample(places, rng.randint(1, min(len(places), 3))))
    spokes = [pair for pair in combinations(range(n), 2) if middles.intersection(pair)]
    return _some(rng, spokes, rng.uniform(0.5, 1))


def two_layers(rng, n):
    cut = rng.randrange(n)
    return _some(rng, [(i, j) for i in range(cut) for j in range(cut, n)], rng.uniform(0.3, 1))


def disconnected(rng, n):
    if n < 2:
        return []
    cut = rng.randrange(1, n)
    rest = rng.choice(SHAPES)(rng, n - cut)
    return rng.choice(SHAPES)(rng, cut) + [(cut + i, cut + j) for i, j in rest]


SHAPES = (
    empty, few_edges, few_edges, sparse, sparse, sparse, any_density, any_density,
    nearly_complete, chain, tree, hubs, hubs, two_layers, disconnected,
)  # fmt: skip


def _along(order, pairs):
    return sorted({tuple(sorted(pair, key=order.index)) for pair in pairs})


def dag(rng, order):
    return sorted((order[i], order[j]) for i, j in rng.choice(SHAPES)(rng, len(order)))


def two_dags(rng, names):
    """Mostly of independent shapes. Otherwise one is a reversal or an estimate of the other."""
    order, other = rng.sample(names, len(names)), rng.sample(names, len(names))
    first, way = dag(rng, order), rng.random()
    if way < 0.65:
        second = dag(rng, other)
    elif way < 0.72:
        second = dag(rng, order)
    elif way < 0.8:
        second = _along(rng.choice((order[::-1], other)), first)
    else:
        kept = _some(rng, first, rng.choice((0.2, 0.6, 0.9, 1)))
        made_up = [(other[i], other[j]) for i, j in few_edges(rng, len(names))]
        order.insert(rng.randrange(len(order)), order.pop(rng.randrange(len(order))))
        second = _along(order, kept + _some(rng, made_up, 0.5))
    return rng.sample([first, second], 2)


def forest_within(rng, arcs):
    trees, kept = UnionFind(), []
    for u, v in rng.sample(arcs, len(arcs)):
        if trees[u] != trees[v]:
            trees.union(u, v)
            kept.append((u, v))
    return sorted(kept)


def in_v_structures(arcs):
    joined = set(map(frozenset, arcs))
    parents = {}
    for u, v in arcs:
        parents.setdefault(v, []).append(u)
    return {
        (u, v)
        for u, v in arcs
        if any(w != u and frozenset((u, w)) not in joined for w in parents[v])
    }
