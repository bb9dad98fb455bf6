"""A few graphs that refute a property, and their meaning in words."""

from typing import NamedTuple

from posetdist.encodings.theorems import SHAPES
from posetdist.graphs.marks import MarkGraph

# A graph goes by its role in capitals, because the vertices are a, b, c and so on.
_MEANINGS = {
    "not-above-empty": "Nothing lies below the empty graph, and A is not above it.",
    "two-maximal": "Nothing lies above A, and nothing above B, so no graph lies above all others.",
    "chains": "Two chains of covers join the same two graphs, one in {0} steps and one in {1}, "
    "so no rank can rise by one with each cover.",
    "unbounded": "No graph lies above both A and B, so they have no join.",
    "no-meet": "Both P and Q lie below both A and B, and no graph lies between the two pairs. So A "
    "and B have no meet, and P and Q have no join.",
    "open-below": (
        "C covers both A and B, but no graph is covered by both: the diamond does not close."
    ),
    "open-above": "Both A and B cover C, but no graph covers both: the diamond does not close.",
}


class Witness(NamedTuple):
    kind: str  # a shape, or "chains"
    graphs: list[MarkGraph]  # in the order of the shape's roles; for chains, one after the other
    split: int = 0  # where the second chain starts

    @property
    def chains(self) -> list[list[MarkGraph]]:
        return [self.graphs[: self.split], self.graphs[self.split :]]

    @property
    def roles(self) -> dict[str, MarkGraph]:
        if self.kind == "chains":
            return {"bottom": self.graphs[0], "top": self.graphs[-1]}
        return dict(zip(SHAPES[self.kind].roles, self.graphs, strict=True))

    @property
    def explanation(self) -> str:
        return _MEANINGS[self.kind].format(*(len(chain) - 1 for chain in self.chains))

    def padded(self, n: int) -> "Witness":
        return self._replace(graphs=[graph.padded(n) for graph in self.graphs])


def two_chains(short: list[MarkGraph], long: list[MarkGraph]) -> Witness:
    """From chains that run upwards between the same graphs. What they share at the start goes."""
    start = max((graph for graph in short[:-1] if graph in long), key=short.index)
    short, long = short[short.index(start) :], long[long.index(start) :]
    return Witness("chains", short + long, len(short))
