"""Whether the summary of a study follows from its rows."""

import math
from collections.abc import Hashable, Iterator, Sequence

from posetdist.api.results.scores import AID_COLUMNS, COLUMNS, WITHIN_TIERS
from posetdist.api.tables.sheet import one_line
from posetdist.api.tables.values import grouped_as
from posetdist.errors import ReadError
from posetdist.service.studies.runs import own_value
from posetdist.service.verifying.rows import COVERED, Row, agrees, shown
from posetdist.service.verifying.table_files import Table

COUNTS = ("runs", "failed")
_NO_NUMBER = (None, math.inf, -math.inf)


def column_of(key: str) -> str:
    """The column of the rows that a key of the summary is about."""
    column, _, statistic = key.rpartition("_")
    return column if column and statistic in ("mean", "sd", "count") else key


def _grouping(table: Table) -> list[str]:
    """CSV does not say, but has those keys first. The class and tiers split groups anyway."""
    by = table.whole.get("by")
    if by is None:
        keys = list(table.summary[0])
        by = keys[: keys.index("measure")] if "measure" in keys else None
        by = by and [key for key in by if key not in ("class", WITHIN_TIERS)]
    if not (isinstance(by, list) and all(isinstance(key, str) for key in by)):
        raise ReadError(f"{table.name} does not say how its runs are grouped; write it again")
    return by


def _label(group: Row, by: Sequence[str]) -> Hashable:
    """The same for a value and for its cell in CSV."""
    values = (group.get(key) for key in (*by, "class"))
    own = (x if x is None else own_value(one_line(x).strip(), ",") for x in values)
    return *map(grouped_as, own), bool(group.get(WITHIN_TIERS))


def _difference(group: Row, made: Row, by: Sequence[str]) -> str | None:
    for key, value in group.items():
        if key in by or key == WITHIN_TIERS:
            continue
        is_own = column_of(key) not in (*COVERED, *COUNTS)
        # JSON holds no infinity, so the rows may lack what a mean of the user's own came from.
        mean = group.get(f"{column_of(key)}_mean", value) if key != column_of(key) else value
        if is_own and (key not in made or any(x in _NO_NUMBER for x in (value, mean))):
            continue
        if not agrees(value, made.get(key)):
            return f"{key} is {shown(value)}, but its rows give {shown(made.get(key))}"
    return None


def _failures(table: Table, runs: list[Row], skip_failed: bool) -> Iterator[tuple[str, bool, str]]:
    from posetdist.api.scoring.summaries import summarised

    by, made = _grouping(table), dict[Hashable, list[Row]]()
    for group in summarised(runs, by, skip_failed, []).summary:
        made.setdefault(_label(group, by), []).append(group)
    for number, group in enumerate(table.summary, 1):
        same = made.get(_label(group, by))
        reason = _difference(group, same.pop(0), by) if same else "no rows are left for this group"
        if reason:
            yield f"{table.name}, group {number}", False, reason


def _is_junk(key: str, value: object) -> bool:
    return (
        isinstance(value, list | dict)
        and key in (*COLUMNS, *AID_COLUMNS, "repaired")
        and key != "id"
    )


def failures(table: Table, rows: list[Row]) -> list[tuple[str, bool, str]]:
    """Where each wrong group is, its verdict, and why. No row may have been rejected."""
    runs = []
    for row in rows:
        run = {"distance": None, "true_discoveries": None} | row | {"class": str(row.get("class"))}
        if not run.get("error"):  # as in CSV, where every row has every column
            run.pop("error", None)
        if not run.get(WITHIN_TIERS):
            run.pop(WITHIN_TIERS, None)
        # An unproven row may hold anything, and `summarised` counts on numbers.
        runs.append({key: None if _is_junk(key, x) else x for key, x in run.items()})
    stated = table.whole.get("skip_failed")
    choices = (False, True) if stated is None else (bool(stated),)
    return min((list(_failures(table, runs, skip)) for skip in choices), key=len)
