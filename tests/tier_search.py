"""Finds pairs that tiers put farther apart: `python tests/tier_search.py VERTICES`.

It tries the triangulated rings of docs/tier-proofs.md. A DAG is a set of arcs on the vertices
0, ..., n - 1, and the first tier is the vertex 0 alone.
"""

import random
import sys
from itertools import combinations, permutations

from pysat.card import CardEnc
from pysat.formula import IDPool
from pysat.solvers import Solver

import posetdist

NAMES = "xabcdefghijklmn"


def skeleton(dag):
    return {frozenset(arc) for arc in dag}


def ring(n):
    """A strip of triangles on 1, ..., n - 1, whose two ends form a triangle with 0."""
    strip = {(u, v) for u, v in combinations(range(1, n), 2) if v - u <= 2}
    return strip | {(1, n - 1), (0, 1), (0, n - 1)}


def triangulation(rng, n):
    """A DAG without v-structures that holds the ring: an elimination that prefers little fill."""
    edges, left, dag = skeleton(ring(n)), list(range(n)), set()

    def neighbours(v):
        return [u for u in left if {u, v} in edges]

    def cost(v):
        fill = len(skeleton(combinations(neighbours(v), 2)) - edges)
        return fill and fill + 7 * rng.random()

    while left:
        v = min(left, key=cost)
        edges |= skeleton(combinations(neighbours(v), 2))
        dag |= {(u, v) for u in neighbours(v)}
        left.remove(v)
    return dag


def distances(a, b, n, **options):
    """The results for two DAGs without v-structures: as CPDAGs, and with 0 in a tier before all."""
    names = list(NAMES[:n])
    edges = ([(names[u], names[v]) for u, v in sorted(dag)] for dag in (a, b))
    graphs = [posetdist.Graph(names, [], undirected) for undirected in edges]
    return [
        posetdist.distance(*graphs, graph_class="cpdag", **known, **options)
        for known in ({}, {"knowledge": {"tiers": [names[:1], names[1:]]}})
    ]


def search(n, measure="model", draws=200):
    """Yields both distances and the DAGs, for triangulations that share no edge but the ring's."""
    rng = random.Random(n)
    drawn = {frozenset(skeleton(dag)): dag for dag in (triangulation(rng, n) for _ in range(draws))}
    for one, other in combinations(sorted(drawn, key=len), 2):
        if one & other == skeleton(ring(n)):
            a, b = drawn[one], drawn[other]
            plain, tiered = (found.distance for found in distances(a, b, n, measure=measure))
            if plain < tiered:
                yield plain, tiered, a, b


class Paths:
    """The paths of at most `steps` steps, by a formula that shares no code with posetdist.

    Each layer toggles edges under one vertex order. A layer for each step loses no path.
    """

    def __init__(self, a, b, n, steps):
        self.n, self.layers, self.pool = n, steps, IDPool()
        self.solver = Solver(name="cadical195")
        self.solver.append_formula([*self.ends(a, b), *self.orders(), *self.equivalences()])
        self.limit_steps(a, b, steps)

    def edge(self, layer, u, v):
        return self.pool.id(("edge", layer, min(u, v), max(u, v)))

    def before(self, layer, u, v):
        return self.pool.id(("before", layer, u, v)) if u < v else -self.before(layer, v, u)

    def in_past(self, v):
        return self.pool.id(("past", v))

    def ends(self, a, b):
        for dag, edges, order in ((a, 0, 0), (b, self.layers, self.layers + 1)):
            yield from ([self.before(order, u, v)] for u, v in sorted(dag))
            for u, v in combinations(range(self.n), 2):
                yield [self.edge(edges, u, v) * (1 if (u, v) in dag or (v, u) in dag else -1)]

    def orders(self):
        for layer in range(1, self.layers + 1):
            for u, v in permutations(range(self.n), 2):
                yield [-self.in_past(u), self.in_past(v), self.before(layer, u, v)]
            for u, v, w in combinations(range(self.n), 3):
                cycle = [self.before(layer, x, y) for x, y in ((u, v), (v, w), (w, u))]
                yield from (cycle, [-arc for arc in cycle])

    def equivalences(self):
        for layer in range(self.layers + 1):
            for a, b, c in permutations(range(self.n), 3):
                unless = [-self.edge(layer, a, b), -self.edge(layer, b, c), self.edge(layer, a, c)]
                for one, other in ((layer, layer + 1), (layer + 1, layer)):
                    no_collider = [-self.before(one, a, b), -self.before(one, c, b)]
                    yield [*unless, *no_collider, self.before(other, a, b)]

    def limit_steps(self, a, b, steps):
        """A toggle away from the last skeleton must be undone, so it costs two steps."""
        goal, detours = skeleton(b), []
        for u, v in combinations(range(self.n), 2):
            sign = 1 if {u, v} in goal else -1
            for layer in range(self.layers):
                detours.append(self.pool.id(("detour", layer, u, v)))
                now, later = (sign * self.edge(t, u, v) for t in (layer, layer + 1))
                self.solver.add_clause([-now, later, detours[-1]])
        spare = (steps - len(skeleton(a) ^ goal)) // 2
        self.solver.append_formula(CardEnc.atmost(detours, spare, vpool=self.pool).clauses)

    def obey(self, past):
        signed = [self.in_past(v) * (1 if v in past else -1) for v in range(self.n)]
        return self.solver.solve(signed)


if __name__ == "__main__":
    for plain, tiered, *dags in search(int(sys.argv[1])):
        print(f"distance {plain}, and {tiered} under tiers")
        for dag in dags:
            print("  " + "; ".join(f"{NAMES[u]}->{NAMES[v]}" for u, v in sorted(dag)))
