"""Reads back the tables that `batch`, `score`, `study` and `consensus` write."""

import os
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from posetdist.api.reading.sources import blaming
from posetdist.errors import ReadError, UsageError
from posetdist.formats import decoding
from posetdist.formats.interchange.json_text import values_in
from posetdist.formats.tables import cells
from posetdist.service.studies.runs import own_value
from posetdist.service.verifying.rows import COVERED, NAMING, Row
from posetdist.spelling import option

_HEAD = 20  # lines, among which the header must be
_TEXTS = ("id", *NAMING)
_KNOWN = frozenset((*_TEXTS, *COVERED, "runs", "failed", "error"))
_WANTED = "give the .json, .jsonl or .csv file that batch, score, study or consensus wrote"


class Table(NamedTuple):
    name: str
    rows: list[Row]
    summary: list[Row]  # of a study
    whole: dict[str, Any]  # the other keys of a JSON result


def paths_in(given: Any) -> list[str]:
    several = [] if given is None else given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(x, str | os.PathLike) for x in several) or given in ([], ()):
        raise UsageError(f"{option('table')} takes the path of a file, or a list of paths")
    return list(map(os.fspath, several))


def _separator(text: str) -> str:
    """Notes hold commas and semicolons, so only the header can tell."""
    for line in islice(filter(str.strip, cells.lines(text)), _HEAD):
        for sign in ",;\t":
            if _is_header([cell.strip(' "\n') for cell in line.split(sign)]):
                return sign
    raise ReadError(f"it has no line that names columns such as id and distance; {_WANTED}")


def _is_header(line: list[str]) -> bool:
    return len(_KNOWN.intersection(map(_key, line))) >= 2


def _of_csv(text: str) -> Iterator[Row]:
    sign, keys = _separator(text), list[str]()
    for line, found in cells.rows(text, sign):
        if keys:
            if any(found[len(keys) :]):
                raise ReadError(f"line {line} has more cells than the header; check its quotes")
            if any(keys[len(found) :]):
                raise ReadError(f"line {line} has fewer cells than the header; fetch it again")
            yield {
                key: _value(key, cells.unshield(cell), sign)
                for key, cell in zip(keys, found, strict=False)
                if key  # pandas and R give their index no name
            }
        elif _is_header(found):
            headings = list(map(cells.unshield, found))
            # A study's own key "Class" may stand beside our "class".
            keys = [x if _key(x) in headings else _key(x) for x in headings]
            if len(set(filter(None, keys))) < sum(map(bool, keys)):
                raise ReadError("two columns have the same name; give each its own")


def _key(heading: str) -> str:
    """Our columns are known in any case, and with spaces between their words."""
    key = "_".join(heading.lower().split())
    column, _, statistic = key.rpartition("_")
    is_ours = key in _KNOWN or (column in _KNOWN and statistic in ("mean", "sd", "count"))
    return key if is_ours else heading


def _value(key: str, cell: str, sign: str) -> object:
    value = own_value(cell, "," if sign == "," else ";")
    return cell if key in _TEXTS and value is not None else value


def _of_consensus(whole: dict[str, Any]) -> list[Row]:
    ids, distances = whole.get("ids"), whole["distances"]
    files = whole.get("certificates")
    lists: list[Any] = [distances, ids, distances if files is None else files]
    if not all(isinstance(x, list) and len(x) == len(distances) for x in lists):
        raise ReadError(f"its ids, distances and certificates are not as many; {_WANTED}")
    return [
        {"id": name, "distance": distance, "certificate": files and file}
        for distance, name, file in zip(*lists, strict=True)
    ]


def _of_json(name: str, text: str) -> Table:
    try:
        values = values_in(text)
    except (ValueError, RecursionError) as error:
        raise ReadError(f"it is not valid JSON ({error}); {_WANTED}") from None
    first = values[0] if len(values) == 1 else None
    if isinstance(first, dict) and {"distances", "graph", "ids"} <= first.keys():
        return Table(name, _of_consensus(first), [], first)
    if isinstance(first, dict) and "rows" in first and "id" not in first:
        return Table(name, first.pop("rows"), first.pop("summary", []), first)
    return Table(name, first if isinstance(first, list) else values, [], {})


def _read(path: str) -> Table:
    text = decoding.decode(decoding.read_bytes(path)).text
    if text.lstrip().startswith(("{", "[")):
        table = _of_json(path, text)
    else:
        table = Table(path, list(_of_csv(text)), [], {})
    for part in (table.rows, table.summary):
        if not (isinstance(part, list) and all(isinstance(row, dict) for row in part)):
            raise ReadError(f"it holds no rows; {_WANTED}")
    if not table.rows:
        raise ReadError(f"it holds no rows; {_WANTED}")
    if {"runs", "failed", "measure"} <= table.rows[0].keys():
        return Table(path, [], table.rows, {})
    return table


def read_tables(paths: list[str]) -> list[Table]:
    tables = []
    for path in paths:
        with blaming(path):
            tables.append(_read(path))
    with_rows = sum(bool(table.rows) for table in tables)
    if with_rows != 1 and not all(table.rows for table in tables):
        raise UsageError(
            "a study's summary names no certificates, so it needs one table of the runs; give a "
            f"second {option('table')}: the file that {option('rows')} wrote, or the study's JSON"
        )
    return tables
