"""Keeps a stored row from passing for one of another measure, or of another repair."""

import json
from collections.abc import Iterator
from contextlib import suppress

from posetdist.errors import UsageError
from posetdist.graphs.declarations import DECLARATIONS, Measure, declaration_of
from posetdist.service.batch.editions import MPDAG_REPAIRS
from posetdist.service.batch.tasks import Task


def _marked(task: Task, usual: Measure) -> Task:
    if "line" in task.payload:
        with suppress(UsageError):  # no class, or an unknown one, which the row will report
            own = declaration_of(json.loads(task.payload["line"]).get("class")).measures[0]
            if own != usual:
                return task._replace(content=f"{own} {task.content}")
    return task


def marking_mpdag_repairs(tasks: Iterator[Task], usual: str) -> Iterator[Task]:
    """For a batch that repairs. `usual` is the family of the pairs that name no class."""
    for task in tasks:
        family = usual
        if "line" in task.payload:
            with suppress(UsageError):
                family = declaration_of(json.loads(task.payload["line"]).get("class")).family
        yield task._replace(content=MPDAG_REPAIRS + task.content) if family == "mpdag" else task


def marking_other_defaults(tasks: Iterator[Task], usual: Measure) -> Iterator[Task]:
    """A batch without a measure has that of its class, `usual`, in its fingerprints.

    A pair that names a class with another default gets that one, so its fingerprint must differ.
    """
    if all(declaration.measures[0] == usual for declaration in DECLARATIONS.values()):
        return tasks
    return (_marked(task, usual) for task in tasks)
