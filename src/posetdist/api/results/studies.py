"""What `study` returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

from posetdist.api.results.base import Tabular
from posetdist.api.results.scores import SHARE_COLUMNS, WITHIN_TIERS, ScoreRow, all_within_tiers
from posetdist.api.tables.columns import HEADINGS, distance_words, error_lines, heading, shown
from posetdist.api.tables.sheet import (
    MARK,
    NOTHING,
    PAD,
    Column,
    Sheet,
    as_text,
    one_line,
    shortened,
)
from posetdist.api.tables.values import plain
from posetdist.graphs.declarations import ClassName, Measure
from posetdist.graphs.text import counted
from posetdist.spelling import option

_USUAL = ("distance", "precision", "recall")
_COUNTS = ("runs", "repaired", "failed")


@dataclass(eq=False)
class Study(Tabular):
    """What `study` returns.

    Attributes
    ----------
    graph_class
        The class of graphs, or None if the runs have several. Its JSON key is `class`.
    measure
        Which paths were counted, or None if that differs between runs.
    by
        The keys that make the groups. `class` is added where a group would mix classes.
    rows
        A dict for each run, in order: its own keys, its `class`, and the keys of a row of `score`.
    summary
        A dict for each group, in order of first mention: the `by` keys, `class` and `measure`; the
        counts `runs`, `repaired` and `failed`; and for each numeric column X, `X_mean`, `X_sd` and
        `X_count`, the number of runs in that mean.
    skip_failed
        Whether a group with a failed run has the means of its other runs, or none.
    notes
        What was assumed or left out on the way.

    Examples
    --------
    >>> from posetdist import study
    >>> study([{"truth": "x -- y", "estimate": "x; y"}]).summary[0]["recall_mean"]
    0.0
    """

    graph_class: ClassName | None
    measure: Measure | None
    by: list[str]
    rows: list[ScoreRow]
    summary: list[dict[str, Any]]
    skip_failed: bool
    notes: list[str]

    _chosen = cast("tuple[str, ...]", ())  # the columns that were asked for; it is no field
    _keys = ("class", "measure", "by", "rows", "summary", "skip_failed", "notes")
    _keys_if_set = (WITHIN_TIERS,)

    def __str__(self) -> str:
        return as_text(*self._sheets())

    def _sheets(self) -> list[Sheet]:
        return [_sheet(self)]

    def to_json(self) -> dict[str, Any]:
        """The result as plain values.

        Returns
        -------
        dict
            The object that `--json` prints. Of the runs' own values, NumPy's become Python's, NaN
            and infinities become None, and whatever else JSON lacks becomes text.

        Examples
        --------
        >>> from posetdist import Study
        >>> Study("dag", "model", [], [{"alpha": float("nan")}], [], False, []).to_json()["rows"]
        [{'alpha': None}]
        """
        return {key: plain(getattr(self, key)) for key in self._json_keys()}

    @property
    def within_tiers(self) -> bool:
        """Whether tiers narrow the class for every run that was scored. It is a JSON key if so."""
        return all_within_tiers(self.rows)

    @property
    def undecided(self) -> int:
        """The number of rows whose distance or discoveries are not proven."""
        scored = (row for row in self.rows if "error" not in row)
        return sum(None in (row["distance"], row["true_discoveries"]) for row in scored)


def _means(groups: Sequence[dict[str, Any]], key: str) -> list[str]:
    """A column has one number of decimals. That of a user's key depends on its size."""
    pairs = [(group.get(f"{key}_mean"), group.get(f"{key}_sd")) for group in groups]
    sizes = [abs(x) for pair in pairs for x in pair if x and math.isfinite(x)]
    largest = max(sizes, default=1)
    if key in HEADINGS:
        form = ".2f" if key in SHARE_COLUMNS or largest < 10 else ".1f"
    elif 1e-3 <= largest < 1e7:
        form = f".{max(0, 2 - math.floor(math.log10(largest)))}f"
    else:
        form = ".2e"
    longest = max((len(f"{sd:{form}}") for _, sd in pairs if sd is not None), default=0)

    def cell(mean: float | None, sd: float | None) -> str:
        if mean is None:
            return NOTHING
        if not longest:
            return f"{mean:{form}}"
        spread = NOTHING if sd is None else f"{sd:{form}}"
        return f"{mean:{form}} ± {spread.ljust(longest, PAD)}"

    return [cell(*pair) for pair in pairs]


def _left_out(study: Study, key: str) -> list[int]:
    """Apart from the failed runs, which have their own column."""
    return [
        0
        if group["failed"] and not study.skip_failed
        else group["runs"] - group["failed"] - group.get(f"{key}_count", 0)
        for group in study.summary
    ]


def group_keys(study: Study) -> list[str]:
    """Means of different classes must not pass for the same measure."""
    mixed = len({group["class"] for group in study.summary} - {None}) > 1
    tiered = any(group.get(WITHIN_TIERS) for group in study.summary) and not study.within_tiers
    return list(dict.fromkeys([*study.by, *["class"] * mixed, *[WITHIN_TIERS] * tiered]))


def label(value: object) -> str:
    return NOTHING if value is None else one_line(value)


def _study_legend(study: Study, left_out: bool) -> list[str]:
    groups, legend = study.summary, []
    if any(group["runs"] > 1 for group in groups):
        legend.append("Cells are the mean ± the standard deviation over runs.")
    if study.measure is None:
        pseudo = dict.fromkeys(x["class"] for x in groups if x["measure"] == "pseudo")
        legend += [f"Under {name} the distance is the pseudo distance." for name in pseudo]
    if any(group["failed"] for group in groups):
        legend.append(
            f"{MARK} The means of this group leave out its failed runs."
            if study.skip_failed
            else "A group with a failed run has no means."
        )
    if left_out:
        legend.append(
            "Left out: runs not in the mean to the left, as their value is undefined or not proven."
        )
    return legend


def _sheet(study: Study) -> Sheet:
    groups = study.summary
    labels = [
        Column(one_line(key), [label(group[key]) for group in groups]) for key in group_keys(study)
    ] or [Column("group", ["all"] * len(groups))]
    for number, group in enumerate(groups):
        labels[0].cells[number] += MARK * bool(study.skip_failed and group["failed"])
    averaged = [
        key.removesuffix("_count")
        for key in (groups[0] if groups else ())
        if key.endswith("_count") and key not in study.by
    ]
    values = [Column(key, [str(group[key]) for group in groups]) for key in _COUNTS]
    details = []
    for key in shown(
        study._chosen, _USUAL, study.rows, [key for key in averaged if key not in HEADINGS]
    ):
        if key in (*_COUNTS, *study.by):
            continue
        if key not in averaged:
            details.append(f"The column {one_line(key)} has no mean, as it does not hold numbers.")
            continue
        values.append(Column(heading(key, study.measure), _means(groups, key)))
        if any(counts := _left_out(study, key)):
            values.append(Column("left out", list(map(str, counts)), attached=True))
    if not study.skip_failed and any(group["failed"] for group in groups):
        details.append(f"{option('skip_failed', True)} gives the means of the other runs.")

    def run(row: ScoreRow) -> str:
        number = one_line(row["id"])
        group = ", ".join(shortened(label(row.get(key)), 40) for key in study.by)
        return f"run {number} ({group})" if group else f"run {number}"

    details += error_lines((run(row), row) for row in study.rows if "error" in row)
    distance = distance_words(study.graph_class, study.measure, study.within_tiers)
    title = f"Scores of {counted(len(study.rows), 'run')}, by {distance}"
    legend = _study_legend(study, any(column.attached for column in values))
    return Sheet(title, labels, values, legend, details)
