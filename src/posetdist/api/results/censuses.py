"""What `census` returns."""

from dataclasses import dataclass, field

from posetdist.api.results.base import Record, Result
from posetdist.graphs.declarations import ClassName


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
class Census(Result):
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
