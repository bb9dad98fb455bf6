"""From the rows of a study to its means. No run is left out of a mean without a count."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

from posetdist.api.results.scores import (
    AID_COLUMNS,
    COLUMNS,
    TEXT_COLUMNS,
    WITHIN_TIERS,
    ScoreRow,
    all_within_tiers,
)
from posetdist.api.results.studies import Study
from posetdist.api.tables.values import grouped_as, is_missing, is_number
from posetdist.graphs.classes import class_named
from posetdist.graphs.classes.base import unit_measure
from posetdist.graphs.declarations import DECLARATIONS

_SCORES = tuple(dict.fromkeys(key for key in (*COLUMNS, "repaired") if key not in TEXT_COLUMNS))
_DISCOVERIES = ("true_discoveries", "false_discoveries", "missed", "precision", "recall", "f1")


def has_failed(row: ScoreRow) -> bool:
    return "error" in row or row["distance"] is None


def _classes(rows: Sequence[ScoreRow]) -> list[Any]:
    """A run that names no real class has failed, and has no part in this."""
    return list(dict.fromkeys(row["class"] for row in rows if row["class"] in DECLARATIONS))


def _groups(rows: Sequence[ScoreRow], by: Sequence[str]) -> list[list[ScoreRow]]:
    groups: dict[Hashable, list[ScoreRow]] = {}
    for row in rows:
        groups.setdefault(tuple(grouped_as(row.get(key)) for key in by), []).append(row)
    return list(groups.values())


def _numeric_columns(rows: Sequence[ScoreRow], by: Sequence[str]) -> list[str]:
    present = dict.fromkeys(key for row in rows for key in row)
    ours = [*_SCORES, *(key for key in AID_COLUMNS if key in present)]
    own = []
    for key in present:
        if key not in (*ours, *by, "id", WITHIN_TIERS):
            values = [row[key] for row in rows if not is_missing(row.get(key))]
            if values and all(map(is_number, values)):
                own.append(key)
    return [*ours, *own]


def _mean_and_sd(values: Sequence[Any]) -> tuple[float | None, float | None]:
    try:
        numbers = list(map(float, values))
        mean = math.fsum(numbers) / len(numbers)
        squares = math.fsum((x - mean) ** 2 for x in numbers)
    except (ArithmeticError, ValueError):  # there are none, or a user's own are beyond a float
        return None, None
    if len(numbers) < 2 or math.isinf(mean):
        return mean, None
    return mean, math.sqrt(squares / (len(numbers) - 1))


def _summary(
    group: list[ScoreRow], by: Sequence[str], columns: Sequence[str], skip_failed: bool
) -> dict[str, Any]:
    good = [row for row in group if not has_failed(row)]
    name = next(iter(_classes(group)), None)
    line = {key: None if is_missing(x := group[0].get(key)) else x for key in by}
    line.setdefault("class", name)
    line |= {
        "measure": name and unit_measure(class_named(name)),
        "runs": len(group),
        "repaired": sum(bool(row.get("repaired")) for row in group),
        "failed": len(group) - len(good),
    }
    # Hard runs are the ones that stay unproven, so a mean of the others would be biased.
    unproven = any(row["true_discoveries"] is None for row in good)
    for key in columns:
        withheld = not skip_failed and (line["failed"] or (unproven and key in _DISCOVERIES))
        values = [] if withheld else [x for row in good if not is_missing(x := row.get(key))]
        for statistic, value in zip(
            ("mean", "sd", "count"), (*_mean_and_sd(values), len(values)), strict=True
        ):
            line.setdefault(f"{key}_{statistic}", value)  # a key of `by` may have that name
    return line


def _mixes_tiers(rows: list[ScoreRow]) -> bool:
    return any(WITHIN_TIERS in row for row in rows) and not all_within_tiers(rows)


def summarised(
    rows: list[ScoreRow], by: Sequence[str], skip_failed: bool, notes: list[str]
) -> Study:
    """Each row has its "class"."""
    groups, classes = _groups(rows, by), _classes(rows)
    if any(len(_classes(group)) > 1 for group in groups):
        by = [*by, "class"]
        groups = _groups(rows, by)
        notes = [*notes, "the groups are also split by class, as distances differ between classes"]
    if any(_mixes_tiers(group) for group in groups):
        by = [*by, WITHIN_TIERS]
        groups = _groups(rows, by)
        notes = [*notes, "the runs within tiers are grouped apart, as their class is another"]
    columns = _numeric_columns(rows, by)
    measures = {unit_measure(class_named(name)) for name in classes}
    summary = [_summary(group, by, columns, skip_failed) for group in groups]
    if any(WITHIN_TIERS in row for row in rows):
        for line, group in zip(summary, groups, strict=True):
            line[WITHIN_TIERS] = all_within_tiers(group)
    return Study(
        classes[0] if len(classes) == 1 else None,
        measures.pop() if len(measures) == 1 else None,
        list(by),
        rows,
        summary,
        skip_failed,
        notes,
    )
