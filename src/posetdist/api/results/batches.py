"""What `batch` returns."""

from dataclasses import dataclass, field

from posetdist.api.results.base import Record, Result
from posetdist.choices import Stop
from posetdist.graphs.declarations import Measure

Matrix = list[list[int | None]]


class BatchRow(Record):
    """One pair: `id`, `fingerprint`, and either `error` or the JSON keys of `distance`."""

    id: str | int
    fingerprint: str
    error: str
    measure: Measure
    distance: int | None
    lower: int
    upper: int | None
    shd1: int
    shd2: int
    path: list[str] | None
    notes: list[str]
    stopped: Stop | None
    at_most: int  # this and `holds` only if it was asked
    holds: bool | None
    certificate: str  # the name of its file, if one was written


@dataclass
class Batch(Result):
    pairs: int = 0
    reused: int = 0  # rows kept from an earlier run
    errors: int = 0
    undecided: int = 0
    output: str | None = None
    names: list[str] | None = None  # with all_pairs, those of the matrix
    matrix: Matrix | None = field(default=None, repr=False)  # None where not exact
    medoid: str | None = None  # the graph with the least total distance, if that is proven
    rows: list[BatchRow] | None = field(default=None, repr=False)  # only if there is no output
    notes: list[str] = field(default_factory=list)
    measure: Measure | None = None  # that of the rows and the matrix; None unless there is just one

    _keys = (
        "pairs",
        "reused",
        "errors",
        "undecided",
        "output",
        "names",
        "matrix",
        "medoid",
        "rows",
        "notes",
        "measure",
    )
