"""What `batch` returns."""

import csv
import gzip
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from posetdist.api.results.base import Record, Tabular
from posetdist.api.tables.sheet import MARK, Sheet, grid, one_line
from posetdist.choices import Stop
from posetdist.errors import ReadError, UndecidedError, UsageError, installing
from posetdist.files import ending_of, is_gzip
from posetdist.formats.tables.cells import csv_text, shield, unshield
from posetdist.graphs.declarations import Measure
from posetdist.graphs.text import counted

Matrix = list[list[int | None]]
_COUNTS = ("distance", "lower", "upper", "shd1", "shd2", "at_most")


def upper_triangle(matrix: Matrix) -> list[int | None]:
    return [entry for i, row in enumerate(matrix) for entry in row[i + 1 :]]


def _cell(key: str, text: str) -> object:
    if not text:
        return None
    if key in _COUNTS:
        return int(text)
    return text == "TRUE" if key == "holds" else unshield(text)


def _stored_rows(path: str) -> list[dict[str, Any]]:
    try:
        with (gzip.open if is_gzip(path) else open)(
            path, "rt", encoding="utf-8", newline=""
        ) as lines:
            if ending_of(path) != ".csv":
                return list(map(json.loads, lines))
            return [{key: _cell(key, x) for key, x in row.items()} for row in csv.DictReader(lines)]
    except (OSError, EOFError, zlib.error, ValueError, csv.Error) as error:
        raise ReadError(f"{path}: cannot be read ({error}); run the batch again") from None


class BatchRow(Record):
    """One pair of a batch: `id`, `fingerprint`, and either `error` or the JSON keys of `distance`.

    Attributes
    ----------
    id
        The pair's name or number.
    fingerprint
        A hash of the input and options, by which a second run recognises the row.
    error
        Why the pair has no answer. Only such rows have it.
    measure, distance, lower, upper, shd1, shd2, notes, stopped, normalized, steps, regions
        As in `DistanceResult`.
    path
        The graphs of the path as native text, or None if they were left out.
    pseudo
        Only beside a model distance between MPDAGs.
    at_most, holds
        Only if `at_most` was asked.
    certificate
        The name of its file, if one was written.

    Examples
    --------
    >>> from posetdist import batch
    >>> "error" in batch({"typo": ("x -> x", "x; y")}, jobs=1).rows[0]
    True
    """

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
    normalized: float | None
    steps: list[dict[str, list[str]]]
    regions: list[dict[str, Any]]
    pseudo: int | None
    at_most: int
    holds: bool | None
    certificate: str


@dataclass
class Batch(Tabular):
    """What `batch` returns.

    Attributes
    ----------
    pairs
        The number of pairs.
    reused
        The rows kept from an earlier run.
    errors
        The rows with an error.
    undecided
        The rows whose question is still open.
    output
        The file of rows, if any.
    names
        With `all_pairs`, the labels of the matrix.
    matrix
        With `all_pairs`, the distances. An entry that is not exact is None.
    medoid
        The graph with the least total distance, if that is proven.
    rows
        A `BatchRow` for each pair, unless they went to `output` or `emit`.
    notes
        What was assumed or left out on the way.
    measure
        That of the rows and the matrix. None unless there is just one.

    Examples
    --------
    >>> from posetdist import batch
    >>> batch({"none": "x; y", "one": "x -- y"}, all_pairs=True, jobs=1).matrix
    [[0, 1], [1, 0]]
    """

    pairs: int = 0
    reused: int = 0
    errors: int = 0
    undecided: int = 0
    output: str | None = None
    names: list[str] | None = None
    matrix: Matrix | None = field(default=None, repr=False)
    medoid: str | None = None
    rows: list[BatchRow] | None = field(default=None, repr=False)
    notes: list[str] = field(default_factory=list)
    measure: Measure | None = None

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

    def _label(self) -> str:
        return "" if self.measure in (None, "model") else f"{self.measure} distance"

    def _summary(self) -> str:
        summary = (
            f"{counted(self.pairs, 'pair')}: "
            f"{self.pairs - self.errors - self.undecided:,} answered, "
            f"{self.undecided:,} undecided, {counted(self.errors, 'error')}"
        )
        if label := self._label():
            summary += f"; the measure is the {label}"
        if self.reused:
            summary += f"; {self.reused:,} kept from an earlier run"
        if self.output:
            summary += f"; written to {self.output}"
        return summary

    def _medoid(self) -> str:
        return f"medoid: {self.medoid or 'unknown, as some distances are missing or not exact'}"

    def __str__(self) -> str:
        if self.names is None or self.matrix is None:
            return self._summary()
        matrix = _as_csv(self.names, self.matrix, self._label())
        return f"{self._medoid()}\n{matrix}{self._summary()}"

    def _sheets(self) -> list[Sheet]:
        if self.names is not None and self.matrix is not None:
            lines = ([name, *row] for name, row in zip(self.names, self.matrix, strict=True))
            sheet = grid(self._summary(), [self._label(), *self.names], lines)
            sheet.legend.append(one_line(self._medoid()))
            return [sheet]
        if not self.rows:
            return []
        keys = ["distance", "lower", "upper", "shd1", "shd2"]
        if self.measure is None:
            keys.insert(0, "measure")
        if any("holds" in row for row in self.rows):
            keys += ["at_most", "holds"]
        pairs = ([f"{x.id}{MARK * ('error' in x)}", *map(x.get, keys)] for x in self.rows)
        sheet = grid(self._summary(), ["id", *keys], pairs)
        if self.errors:
            sheet.legend.append(f"{MARK} This pair has an error, which its row gives.")
        return [sheet]

    def to_pandas(self) -> Any:
        """A row for each pair, read back from `output` if they went there.

        Returns
        -------
        pandas.DataFrame
            Counts are nullable integers, so a distance that is not proven is `pandas.NA`.

        Raises
        ------
        UsageError
            pandas is not installed, or the rows went to `emit`.
        ReadError
            `output` can no longer be read.

        Examples
        --------
        >>> from posetdist import batch
        >>> batch([("x; y", "x -- y")], jobs=1).to_pandas()["distance"].tolist()
        [1]
        """
        try:
            import pandas
        except ImportError:
            raise UsageError(f"to_pandas needs pandas; run: {installing('pandas')}") from None
        rows = self.rows if self.output is None else _stored_rows(self.output)
        if rows is None:
            raise UsageError("the rows went to emit and were not kept; leave emit out")
        frame = pandas.DataFrame(rows)
        for key in ("distance", "lower", "upper", "error"):  # whether or not any pair failed
            if key not in frame:
                frame[key] = None
        return frame.astype({key: "Int64" for key in _COUNTS if key in frame})

    def condensed(self) -> Any:
        """The matrix as SciPy's `linkage` takes it. `names` are its labels.

        Returns
        -------
        numpy.ndarray
            The entries above the diagonal, row by row.

        Raises
        ------
        UsageError
            The batch was run without `all_pairs`.
        LimitError
            Some distance is not proven.

        Examples
        --------
        >>> from posetdist import batch
        >>> batch(["x; y", "x -- y"], all_pairs=True, jobs=1).condensed().tolist()
        [1.0]
        """
        import numpy

        if self.matrix is None or self.names is None:
            raise UsageError("this batch has no matrix; run it with all_pairs=True")
        entries = upper_triangle(self.matrix)
        if None in entries:
            pairs = zip(combinations(self.names, 2), entries, strict=True)
            first = next(" vs ".join(pair) for pair, entry in pairs if entry is None)
            raise UndecidedError(
                f"the matrix lacks a proven distance for {counted(entries.count(None), 'pair')}, "
                f"such as {first}; their rows say why"
            )
        return numpy.array(entries, float)


def _as_csv(names: Sequence[str], matrix: Matrix, corner: str) -> str:
    labels = [shield(name) for name in names]
    return csv_text(
        [[corner, *labels], *([label, *row] for label, row in zip(labels, matrix, strict=True))]
    )
