"""What `score` returns."""

from dataclasses import dataclass
from typing import Any, cast

from posetdist.api.results.base import Tabular
from posetdist.api.tables.columns import distance_words, error_lines, heading, shown, unit
from posetdist.api.tables.sheet import MARK, NOTHING, Column, Sheet, as_text, one_line
from posetdist.errors import UsageError, installing
from posetdist.graphs.declarations import ClassName, Measure

ScoreRow = dict[str, Any]

COLUMNS = (
    "id", "measure", "distance", "lower", "upper", "normalized",
    "true_discoveries", "false_discoveries", "missed", "precision", "recall", "f1", "shd1", "shd2",
    "adjacency_precision", "adjacency_recall", "arrowhead_precision", "arrowhead_recall",
)  # fmt: skip
AID_COLUMNS = ("sid", "parent_aid", "ancestor_aid", "oset_aid")
WITHIN_TIERS = "within_tiers"  # true in a row whose class tiers narrow, and absent from others
_PROOF_COLUMNS = ("distance_certificate", "discoveries_certificate")
TEXT_COLUMNS = frozenset(("id", "measure", "error", WITHIN_TIERS, *_PROOF_COLUMNS))
SHARE_COLUMNS = frozenset(
    key for key in COLUMNS if key.endswith(("normalized", "precision", "recall", "f1"))
)
_USUAL = ("distance", "false_discoveries", "missed", "precision", "recall", "f1", "shd1")


def all_within_tiers(rows: list[ScoreRow]) -> bool:
    return {WITHIN_TIERS in row for row in rows if "error" not in row} == {True}


@dataclass(eq=False)
class Scores(Tabular):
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

    _chosen = cast("tuple[str, ...]", ())  # the columns that were asked for; it is no field
    _keys = ("class", "measure", "rows", "notes")
    _keys_if_set = (WITHIN_TIERS,)

    def __str__(self) -> str:
        return as_text(*self._sheets())

    def _sheets(self) -> list[Sheet]:
        return [_sheet(self)]

    @property
    def undecided(self) -> int:
        """The number of rows whose distance or discoveries are not proven."""
        scored = (row for row in self.rows if "error" not in row)
        return sum(None in (row["distance"], row["true_discoveries"]) for row in scored)

    @property
    def within_tiers(self) -> bool:
        """Whether tiers narrow the class for every row that was scored. It is a JSON key if so."""
        return all_within_tiers(self.rows)

    def _columns(self) -> list[str]:
        """With the SID beside the SHDs."""
        present = {key for row in self.rows for key in row}
        aid, last = (
            [key for key in keys if key in present]
            for keys in (AID_COLUMNS, (*_PROOF_COLUMNS, "error", "repaired", WITHIN_TIERS))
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


def _cell(row: ScoreRow, key: str) -> str:
    value = row.get(key)
    if value is None:
        return NOTHING
    return f"{value:.3f}" if key in SHARE_COLUMNS else str(value)


def _sheet(scores: Scores) -> Sheet:
    rows, keys, legend = scores.rows, shown(scores._chosen, _USUAL, scores.rows), []
    if any("error" in row for row in rows):
        legend.append(f"{MARK} This estimate could not be scored.")
    if "distance" in keys and any("error" not in x and x["distance"] is None for x in rows):
        after = keys.index("distance") + 1
        keys[after:after] = [key for key in ("lower", "upper") if key not in keys]
        legend.append("A distance that is not proven is at least lower and at most upper.")
    if any(row.get("repaired") for row in rows):
        keys += [] if "repaired" in keys else ["repaired"]
        legend.append("Repaired: the SHD1 by which an invalid estimate was moved before scoring.")
    names = [one_line(row["id"]) for row in rows]
    marked = [name + MARK * ("error" in row) for name, row in zip(names, rows, strict=True)]
    return Sheet(
        f"Scores by {distance_words(scores.graph_class, scores.measure, scores.within_tiers)}, "
        f"with discoveries in {unit(scores.graph_class)}",
        [Column("estimate", marked)],
        [Column(heading(key, scores.measure), [_cell(row, key) for row in rows]) for key in keys],
        legend,
        error_lines((f"estimate {name}", row) for name, row in zip(names, rows, strict=True)),
    )
