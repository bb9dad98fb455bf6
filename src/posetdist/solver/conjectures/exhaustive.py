"""Tests a claim on every pair or triple of a poset. The first graph ranges over types only."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.proofs.theorems.conjecture import Conjecture, Quantity
from posetdist.solver import hasse_diagrams
from posetdist.solver.backends.native import HasseDiagram
from posetdist.solver.clock import Clock

Grid = NDArray[np.uint8]

_MOST_TUPLES = 300_000_000


def feasible(
    graph_class: GraphClass, n: int, conjecture: Conjecture, clock: Clock
) -> HasseDiagram | None:
    if n > graph_class.most_listed:
        return None
    # The next poset is over ten times the size, so a large one is not built only to be refused.
    others = len(conjecture.roles) - 1
    if n > 1:
        smaller = hasse_diagrams.diagram_of(graph_class, n - 1, clock)
        if 3 * len(smaller.types) * (10 * smaller.size) ** others > _MOST_TUPLES / 10:
            return None
    diagram = hasse_diagrams.diagram_of(graph_class, n, clock)
    return diagram if len(diagram.types) * diagram.size**others <= _MOST_TUPLES else None


class _Grids:
    """Each quantity for one first graph, on a grid with an axis for b and, in triples, for c."""

    def __init__(self, diagram: HasseDiagram, n: int, roles: str, clock: Clock) -> None:
        self._diagram, self._n, self._roles, self._clock = diagram, n, roles, clock
        self._matrix = cache(
            lambda name: np.stack([self.row(name, i) for i in range(diagram.size)])
        )

    def row(self, name: str, source: int) -> Grid:
        if name == "comparable":
            return self.row("below", source) | self.row("above", source)
        return np.frombuffer(self._diagram.row(name, source, self._clock), np.uint8)

    def _along(self, role: str, row: Grid) -> Grid:
        return row[:, None] if role == "b" and self._roles == "abc" else row

    def of(self, quantity: Quantity, first: int) -> Grid:
        name, roles = quantity
        if name == "n" or roles in ("aa", "bb", "cc"):
            return np.array(self._n if name == "n" else name in ("below", "comparable"), np.uint8)
        if name == "rank":
            ranks = self.row(name, 0)
            return np.array(ranks[first]) if roles == "a" else self._along(roles, ranks)
        if "a" not in roles:
            matrix: Grid = self._matrix(name)
            return matrix if roles == "bc" else matrix.T
        flipped = name == "below" and roles[1] == "a"
        return self._along(roles.strip("a"), self.row("above" if flipped else name, first))


def _keys(grids: list[Grid], shape: tuple[int, ...]) -> NDArray[np.int64]:
    """One number for each combination of values."""
    keys = np.zeros(shape, np.int64)
    for count, grid in enumerate(grids):
        if count and count % 4 == 0:
            keys = np.unique(keys, return_inverse=True)[1].reshape(shape)
        keys = keys * 256 + grid
    return keys.ravel()


def smallest(
    diagram: HasseDiagram, graph_class: GraphClass, n: int, conjecture: Conjecture, clock: Clock
) -> list[MarkGraph] | None:
    """A counterexample of least total rank."""
    grids = _Grids(diagram, n, conjecture.roles, clock)
    shape = (diagram.size,) * (len(conjecture.roles) - 1)
    ranks = grids.row("rank", 0).astype(np.int32)
    totals = (ranks if len(shape) == 1 else ranks[:, None] + ranks).ravel()

    @cache
    def holds(values: tuple[int, ...]) -> bool:
        numbers = (math.inf if value == hasse_diagrams.NO_PATH else value for value in values)
        return conjecture.holds(dict(zip(conjecture.quantities, numbers, strict=True)))

    best: tuple[float, list[int]] = (math.inf, [])
    for done, (first, _) in enumerate(diagram.types):
        if ranks[first] >= best[0]:
            break
        clock.tick(f"{n} vertices, {done} of {len(diagram.types)} types")
        columns = [np.broadcast_to(grids.of(q, first), shape) for q in conjecture.quantities]
        keys = _keys(columns, shape)
        distinct, places = np.unique(keys, return_index=True)
        samples = zip(*(column.flat[places].tolist() for column in columns), strict=True)
        false = [not holds(values) for values in (samples if columns else [()])]
        if any(false):
            failing = np.flatnonzero(np.isin(keys, distinct[false]))
            place = failing[np.argmin(totals[failing])]
            others = map(int, np.unravel_index(place, shape))
            best = min(best, (int(ranks[first] + totals[place]), [first, *others]))
    return [hasse_diagrams.graph_at(diagram, index, graph_class, n) for index in best[1]] or None
