"""The options that name keys of the runs. Not every run need have every key."""

import os
from collections.abc import Iterable, Sequence

from posetdist.api.reading import cautions
from posetdist.api.scoring.own_keys import own_keys
from posetdist.api.tables.columns import named
from posetdist.errors import UsageError, suggestion
from posetdist.service.studies.runs import each_run
from posetdist.spelling import argument

By = str | Sequence[str] | None


def _asked(by: By, known: list[str]) -> list[str]:
    """One text may list several."""
    found = []
    for given in map(str, [by] if isinstance(by, str) else by or ()):
        found += [given] if given in known else [key.strip() for key in given.split(",")]
    return list(dict.fromkeys(found))


def grouping(by: By, keys: Iterable[str]) -> list[str]:
    """The keys of `by`, each of which must be among the runs' own `keys`."""
    known = [*keys, "class"]
    for key in (asked := _asked(by, known)):
        if key not in known:
            remedy = suggestion(key, known) or f"choose from {', '.join(known[:20])}"
            raise UsageError(f"{argument('by')} names {key!r}, which is no run's own key; {remedy}")
    return asked


def _can_be_read_twice(runs: object) -> bool:
    if isinstance(runs, str | os.PathLike):
        return os.path.isfile(runs)
    return isinstance(runs, list | tuple) or hasattr(runs, "columns")


def check_early(runs: object, first: list[str], by: By, columns: Iterable[str] | None) -> None:
    """By the keys of the `first` run, since the others may take hours to make or to read."""
    try:
        grouping(by, first)
        named(columns, first)
        return
    except UsageError as error:
        doubt = str(error)
    if _can_be_read_twice(runs):
        keys = dict.fromkeys(key for run in each_run(runs) for key in own_keys(run))
        grouping(by, keys)
        named(columns, keys)
        return
    asked = _asked(by, [*first, "class"])
    unused = [key for key in first if key not in asked]
    for key in asked:
        if key not in (*first, "class") and (guess := suggestion(key, unused)):
            raise UsageError(
                f"{argument('by')} names {key!r}, which the first run lacks; {guess} If only "
                "later runs have that key, give it to the first too, with an empty value"
            )
    cautions.warn(f"unless a later run has more keys than the first, the study will fail: {doubt}")
