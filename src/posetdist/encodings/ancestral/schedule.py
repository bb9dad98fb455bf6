"""The schedule formula for PAGs: is there a path of unit steps within given toggle budgets?

A layer gives each pair its two marks, and both of the layer's skeletons must be MAGs under them.
Between layers the MAG may change to an equivalent one, which has the same colliders among the
triples *with order* (Ali, Richardson and Spirtes 2009; Claassen and Bucur 2022). An unshielded
triple has order. So has a, b, c if some q, a, b is a collider with order and q, a, c is a
non-collider with order.

No layer has an *obstruction*: a few edges that no MAG has together. Triangles are ruled out up
front, and other obstructions when a model runs into them.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import pairwise, permutations
from typing import NamedTuple

from posetdist.encodings.cnf import TRUE, Formula
from posetdist.encodings.schedule import Schedule, Triple, budget, cut_layers
from posetdist.graphs.marks import MarkGraph, Pair, adjacency, both_ways, pair


class Outline(MarkGraph):
    """A PAG as budgets see it: bidirected edges are in its skeleton, and in its colliders."""

    @cached_property
    def skeleton(self) -> frozenset[Pair]:
        return self.bidirected.union(pair(u, v) for u, v in self.marks)

    def is_collider(self, a: int, b: int, c: int) -> bool:
        return all(pair(v, b) in self.skeleton and (b, v) not in self.marks for v in (a, c))


def outline(pag: MarkGraph) -> Outline:
    return Outline(pag.n, pag.marks, pag.bidirected)


def path_shape(measure: str) -> str:
    """The schedule's name for the measure. To it, `model` is a path with any number of turns."""
    return "model" if measure == "pseudo" else measure


class Obstruction(NamedTuple):
    """Edges that are not ancestral, or that hold an inducing path between a pair that is apart."""

    arcs: tuple[Pair, ...]
    bidirected: tuple[Pair, ...] = ()
    apart: Pair | None = None

    @property
    def edges(self) -> list[Pair]:
        return [pair(*edge) for edge in self.arcs + self.bidirected]


def _triple(x: int, middle: int, y: int) -> Triple:
    return min(x, y), middle, max(x, y)


class MagSchedule(Schedule):
    """Its ends are outlines. Call `close` after admitting pairs."""

    def __init__(
        self,
        a: MarkGraph,
        b: MarkGraph,
        measure: str,
        layers: int,
        movable: Collection[int],
        pairs: Collection[Pair],
    ) -> None:
        super().__init__(a, b, measure, layers, movable, ())  # it has no use for vertex orders
        self.heads: dict[Pair, list[int]] = {}
        self._triangles: set[Triple] = set()
        self._has_order: dict[Triple, list[int]] = {}
        self._unshielded_with_order: set[Triple] = set()
        self._shielded_with_order: set[Triple] = set()
        self._rules: set[tuple[int, int, int, int]] = set()
        self._forbidden: set[Obstruction] = set()
        self._moments = 3 if measure == "up-down" else 2  # in each layer

    def before(self, u: int, v: int) -> list[int]:
        """For each layer, the literal that says the edge between u and v has a head at v."""
        if (u, v) not in self.heads:
            self.heads[u, v] = self.formula.variables(self.layers)
            self.heads[v, u] = self.formula.variables(self.layers)
            self.formula.clauses += zip(self.heads[u, v], self.heads[v, u], strict=True)
        return self.heads[u, v]

    def _at_moments(self, edge: Pair, present: bool) -> list[int]:
        """The pair's state at the start of each layer, at the end of each, and at each peak.

        A layer goes down to the edges that both its MAGs have, which always form a MAG, and then
        up. On an up-down path it goes up to their union instead, which need not.
        """
        states = (self._present if present else self._absent)[edge]
        moments = states[:-1] + states[1:]
        if self._measure == "up-down":
            moments += map(
                self.formula.any_of if present else self.formula.all_of, pairwise(states)
            )
        return moments

    def _never(
        self, edges: Iterable[Pair], apart: Pair | None, heads: Iterable[Pair], arcs: Iterable[Pair]
    ) -> None:
        facts = [self._at_moments(edge, True) for edge in edges]
        facts += [self._at_moments(apart, False)] if apart else []
        facts += [self.before(u, v) * self._moments for u, v in heads]
        facts += [[-x for x in self.before(v, u)] * self._moments for u, v in arcs]
        self.formula.check_size()
        for clause in dict.fromkeys(zip(*facts, strict=True)):
            self.formula.add(*(-x for x in clause))

    def forbid(self, obstruction: Obstruction) -> None:
        """Nothing is stated unless the pairs admitted so far could form it."""
        arcs, links, apart = obstruction
        if (
            obstruction not in self._forbidden
            and all(edge in self._present for edge in obstruction.edges)
            and (apart is None or apart in self._absent)
        ):
            self._forbidden.add(obstruction)
            self._never(obstruction.edges, apart, sorted(both_ways(links)), arcs)

    def admit(self, edge: Pair, extra: int, guard: int = TRUE) -> None:
        super().admit(edge, extra, guard)
        u, v = edge
        for w in sorted(self._legs[u] & self._legs[v]) if edge in self._present else ():
            if (u, v, w) not in self._triangles:
                self._triangles.update(permutations((u, v, w), 3))
                for x, y, z in permutations((u, v, w)):
                    self._never((edge, pair(u, w), pair(v, w)), None, [(z, x)], [(x, y), (y, z)])

    def _order(self, triple: Triple) -> list[int]:
        """Forced where the triple has order. Where it is true without need, it only constrains."""
        if triple not in self._has_order:
            self._has_order[triple] = self.formula.variables(self.layers + 1)
        return self._has_order[triple]

    def _new_rules(self) -> Iterator[tuple[int, int, int, int]]:
        for a, b, c in sorted(self._triangles):
            for q in sorted(self._legs[a] - {b, c}):
                if (q, a, b, c) not in self._rules and all(
                    triple in self._stated or triple in self._shielded_with_order
                    for triple in (_triple(q, a, b), _triple(q, a, c))
                ):
                    yield q, a, b, c

    def _pass_order_on(self, q: int, a: int, b: int, c: int) -> None:
        if self.formula.tick:
            self.formula.tick()
        self.formula.check_size()
        triple = _triple(a, b, c)
        order = self._order(triple)
        if triple not in self._shielded_with_order:
            self._shielded_with_order.add(triple)
            self.keep_collider(triple, ((x, TRUE, TRUE) for x in order))
        collider, non_collider = self._order(_triple(q, a, b)), self._order(_triple(q, a, c))
        from_q, from_b, from_c = (self.before(v, a) for v in (q, b, c))
        for i, present in enumerate(self._present[pair(b, c)]):
            layer = max(0, i - 1)  # the layers on either side agree on triples with order
            marks = -from_q[layer], -from_b[layer], from_c[layer]
            self.formula.add(-collider[i], -non_collider[i], *marks, -present, order[i])

    def close(self) -> None:
        """State the rules for every triple that may have order."""
        known = -1
        while known < len(self._rules):
            known = len(self._rules)
            for rule in self._new_rules():
                self._rules.add(rule)
                self._pass_order_on(*rule)
        for triple in sorted(self._has_order.keys() & self._stated - self._unshielded_with_order):
            self._unshielded_with_order.add(triple)
            for (p, q, r), order in zip(self.unshielded(triple), self._order(triple), strict=True):
                self.formula.add(-p, -q, -r, order)


def _check_cut_size(
    a: MarkGraph, b: MarkGraph, extras: Mapping[Pair, int], obstructions: Collection[Obstruction]
) -> None:
    """Refuse a formula that could be too large, before any of it is built."""
    skeletons = cut_layers(a, b, extras) + 1
    legs = [
        edge for edge, extra in extras.items() if edge in a.skeleton or budget(a, b, edge, extra)
    ]
    around = adjacency(a.n, both_ways(legs))
    size = 5 * skeletons + 2 * len(extras) + sum(5 * len(others) ** 2 for others in around)
    size += sum(8 * len(obstruction.edges) for obstruction in obstructions)
    Formula().check_size(size * skeletons)
    for u, v in legs:
        size += len(around[u] & around[v]) * (len(around[u]) + len(around[v]) + 6)
    Formula().check_size(size * skeletons)


def cut_formula(
    a: MarkGraph,
    b: MarkGraph,
    measure: str,
    extras: Mapping[Pair, int],
    obstructions: Collection[Obstruction],
) -> Formula:
    """Unsatisfiable only if every path spends more than these extras on one of these pairs.

    Look at a path only when it toggles one of the pairs: one layer for each toggle, marked as the
    larger of its two MAGs. In between, a triple that these pairs give order keeps it, and keeps its
    collider status, under equivalent MAGs and under toggles of other pairs. No MAG has an
    obstruction. So a path within the budgets is a model.
    """
    _check_cut_size(a, b, extras, obstructions)
    vertices = {v for edge in extras for v in edge}
    schedule = MagSchedule(a, b, measure, cut_layers(a, b, extras), vertices, extras)
    for edge in sorted(extras):
        schedule.admit(edge, extras[edge])
    schedule.close()
    for obstruction in obstructions:
        schedule.forbid(obstruction)
    return schedule.formula
