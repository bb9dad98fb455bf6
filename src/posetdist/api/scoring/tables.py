"""Scores or a study as a file, in the format that its name ends in."""

import json
import os
from collections.abc import Callable, Iterable
from typing import Any

from posetdist.api.results.scores import WITHIN_TIERS, Scores
from posetdist.api.results.studies import Study
from posetdist.api.scoring.own_keys import COUNTS
from posetdist.api.tables.columns import named
from posetdist.api.tables.latex import as_latex
from posetdist.api.tables.sheet import as_markdown, one_line
from posetdist.api.tables.values import plain
from posetdist.errors import UsageError
from posetdist.files import FilePath, check_writable, write_atomically
from posetdist.formats.tables.cells import csv_text, shield


def _csv_columns(result: Scores | Study) -> list[str]:
    """All, unless some were chosen. Those that say how to read the others always stay."""
    if isinstance(result, Study):
        keys = list(dict.fromkeys(key for group in result.summary for key in group))
        chosen = [f"{key}_{x}" for key in result._chosen for x in ("mean", "sd", "count")]
        wanted = [*result.by, "class", WITHIN_TIERS, "measure", *COUNTS, *chosen]
    else:
        keys = result._columns()
        wanted = ["id", "measure", *result._chosen, "error", "repaired", WITHIN_TIERS]
    if not result._chosen or "all" in result._chosen:
        return keys
    return [key for key in dict.fromkeys(wanted) if key in keys]


def _csv(result: Scores | Study) -> str:
    def safe(value: object) -> object:
        value = plain(value)
        return shield(one_line(value)) if isinstance(value, str | list | dict) else value

    columns = _csv_columns(result)
    rows = result.summary if isinstance(result, Study) else result.rows
    lines: list[list[Any]] = [columns, *([row.get(key) for key in columns] for row in rows)]
    return csv_text([list(map(safe, line)) for line in lines])


_WRITERS: dict[str, Callable[[Scores | Study], str]] = {
    ".csv": _csv,
    ".md": lambda result: as_markdown(*result._sheets()),
    ".tex": lambda result: as_latex(*result._sheets()),
    ".json": lambda result: json.dumps(result.to_json(), indent=2) + "\n",
}


def _writer_for(path: FilePath) -> Callable[[Scores | Study], str]:
    ending = os.path.splitext(path)[1].lower()
    ending = {".markdown": ".md", ".latex": ".tex"}.get(ending, ending)
    if ending not in _WRITERS:
        raise UsageError(
            f"cannot tell the table format of {os.fspath(path)}; end it in {', '.join(_WRITERS)}"
        )
    check_writable(path)
    return _WRITERS[ending]


def check_table(
    path: FilePath | None, columns: Iterable[str] | None = None, own: Iterable[str] = ()
) -> None:
    """For use before the work starts. `own` are the user's keys, which may be columns too."""
    if path is not None:
        _writer_for(path)
    named(columns, own)


def save_table(
    result: Scores | Study, path: FilePath | None, columns: Iterable[str] | None = None
) -> None:
    """Call it even without a path: the result keeps `columns`, for when it is printed."""
    if columns:
        keys = dict.fromkeys(key for row in result.rows for key in row)
        result._chosen = named(columns, [*keys, *COUNTS])
    if path is not None:
        write_atomically(path, _writer_for(path)(result))
