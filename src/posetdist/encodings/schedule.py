"""The schedule formula: is there a path between two CPDAGs within given toggle budgets?

Each step of a path toggles one pair of the skeleton. A pair with `extra` y may be toggled 2y times,
and once more if only one of the two skeletons has it.

The formula has L layers. Layer l turns skeleton E(l-1) into E(l), orienting both by one vertex
order O(l), so it stands for any number of covers. Between layers the DAG may change to an
equivalent one: an unshielded triple of E(l) is a collider under O(l) exactly when it is under
O(l+1). At the two ends the graphs themselves say which triples are colliders.

Under tiers, the order of two vertices in different tiers is a constant.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from posetdist.encodings.cnf import FALSE, TRUE, Formula, constant
from posetdist.encodings.orders import Orders, elimination_ranks
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.work import spend

Triple = tuple[int, int, int]


def budget(a: MarkGraph, b: MarkGraph, edge: Pair, extra: int) -> int:
    return ((edge in a.skeleton) != (edge in b.skeleton)) + 2 * extra


def most_extra(a: MarkGraph, b: MarkGraph, edge: Pair, measure: str) -> int | None:
    """The greatest extra that a path of this measure can spend on a pair; None for no limit.

    A down-up path can only take away and restore an edge of both graphs, and an up-down path can
    only borrow an edge of neither.
    """
    if measure == "model":
        return None
    return int((edge in a.skeleton) == (edge in b.skeleton) == (measure == "down-up"))


class Schedule:
    """The formula for the pairs admitted so far. Only the `movable` vertices change places.

    The others come first in every order. That can only lose paths, so a cut is never proved with
    any vertex held still.
    """

    def __init__(
        self,
        a: MarkGraph,
        b: MarkGraph,
        measure: str,
        layers: int,
        movable: Collection[int],
        pairs: Collection[Pair],
        tiers: Sequence[int] = (),
    ) -> None:
        self.formula = Formula()
        self.layers = layers
        self._a, self._b, self._measure = a, b, measure
        self._movable, self._tiers = set(movable), tiers
        if tiers:
            pairs = [(u, v) for u, v in pairs if tiers[u] == tiers[v]]
        self._orders = Orders(self.formula, elimination_ranks(sorted(movable), pairs), layers)
        self._turned = self._rising() if measure != "model" else []
        # For each skeleton, literals that are forced when the pair is present, or absent, in it.
        self._present: dict[Pair, list[int]] = {}
        self._absent: dict[Pair, list[int]] = {}
        self._legs: dict[int, set[int]] = {}
        self._stated: set[Triple] = set()
        self.toggles: dict[tuple[Pair, int], list[list[int]]] = {}

    def before(self, u: int, v: int) -> list[int]:
        if self._tiers and self._tiers[u] != self._tiers[v]:
            return [constant(self._tiers[u] < self._tiers[v])] * self.layers
        if u in self._movable and v in self._movable:
            return self._orders.before(u, v)
        return [constant(v in self._movable)] * self.layers

    def _rising(self) -> list[int]:
        """A literal for each skeleton: false at first, true at last, and never false again."""
        done = [FALSE, *self.formula.variables(self.layers - 1), TRUE]
        for earlier, later in pairwise(done):
            self.formula.add(-earlier, later)
        return done

    def _schedule_toggles(self, edge: Pair, extra: int, guard: int) -> list[list[int]]:
        """For each toggle of the pair, whether it has happened by each skeleton.

        Two toggles in one layer cancel, which is how a path leaves part of a budget unspent.
        """
        count = budget(self._a, self._b, edge, extra)
        self.formula.check_size(4 * count * self.layers)
        toggles = [self._rising() for _ in range(count)]
        for first, second in pairwise(toggles):
            for x, y in zip(first, second, strict=True):
                self.formula.add(x, -y)
        for index, done in enumerate(toggles if self._turned else []):
            removes = (edge in self._a.skeleton) == (index % 2 == 0)
            sign = 1 if removes == (self._measure == "down-up") else -1
            for x, turned in zip(done, self._turned, strict=True):
                self.formula.add(-guard, sign * x, -sign * turned)  # before the turn, or after it
        self.toggles[edge, extra] = toggles
        return toggles

    def allow(self, edge: Pair, extra: int, guard: int = TRUE) -> None:
        """Hold the pair to this budget whenever `guard` is true."""
        toggles = self._schedule_toggles(edge, extra, guard)
        skeletons, starts_present = self.layers + 1, edge in self._a.skeleton
        states = (self._present, self._absent) if starts_present else (self._absent, self._present)
        if guard == TRUE and len(toggles) <= 1:
            changed = toggles[0] if toggles else [FALSE] * skeletons
            states[0][edge] = [-x for x in changed]
            if toggles:
                states[1][edge] = changed
            return
        bounds = [[TRUE] * skeletons, *toggles, [FALSE] * skeletons]
        for count, (reached, passed) in enumerate(pairwise(bounds)):
            table = states[count % 2]
            if edge not in table:
                table[edge] = self.formula.variables(skeletons)
            for x, y, state in zip(reached, passed, table[edge], strict=True):
                self.formula.add(-guard, -x, y, state)

    def open_triples(self, edge: Pair) -> Iterator[Triple]:
        """The triples, not yet stated, that this pair may now help to be unshielded."""
        u, v = edge
        legs = self._legs
        found = []
        if edge in self._present:
            legs.setdefault(u, set()).add(v)
            legs.setdefault(v, set()).add(u)
            found += [(v, u, w) for w in legs[u]] + [(u, v, w) for w in legs[v]]
        if u in legs and v in legs:
            found += [(u, w, v) for w in legs[u] & legs[v]]
        spend(1 + len(found) + self.layers // 4)
        for x, middle, y in sorted(found):
            triple = (x, middle, y) if x < y else (y, middle, x)
            if (
                middle in self._movable
                and pair(x, y) in self._absent
                and triple not in self._stated
            ):
                self._stated.add(triple)
                yield triple

    def unshielded(self, triple: Triple) -> Iterable[tuple[int, int, int]]:
        x, middle, y = triple
        legs = self._present[pair(x, middle)], self._present[pair(y, middle)]
        return zip(*legs, self._absent[x, y], strict=True)

    def keep_collider(self, triple: Triple, when: Iterable[tuple[int, int, int]]) -> None:
        x, middle, y = triple
        left, right = self.before(x, middle), self.before(y, middle)
        # Each end graph acts as one more order, which makes a collider just where it has one.
        first, last = (constant(end.is_collider(*triple)) for end in (self._a, self._b))
        into = [(first, first), *zip(left, right, strict=True), (last, last)]
        self.formula.check_size()
        spend(self.layers // 2)
        add = self.formula.add
        for (p, q, r), ((x0, y0), (x1, y1)) in zip(when, pairwise(into), strict=True):
            if FALSE not in (p, q, r):
                add(-p, -q, -r, -x0, -y0, x1)
                add(-p, -q, -r, -x0, -y0, y1)
                add(-p, -q, -r, -x1, -y1, x0)
                add(-p, -q, -r, -x1, -y1, y0)

    def admit(self, edge: Pair, extra: int, guard: int = TRUE) -> None:
        self.allow(edge, extra, guard)
        if edge in self._present:
            self.before(*edge)
        for triple in self.open_triples(edge):
            self.keep_collider(triple, self.unshielded(triple))


def cut_layers(a: MarkGraph, b: MarkGraph, extras: Mapping[Pair, int]) -> int:
    return max(1, sum(budget(a, b, edge, extra) for edge, extra in extras.items()))


def cut_formula(
    a: MarkGraph, b: MarkGraph, measure: str, extras: Mapping[Pair, int], tiers: Sequence[int] = ()
) -> Formula:
    """Unsatisfiable only if every path spends more than these extras on one of these pairs.

    Look at a path only when it toggles one of the pairs: one layer for each toggle, ordered as the
    DAG that the toggle acts on. A triple made of these pairs keeps its collider status in between,
    under equivalent DAGs and under toggles of other pairs. So a path within the budgets is a model.
    Under tiers each toggle acts on a DAG that obeys them, so its order can take them one by one.
    """
    vertices, layers = {v for edge in extras for v in edge}, cut_layers(a, b, extras)
    spend(0, 3 * layers * (layers - 1))  # each toggle has a clause for each layer
    schedule = Schedule(a, b, measure, layers, vertices, extras, tiers)
    for edge in sorted(extras):
        schedule.admit(edge, extras[edge])
    return schedule.formula
