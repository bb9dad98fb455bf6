"""What `census` returns."""

from dataclasses import dataclass, field

from posetdist.api.results.base import Record, Tabular
from posetdist.api.tables.sheet import Sheet, grid
from posetdist.graphs.declarations import ClassName, declaration_of


class Agreement(Record):
    """How the distance compares with another quantity, over all pairs.

    Attributes
    ----------
    equal, less, more
        The pairs on which the distance is equal to the quantity, less, and more.
    undefined
        The pairs on which the quantity does not exist.
    largest_excess
        The most by which the distance exceeds it.

    Examples
    --------
    >>> from posetdist import census
    >>> census(2).agreement["shd1"].equal
    1
    """

    equal: int
    less: int
    more: int
    undefined: int
    largest_excess: int


@dataclass
class Census(Tabular):
    """What `census` returns.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    n
        The number of vertices.
    graphs
        The members of the class.
    covers
        The edges of its Hasse diagram.
    unlabelled
        The members up to relabelling.
    pairs
        The unordered pairs of distinct graphs.
    pairs_by_distance
        How many of them lie at each distance.
    agreement
        For each other quantity, how the distance compares with it.
    joint
        For each SHD, rows of distance, SHD and number of pairs.

    Examples
    --------
    >>> from posetdist import census
    >>> census(3).pairs
    55
    """

    graph_class: ClassName
    n: int
    graphs: int
    covers: int
    unlabelled: int
    pairs: int
    pairs_by_distance: dict[int, int]
    agreement: dict[str, Agreement]
    joint: dict[str, list[list[int]]] = field(repr=False)

    _keys = (
        "class",
        "n",
        "graphs",
        "covers",
        "unlabelled",
        "pairs",
        "pairs_by_distance",
        "agreement",
        "joint",
    )

    def __str__(self) -> str:
        lines = [
            f"{self.graphs:,} {declaration_of(self.graph_class).title}s on {self.n} vertices, "
            f"{self.unlabelled:,} up to relabelling, with {self.covers:,} covers "
            f"and {self.pairs:,} pairs"
        ]
        if not self.pairs:
            return lines[0]
        lines += ["", f"{'distance':>8}{'pairs':>18}"]
        lines += [f"{d:8}{count:18,}" for d, count in self.pairs_by_distance.items()]
        lines += [
            "",
            f"{'d against':22}{'equal':>8}{'d less':>8}{'d more':>8}  largest excess of d",
        ]
        for name, row in self.agreement.items():
            shares = "".join(f"{_share(row[k], self.pairs):>8}" for k in ("equal", "less", "more"))
            lines.append(f"{name:22}{shares}  {row.largest_excess}")
        return "\n".join(lines)

    def _sheets(self) -> list[Sheet]:
        if not self.pairs:
            return []
        counts = ((d, f"{count:,}") for d, count in self.pairs_by_distance.items())
        keys = ("equal", "less", "more")
        shares = (
            (name, *(_share(row[key], self.pairs) for key in keys), row.largest_excess)
            for name, row in self.agreement.items()
        )
        header = ("d against", "equal", "d less", "d more", "largest excess of d")
        return [
            grid(str(self).partition("\n")[0], ("distance", "pairs"), counts),
            grid("The distance d against other quantities", header, shares),
        ]


def _share(part: int, whole: int) -> str:
    """Rounding must not turn "almost all" into "all"."""
    if part in (0, whole):
        return f"{part / whole:.0%}"
    return {"0.0%": "<0.1%", "100.0%": ">99.9%"}.get(text := f"{part / whole:.1%}", text)
