"""Which columns a table of scores or of a study shows, and what stands in their cells."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from posetdist.api.results.scores import AID_COLUMNS, SHARE_COLUMNS, ScoreRow, Scores
from posetdist.api.results.studies import Study
from posetdist.api.tables.sheet import MARK, NOTHING, PAD, Column, Sheet, one_line, shortened
from posetdist.errors import UsageError
from posetdist.graphs.classes import class_named
from posetdist.graphs.text import counted
from posetdist.spelling import option

_HEADINGS = {
    "distance": "distance",
    "lower": "lower",
    "upper": "upper",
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
    "repaired": "repaired",
}
_KEYS = {name.lower(): key for key, heading in _HEADINGS.items() for name in (key, heading)}
_OF_SCORES = ("distance", "false_discoveries", "missed", "precision", "recall", "f1", "shd1")
_OF_STUDY = ("distance", "precision", "recall")
_COUNTS = ("runs", "repaired", "failed")
_MOST_ERRORS = 10


def named(columns: Iterable[str] | None, own: Iterable[str] = ()) -> tuple[str, ...]:
    """The keys of the columns that the user named, by key or by heading."""
    own, keys = list(own), []
    for given in [columns] if isinstance(columns, str) else columns or ():
        for name in [given] if given in own else map(str.strip, str(given).split(",")):
            key = name if name in (*own, "all") else _KEYS.get(name.lower())
            if key is None:
                known = ", ".join(map(one_line, dict.fromkeys([*_HEADINGS, *own, "all"])))
                raise UsageError(f"there is no column {name!r}; choose from {known}")
            keys.append(key)
    return tuple(dict.fromkeys(keys))


def unit(graph_class: str) -> str:
    return "marks" if class_named(graph_class).family == "mpdag" else "edges"


def heading(key: str, measure: str | None) -> str:
    if key == "distance" and measure not in (None, "model"):
        return f"{measure} distance"
    return _HEADINGS.get(key) or one_line(key)


def _shown(result: Scores | Study, usual: Sequence[str], own: Iterable[str] = ()) -> list[str]:
    aids = [key for key in AID_COLUMNS if any(row.get(key) is not None for row in result.rows)]
    if "all" in result._chosen:
        unused = {"lower", "upper", "repaired", *AID_COLUMNS} - {*aids, *result._chosen}
        return [*(key for key in _HEADINGS if key not in unused), *own]
    return list(result._chosen or (*usual, *aids))


def _distance(result: Scores | Study) -> str:
    if result.graph_class is None:
        return "the distance in each class"
    measure = "model-oriented" if result.measure == "model" else result.measure
    return f"the {measure} distance between {class_named(result.graph_class).title}s"


def _errors(named_rows: Iterable[tuple[str, ScoreRow]]) -> list[str]:
    errors = [
        f"Error in {name}: {one_line(row['error'])}" for name, row in named_rows if "error" in row
    ]
    if len(errors) <= _MOST_ERRORS:
        return errors
    rest = counted(len(errors) - _MOST_ERRORS, "more error")
    return [*errors[:_MOST_ERRORS], f"The rows hold {rest}."]


def _cell(row: ScoreRow, key: str) -> str:
    value = row.get(key)
    if value is None:
        return NOTHING
    return f"{value:.3f}" if key in SHARE_COLUMNS else str(value)


def _of_scores(scores: Scores) -> Sheet:
    rows, keys, legend = scores.rows, _shown(scores, _OF_SCORES), []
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
        f"Scores by {_distance(scores)}, with discoveries in {unit(scores.graph_class)}",
        [Column("estimate", marked)],
        [Column(heading(key, scores.measure), [_cell(row, key) for row in rows]) for key in keys],
        legend,
        _errors((f"estimate {name}", row) for name, row in zip(names, rows, strict=True)),
    )


def _means(groups: Sequence[dict[str, Any]], key: str) -> list[str]:
    """A column has one number of decimals. That of a user's key depends on its size."""
    pairs = [(group.get(f"{key}_mean"), group.get(f"{key}_sd")) for group in groups]
    sizes = [abs(x) for pair in pairs for x in pair if x and math.isfinite(x)]
    largest = max(sizes, default=1)
    if key in _HEADINGS:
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
    return [*study.by, *(["class"] if mixed and "class" not in study.by else [])]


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


def _of_study(study: Study) -> Sheet:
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
    for key in _shown(study, _OF_STUDY, [key for key in averaged if key not in _HEADINGS]):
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

    def run(number: int, row: ScoreRow) -> str:
        group = ", ".join(shortened(label(row.get(key)), 40) for key in study.by)
        return f"run {number} ({group})" if group else f"run {number}"

    details += _errors((run(i, row), row) for i, row in enumerate(study.rows) if "error" in row)
    title = f"Scores of {counted(len(study.rows), 'run')}, by {_distance(study)}"
    legend = _study_legend(study, any(column.attached for column in values))
    return Sheet(title, labels, values, legend, details)


def sheet_of(result: Scores | Study) -> Sheet:
    return _of_study(result) if isinstance(result, Study) else _of_scores(result)
