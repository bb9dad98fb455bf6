"""Zero-one minimisation problems, for CP-SAT."""

from collections.abc import Iterable, Mapping

from posetdist.encodings.cnf import Formula
from posetdist.graphs.marks import Pair


class LinearModel(Formula):
    """Clauses and at-most-one groups. As few of the `costly` literals as possible are true."""

    def __init__(self) -> None:
        super().__init__()
        self.exclusive: list[list[int]] = []
        self.costly: list[int] = []


def hitting_set(cuts: Iterable[Mapping[Pair, int]]) -> tuple[LinearModel, dict[Pair, list[int]]]:
    """The master problem, and for each pair p the literals y(p) > 0, y(p) > 1 and so on."""
    model = LinearModel()
    exceeds: dict[Pair, list[int]] = {}
    for cut in cuts:
        for item, extra in cut.items():
            levels = exceeds.setdefault(item, [])
            while len(levels) <= extra:
                levels.append(model.variable())
                model.costly.append(levels[-1])
                if len(levels) > 1:
                    model.add(-levels[-1], levels[-2])
        model.add(*(exceeds[item][extra] for item, extra in cut.items()))
    return model, exceeds
