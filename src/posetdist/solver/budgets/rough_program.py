"""A covering program that is solved only roughly, where the simplex method would take seconds."""

from collections.abc import Mapping
from typing import Generic

from posetdist.solver.backends import native
from posetdist.solver.backends.glop import Column, Solution
from posetdist.solver.clock import Clock

_STEPS = 500  # in one solve
_TINY = 1e-5


class RoughProgram(Generic[Column]):
    """Each column gets 1 at most. A solution may miss a row, or overload a column, by a little."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._method = native.PrimalDual()
        self._numbers: dict[Column, int] = {}

    def add_row(self, factors: Mapping[Column, int], need: int) -> None:
        numbers = self._numbers
        terms = [(numbers.setdefault(item, len(numbers)), n) for item, n in factors.items()]
        self._method.add_row(terms, need)

    def solve(self) -> Solution[Column]:
        paid, weights = self._method.improve(_STEPS, self._clock)
        return Solution(
            sum(paid),
            {item: x for item, x in zip(self._numbers, paid, strict=True) if x > _TINY},
            {row: weight for row, weight in enumerate(weights) if weight > _TINY},
        )
