"""Scores in words: a table that fits a terminal."""

import unicodedata
from collections.abc import Callable
from typing import Any

from posetdist.api.results.scores import AID_COLUMNS, SHARE_COLUMNS, ScoreRow, Scores
from posetdist.graphs.classes import class_named

_WIDTH = 100
HEADINGS = {
    "id": "estimate",
    "distance": "distance",
    "normalized": "normalized",
    "true_discoveries": "true",
    "false_discoveries": "false",
    "missed": "missed",
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "shd1": "SHD1",
    "shd2": "SHD2",
    "sid": "SID",
    "parent_aid": "parent AID",
    "ancestor_aid": "ancestor AID",
    "oset_aid": "Oset AID",
    "adjacency_precision": "adjacency precision",
    "adjacency_recall": "adjacency recall",
    "arrowhead_precision": "arrowhead precision",
    "arrowhead_recall": "arrowhead recall",
}


def one_line(value: object) -> str:
    """Text with line breaks and control codes spelt out, so that it cannot upset a table."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(value))


def cell(row: ScoreRow, key: str) -> str:
    value = row.get(key)
    if value is None:
        return ""
    return f"{value:.3f}" if key in SHARE_COLUMNS else one_line(value)


def unit(scores: Scores) -> str:
    return "marks" if class_named(scores.graph_class).family == "mpdag" else "edges"


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(bool(unicodedata.combining(c)) for c in text)


def _column(rows: list[ScoreRow], key: str) -> list[str]:
    cells = [HEADINGS[key], *(cell(row, key) for row in rows)]
    width = max(map(_width, cells))
    padded = ((text, " " * (width - _width(text))) for text in cells)
    return [text + gap if key == "id" else gap + text for text, gap in padded]


def _tables(rows: list[ScoreRow]) -> list[str]:
    """The columns that do not fit go into a further table."""
    ids, keys = _column(rows, "id"), list(HEADINGS)[1:]
    tables = [ids]
    for key in keys:
        if key in AID_COLUMNS and all(row.get(key) is None for row in rows):
            continue
        column = _column(rows, key)
        too_wide = _width(tables[-1][0]) + 2 + len(column[0]) > _WIDTH
        if (too_wide or key == "adjacency_precision") and tables[-1] is not ids:
            tables.append(ids)
        tables[-1] = [f"{left}  {right}" for left, right in zip(tables[-1], column, strict=True)]
    return ["\n".join(line.rstrip() for line in table) for table in tables]


def _remark(row: ScoreRow) -> str | None:
    if "error" in row:
        return f"error: {one_line(row['error'])}"
    if row["distance"] is not None:
        return None
    most = "" if row["upper"] is None else f" and at most {row['upper']}"
    return f"the distance is at least {row['lower']}{most}"


def _scores(scores: Scores) -> str:
    measure = "model-oriented" if scores.measure == "model" else scores.measure
    title = (
        f"The {measure} distance between {class_named(scores.graph_class).title}s, "
        f"and true, false and missed discoveries in {unit(scores)}:"
    )
    scored = [row for row in scores.rows if "error" not in row]
    remarks = [f"{cell(row, 'id')}: {words}" for row in scores.rows if (words := _remark(row))]
    parts = [title, *_tables(scored)] if scored else []
    return "\n\n".join(filter(None, [*parts, "\n".join(remarks)]))


WORDS: dict[type, Callable[[Any], str]] = {Scores: _scores}
