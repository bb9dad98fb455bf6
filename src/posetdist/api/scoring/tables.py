"""Scores as a file, in the format that its name ends in. Users' text stays text in each."""

import json
import os
import re
from collections.abc import Callable, Iterable
from typing import Any

from posetdist.api.results.scores import (
    AID_COLUMNS,
    COLUMNS,
    HEADINGS,
    TEXT_COLUMNS,
    Scores,
    cell,
    one_line,
)
from posetdist.errors import UsageError
from posetdist.files import FilePath, check_writable, write_atomically
from posetdist.formats.tables.cells import csv_text, shield

_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$#!@:]")
_LATEX = str.maketrans(
    {c: f"\\{c}" for c in "&%$#_{}"}
    | {c: f"{{{c}}}" for c in "[]*"}  # after the \\ of the line before, they would be its options
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "|": r"\textbar{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "`": r"\textasciigrave{}",
    }
)


def _csv(scores: Scores) -> str:
    columns = scores._columns()
    lines = (
        [
            shield(one_line(value)) if isinstance(value := row.get(key), str) else value
            for key in columns
        ]
        for row in scores.rows
    )
    return csv_text([columns, *lines])


def _for_reading(
    scores: Scores, escaped: Callable[[str], str]
) -> tuple[list[bool], list[list[str]]]:
    """Whether each column is text, and the lines. Bounds appear only beside an open distance."""
    unused = {key for key in AID_COLUMNS if all(row.get(key) is None for row in scores.rows)}
    shown = {*HEADINGS, "error"} - unused
    if any("error" not in row and row["distance"] is None for row in scores.rows):
        shown |= {"lower", "upper"}
    columns = [key for key in scores._columns() if key in shown]
    headings = HEADINGS | ({"distance": "pseudo distance"} if scores.measure == "pseudo" else {})
    lines = [[escaped(cell(row, key)) for key in columns] for row in scores.rows]
    header = [headings.get(key, key) for key in columns]
    return [key in TEXT_COLUMNS for key in columns], [header, *lines]


def _markdown(scores: Scores) -> str:
    textual, (header, *lines) = _for_reading(scores, lambda text: _MARKDOWN.sub(r"\\\g<0>", text))
    rule = [":--" if text else "--:" for text in textual]
    return "".join(f"| {' | '.join(line)} |\n" for line in (header, rule, *lines))


def _latex_text(text: str) -> str:
    return re.sub(r"([-',])(?=\1)", r"\1{}", text.translate(_LATEX))  # -- would become a dash


def _latex(scores: Scores) -> str:
    """A tabular that needs no package."""
    textual, (header, *lines) = _for_reading(scores, _latex_text)
    stacked = [r"\shortstack[r]{" + x.replace(" ", r"\\") + "}" if " " in x else x for x in header]
    head, *body = (" & ".join(line) + r" \\" for line in (stacked, *lines))
    aligned = "".join("p{8cm}" if text else "r" for text in textual[1:])  # an error wraps
    begin = r"\begin{tabular}{l" + aligned + "}"
    return "\n".join([begin, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}", ""])


_WRITERS: dict[str, Callable[[Scores], str]] = {
    ".csv": _csv,
    ".md": _markdown,
    ".tex": _latex,
    ".json": lambda scores: json.dumps(scores.to_json(), indent=2) + "\n",
}


def writer_for(path: FilePath) -> Callable[[Scores], str]:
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
        writer_for(path)
    known = [*COLUMNS[2:], *AID_COLUMNS, "repaired", *own, "all"]
    for name in (x.strip() for given in columns or () for x in given.split(",")):
        if name not in known:
            raise UsageError(f"there is no column {name!r}; choose from {', '.join(known)}")


def save_table(result: Any, path: FilePath | None, columns: Iterable[str] | None = None) -> None:
    """Call it even without a path: the result keeps `columns`, for when it is printed."""
    result._chosen = tuple(columns or ())
    if path is not None:
        write_atomically(path, writer_for(path)(result))
