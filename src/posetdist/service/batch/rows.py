"""A result as one line of JSON Lines or CSV."""

import csv
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from posetdist.errors import Error, LimitError, TemporaryDiskError
from posetdist.formats.interchange.paths import steps_of, streamed
from posetdist.formats.tables.cells import csv_text, shield
from posetdist.graphs.declarations import Measure
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.trails import Change, Trail
from posetdist.service.batch import fingerprints

Row = dict[str, Any]
COLUMNS = (
    "id", "class", "measure", "distance", "lower", "upper", "shd1", "shd2", "holds", "stopped",
    "notes", "error", "certificate", "fingerprint",
)  # fmt: skip
# The other columns hold numbers or our own words, which are written as they are.
_FREE_PLACES = tuple(map(COLUMNS.index, ("id", "holds", "notes", "error", "certificate")))


def _cell(value: Any) -> object:
    if isinstance(value, list):
        value = "; ".join(value)
    if not isinstance(value, str):
        return str(value).upper() if isinstance(value, bool) else value
    if not value.isprintable():
        value = " ".join(value.splitlines()).encode(errors="backslashreplace").decode()
    return shield(value[:30_000])


def line_of(row: Row, as_csv: bool) -> str:
    if not as_csv:
        return json.dumps(row) + "\n"
    cells = list(map(row.get, COLUMNS))
    for place in _FREE_PLACES:
        if cells[place] is not None:
            cells[place] = _cell(cells[place])
    return csv_text([cells])


def outcome_of(row: Row) -> str:
    return "error" if "error" in row else "undecided" if row.get("stopped") else "answered"


class Lasts(Enum):
    """For which later runs a row holds."""

    ALWAYS = auto()
    UNDER_THESE_LIMITS = auto()
    NEVER = auto()  # it tells of the machine or the program, and not of the pair

    @classmethod
    def of(cls, error: Error) -> "Lasts":
        if isinstance(error, TemporaryDiskError):
            return cls.NEVER
        return cls.UNDER_THESE_LIMITS if isinstance(error, LimitError) else cls.ALWAYS


class Finished(NamedTuple):
    """A row as it comes back from a worker."""

    number: int
    outcome: str
    lower: int | None
    upper: int | None
    measure: Measure | None
    line: str
    certificate: tuple[str, str] | None  # the name of its file, and its text
    path: dict[str, Any] | None  # one that is too long for the line, from `packed_path`

    def pieces(self) -> Iterator[str]:
        if self.path is None:
            yield self.line
        else:
            yield from streamed(json.loads(self.line), _unpacked(self.path))
            yield "\n"


def finished(
    task: dict[str, Any],
    row: Row,
    settings: dict[str, Any],
    lasts: Lasts,
    graphs: str = "",
    certificate: str | None = None,
    path: dict[str, Any] | None = None,
) -> Finished:
    """`graphs` is the digest of what was read, if the row is an answer."""
    limits = ""
    if lasts is not Lasts.ALWAYS:
        limits = fingerprints.FAULT if lasts is Lasts.NEVER else settings["limits"]
    fingerprint = fingerprints.completed(task["fingerprint"], graphs, limits)
    return Finished(
        task["number"],
        outcome_of(row),
        row.get("lower"),
        row.get("upper"),
        row.get("measure"),
        line_of({"id": task["id"], **row, "fingerprint": fingerprint}, settings["csv"])
        if settings["rows"]
        else "",
        None if certificate is None else (row["certificate"], certificate),
        path,
    )


def packed_path(trail: Trail, names: Sequence[str], tick: Callable[[], None]) -> dict[str, Any]:
    """For JSON: the first graph, as a change to the empty one, and then each step."""
    start = trail.start
    changes = [list(map(list, (start.marks, start.bidirected, start.circles)))]
    for change in trail.changes:
        tick()
        changes.append(list(map(list, change)))
    return {"names": list(names), "changes": changes}


def _unpacked(path: dict[str, Any]) -> dict[str, Iterable[object]]:
    """The lists that the line lacks."""

    def pairs(part: Iterable[Sequence[int]]) -> frozenset[Pair]:
        return frozenset((u, v) for u, v in part)

    def trail() -> Trail:
        changes = (Change(*map(pairs, step)) for step in steps)
        return Trail(MarkGraph(len(names), *map(pairs, start)), changes)

    names, (start, *steps) = path["names"], path["changes"]
    lists: dict[str, Iterable[object]] = {"steps": steps_of(trail(), names)}
    return lists | {"path": trail().texts(names, path["lagged"])} if path["graphs"] else lists


def row_of(line: bytes, columns: Sequence[str] = ()) -> Row | None:
    """None unless the line is a whole row. With `columns` it is CSV; only bounds are numbers."""
    try:
        if not columns:
            row = json.loads(line)
        else:
            cells = dict(zip(columns, next(csv.reader([line.decode()])), strict=True))
            row = {key: int(x) if key in ("lower", "upper") else x for key, x in cells.items() if x}
    except (ValueError, RecursionError, StopIteration, csv.Error):
        return None
    whole = isinstance(row, dict) and isinstance(row.get("fingerprint"), str)
    return row if whole and line.endswith(b"\n") else None
