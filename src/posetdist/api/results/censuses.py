"""What `census` returns."""

from dataclasses import dataclass, field

from posetdist.api.results.base import Record, Result
from posetdist.graphs.declarations import ClassName


class Agreement(Record):
    """On how many pairs the distance is equal to another quantity, less, or more."""

    equal: int
    less: int
    more: int
    undefined: int  # pairs on which the other quantity does not exist
    largest_excess: int


@dataclass
class Census(Result):
    graph_class: ClassName
    n: int
    graphs: int
    covers: int
    unlabelled: int
    pairs: int  # unordered pairs of distinct graphs
    pairs_by_distance: dict[int, int]
    agreement: dict[str, Agreement]  # for each other quantity, how the distance compares with it
    joint: dict[str, list[list[int]]] = field(repr=False)  # for each SHD: distance, SHD, pairs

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
