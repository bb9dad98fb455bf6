"""A worker's side: it runs a chunk, which is a few tasks with all that they need."""

import time
from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any, Protocol

from posetdist.api.reading import cautions
from posetdist.errors import Error
from posetdist.spelling import argument, speaking_to

Task = dict[str, Any]  # JSON; its "documents", if any, are the numbers of those that it reads
Chunk = dict[str, Any]
Documents = Callable[[int], str]
CHUNK_SECONDS = 0.3  # after this, what is left of a chunk goes back
TASK_SECONDS = 0.2  # after this, a task that shares its chunk goes back, to be sent by itself


class Start(Protocol):
    """Called once a chunk. It returns the function from a task to its result, which is JSON.

    That function calls `watch` often, as the `progress` of whatever it runs, and lets `Slow`
    pass. A task may be begun more than once, so it should change nothing.
    """

    def __call__(
        self, settings: Any, document: Documents, watch: Callable[[str], None], /
    ) -> Callable[[Task], Any]: ...


class Slow(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    """Raised by `watch`, to give up a task that will run elsewhere or is no longer wanted."""


def _failure(error: Exception, noun: str) -> str:
    if isinstance(error, Error):
        return str(error)
    if isinstance(error, MemoryError):
        return f"its worker ran out of memory; try fewer {argument('jobs')}"
    return f"posetdist failed on this {noun} ({error!r}); please report it"


def run_chunk(chunk: Chunk, unwanted: Callable[[], bool] = lambda: False) -> dict[str, Any]:
    """The `outcomes` of the first few tasks, and whether the next one proved `slow`.

    An outcome is a result and None, or None and why there is no result.
    """
    tasks, documents = chunk["tasks"], chunk["documents"]
    outcomes: list[tuple[Any, str | None]] = []
    started = task_started = time.monotonic()

    def watch(_: str = "") -> None:
        if time.monotonic() - task_started > TASK_SECONDS and (len(tasks) > 1 or unwanted()):
            raise Slow

    run, slow = None, False
    with speaking_to(chunk["audience"]), cautions.silenced():
        for task in tasks:
            try:
                run = run or resolve_name(chunk["start"])(
                    chunk["settings"], lambda number: documents[str(number)], watch
                )
                task_started = time.monotonic()
                outcomes.append((run(task), None))
            except Slow:
                slow = True
                break
            except Exception as error:  # a fault on one task must not cost the others
                outcomes.append((None, _failure(error, chunk["noun"])))
            if time.monotonic() - started > CHUNK_SECONDS:
                break
    return {"outcomes": outcomes, "slow": slow, "seconds": time.monotonic() - started}
