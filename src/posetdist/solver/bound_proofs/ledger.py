"""Every cut, star and rounding that the prover has met. Only those it uses reach the file."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from posetdist.graphs.marks import Pair
from posetdist.proofs.format import Json, Vertices
from posetdist.proofs.stars import Star
from posetdist.solver.bounds import Cut


class Cap(NamedTuple):
    leg: Pair


class Rounding(NamedTuple):
    weights: dict[int, int]
    divisor: int


class Proof(NamedTuple):
    value: int
    nodes: list[Json]


class Ledger:
    def __init__(self, at: Vertices) -> None:
        self.at = at
        self.entries: list[Cut | Star | Cap | Rounding] = []
        self.implicit: set[int] = set()  # cuts that the tree relies on without naming them

    def add(self, entry: Cut | Star | Cap | Rounding) -> int:
        self.entries.append(entry)
        return len(self.entries) - 1

    def _spokes(self, star: Star) -> Json:
        return {"middle": self.at.names[star.middle], "legs": self.at.write(sorted(star.legs))}

    def written(self, nodes: list[Json], write: Callable[[Cut], Json]) -> Json:
        """The bound as a certificate holds it, numbered afresh."""
        in_tree = self.implicit.union(n for node in nodes for n, _ in node.get("weights", ()))
        used = set(in_tree)
        for number in reversed(range(len(self.entries))):
            if number in used and isinstance(entry := self.entries[number], Rounding):
                used.update(entry.weights)
        kinds = [Cut, Star, Cap, Rounding]
        order = sorted(used, key=lambda n: (kinds.index(type(self.entries[n])), n))
        place = {number: i for i, number in enumerate(order)}

        def weights(entries: Iterable[tuple[int, int]]) -> list[list[int]]:
            return sorted([place[number], weight] for number, weight in entries)

        def renumbered(node: Json) -> Json:
            if "split" in node:
                parts = [
                    part | {"cuts": sorted(place[n] for n in part["cuts"] if n in in_tree)}
                    for part in node["split"]
                ]
                return {"split": parts}
            return node | {"weights": weights(node["weights"])} if "weights" in node else node

        cuts, stars, caps, roundings = [], [], [], []
        for entry in map(self.entries.__getitem__, order):
            if isinstance(entry, Cut):
                cuts.append(write(entry))
            elif isinstance(entry, Star):
                partner = {"partner": self._spokes(entry.partner)} if entry.partner else {}
                stars.append(self._spokes(entry) | {"order": entry.order} | partner)
            elif isinstance(entry, Cap):
                caps.append(self.at.write(entry.leg))
            else:
                terms = weights(entry.weights.items())
                roundings.append({"weights": terms, "divisor": entry.divisor})
        sums = {"stars": stars, "caps": caps, "roundings": roundings} if order[len(cuts) :] else {}
        return {"cuts": cuts, **sums, "tree": list(map(renumbered, nodes))}
