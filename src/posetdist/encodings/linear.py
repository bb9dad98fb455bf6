"""Zero-one minimisation problems, for CP-SAT and SCIP."""

from collections.abc import Iterable, Mapping

from posetdist.encodings.cnf import Formula
from posetdist.graphs.marks import Pair


class LinearModel(Formula):
    """Clauses and at-most-one groups. As few of the `costly` literals as possible are true."""

    def __init__(self) -> None:
        super().__init__()
        self.exclusive: list[list[int]] = []
        self.costly: list[int] = []
        self.rows: list[tuple[dict[int, int], int]] = []  # weighted literals, and their least sum
        self.hint: list[int] = []  # the literals of a good solution
        # Only CP-SAT reads the rest.
        self.costs: dict[int, int] = {}  # variables that cost this much, which may be negative
        self.ceiling: int | None = None  # the most that a solution may cost; not with `costly`
        self.precedences: list[tuple[int, int, int]] = []  # if the literal holds, u comes before v


def hitting_set(
    cuts: Iterable[Mapping[Pair, int]], rows: Iterable[tuple[Mapping[Pair, int], int]] = ()
) -> tuple[LinearModel, dict[Pair, list[int]]]:
    """The master problem, and for each pair p the literals y(p) > 0, y(p) > 1 and so on."""
    model = LinearModel()
    exceeds: dict[Pair, list[int]] = {}

    def above(item: Pair, extra: int) -> int:
        levels = exceeds.setdefault(item, [])
        while len(levels) <= extra:
            levels.append(model.variable())
            model.costly.append(levels[-1])
            if len(levels) > 1:
                model.add(-levels[-1], levels[-2])
        return levels[extra]

    for cut in cuts:
        model.add(*(above(item, extra) for item, extra in cut.items()))
    for terms, least in rows:
        model.rows.append(({above(item, 0): weight for item, weight in terms.items()}, least))
    return model, exceeds
