"""What `score` returns."""

import unicodedata
from dataclasses import dataclass
from typing import Any

from posetdist.api.results.base import Result
from posetdist.errors import UsageError, installing
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import ClassName, Measure

ScoreRow = dict[str, Any]

COLUMNS = (
    "id", "measure", "distance", "lower", "upper", "normalized",
    "true_discoveries", "false_discoveries", "missed", "precision", "recall", "f1", "shd1", "shd2",
    "adjacency_precision", "adjacency_recall", "arrowhead_precision", "arrowhead_recall",
)  # fmt: skip
AID_COLUMNS = ("sid", "parent_aid", "ancestor_aid", "oset_aid")
_PROOF_COLUMNS = ("distance_certificate", "discoveries_certificate")
TEXT_COLUMNS = frozenset(("id", "measure", "error", *_PROOF_COLUMNS))
SHARE_COLUMNS = frozenset(
    key for key in COLUMNS if key.endswith(("normalized", "precision", "recall", "f1"))
)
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


@dataclass(eq=False)
class Scores(Result):
    """What `score` returns.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    measure
        Which paths were counted.
    rows
        A dict for each estimate, in the order given: its `id`, `distance`, `true_discoveries`,
        `false_discoveries`, `missed`, `precision`, `recall` and other scores, or an `error`.
    notes
        What was assumed or left out on the way.

    Examples
    --------
    >>> from posetdist import score
    >>> [row["missed"] for row in score("x -- y", ["x -- y", "x; y"]).rows]
    [0, 1]
    """

    graph_class: ClassName
    measure: Measure
    rows: list[ScoreRow]
    notes: list[str]

    _keys = ("class", "measure", "rows", "notes")

    def __str__(self) -> str:
        measure = "model-oriented" if self.measure == "model" else self.measure
        title = (
            f"The {measure} distance between {class_named(self.graph_class).title}s, "
            f"and true, false and missed discoveries in {unit(self)}:"
        )
        scored = [row for row in self.rows if "error" not in row]
        remarks = [f"{cell(row, 'id')}: {words}" for row in self.rows if (words := _remark(row))]
        parts = [title, *_tables(scored)] if scored else []
        return "\n\n".join(filter(None, [*parts, "\n".join(remarks)]))

    @property
    def undecided(self) -> int:
        """The number of rows whose distance or discoveries are not proven."""
        scored = (row for row in self.rows if "error" not in row)
        return sum(None in (row["distance"], row["true_discoveries"]) for row in scored)

    def _columns(self) -> list[str]:
        """With the SID beside the SHDs."""
        present = {key for row in self.rows for key in row}
        aid, last = (
            [key for key in keys if key in present]
            for keys in (AID_COLUMNS, (*_PROOF_COLUMNS, "error", "repaired"))
        )
        place = COLUMNS.index("shd2") + 1
        return [*COLUMNS[:place], *aid, *COLUMNS[place:], *last]

    def to_pandas(self) -> Any:
        """The rows as a table.

        Returns
        -------
        pandas.DataFrame
            A line for each estimate. Counts stay whole numbers where some are empty.

        Raises
        ------
        UsageError
            pandas is not installed.

        Examples
        --------
        >>> from posetdist import score
        >>> score("x -- y", ["x; y"]).to_pandas()["distance"].tolist()
        [1]
        """
        try:
            import pandas
        except ImportError:
            raise UsageError(f"to_pandas() needs pandas; run: {installing('pandas')}") from None
        columns = self._columns()
        numbers = (key for key in columns if key not in TEXT_COLUMNS)
        types = {key: "float64" if key in SHARE_COLUMNS else "Int64" for key in numbers}
        return pandas.DataFrame(self.rows, columns=columns).astype(types)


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
