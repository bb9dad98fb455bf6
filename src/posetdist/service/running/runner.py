"""`Runner`: hands tasks to workers in chunks, and gives back their results as they come.

Chunks grow until one takes about 50 ms. A slow task is taken out of its chunk and starts again by
itself, with its whole time limit, so that the others need not wait. If a worker dies, each task of
its chunk runs by itself, and one that then kills its worker twice has failed.
"""

import math
import time
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple

from posetdist.service.running.chunks import Chunk, Documents, Slow, Start, Task, run_chunk
from posetdist.service.running.cluster import ClusterWorkers
from posetdist.service.workers import WorkerLost, WorkerPool, available_cores
from posetdist.solver.clock import Progress
from posetdist.spelling import argument, audience

_ALONE_SECONDS = 1.0  # less work than this does not repay starting workers
_CHUNK_SECONDS = 0.05
_MOST_TASKS = 512
_MOST_CHARACTERS = 1 << 20


class Work(NamedTuple):
    """What all the tasks of a run share."""

    start: str  # a `Start`, as "module:name", so that only workers need load it
    settings: Any  # JSON
    noun: str  # what messages call a task
    document: Documents = str  # the text of a document, which is sent once a chunk


class Failed(NamedTuple):
    """Stands for the result of a task that raised on a worker, or whose worker died twice."""

    message: str


Done = list[tuple[Task, Any]]  # each with its result, or a `Failed`


class _Backlog:
    """The tasks that no worker has. Those that came back go out first."""

    def __init__(self, work: Work, tasks: Iterable[Task]) -> None:
        self._work, self._fresh = work, iter(tasks)
        # Slow, or lost with a worker. Each says whether a worker died with only this task.
        self.alone: deque[tuple[Task, bool]] = deque()
        self.returned: deque[Task] = deque()

    def take(self) -> Task | None:
        return self.returned.popleft() if self.returned else next(self._fresh, None)

    def has_more(self) -> bool:
        if (task := self.take()) is not None:
            self.returned.appendleft(task)
        return task is not None

    def chunk(self, size: int) -> tuple[Chunk, bool]:
        """It has no tasks if none is left. The flag is that of a task from `alone`."""
        work, suspect, characters = self._work, False, 0
        if self.alone:
            first, suspect = self.alone.popleft()
            self.returned.appendleft(first)
            size = 1
        tasks: list[Task] = []
        documents: dict[str, str] = {}
        while (task := self.take()) is not None:
            tasks.append(task)
            characters += len(repr(task))
            for number in task.get("documents", ()):
                if (key := str(number)) not in documents:
                    documents[key] = work.document(number)
                    characters += len(documents[key])
            if len(tasks) >= size or characters > _MOST_CHARACTERS:
                break
        shared = {"start": work.start, "settings": work.settings, "noun": work.noun}
        return shared | {"audience": audience(), "tasks": tasks, "documents": documents}, suspect


class LocalWorkers:
    def __init__(self, jobs: int) -> None:
        self._jobs, self._pool = jobs, WorkerPool(jobs)

    def warm_up(self, function: str, *arguments: Any) -> None:
        module, name = function.split(":")
        for _ in range(self._jobs):
            self._pool.submit_named(module, name, *arguments)

    def capacity(self) -> int:
        return self._jobs

    def submit(self, chunk: Chunk) -> Future[Any]:
        return self._pool.submit(run_chunk, chunk)

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def cancel(self, future: Future[Any]) -> None:
        self._pool.cancel(future)

    def close(self) -> None:
        self._pool.close()


def _why_lost(error: WorkerLost) -> str:
    """Memory is a guess only after SIGKILL, which the system sends when it has none left."""
    if error.out_of_memory or error.killed:
        guess = "" if error.out_of_memory else ", perhaps out of memory"
        remedy = f"try a {argument('time_limit')} or fewer {argument('jobs')}"
        return f"its worker {error}{guess}; {remedy}"
    return f"its worker {error}"


class Runner:
    """Serves one run after another on the same workers, until it is closed.

    Local workers start when there is work for them. `resumes` is for the cluster's messages: it
    says that the caller keeps its rows, and carries on from them when run again.
    """

    def __init__(
        self, jobs: int | None = None, scheduler: str | None = None, *, resumes: bool = False
    ) -> None:
        jobs = jobs or available_cores()
        self._workers = ClusterWorkers(scheduler, resumes) if scheduler else LocalWorkers(jobs)
        # How long tasks may still run in this process, over all runs.
        self._patience = -math.inf if scheduler else math.inf if jobs == 1 else _ALONE_SECONDS

    def warm_up(self, function: str, *arguments: Any) -> None:
        """Starts the local workers with a call of "module:name", while the tasks are planned."""
        if isinstance(self._workers, LocalWorkers):
            self._workers.warm_up(function, *arguments)

    def close(self) -> None:
        self._workers.close()

    def results(
        self,
        work: Work,
        tasks: Iterable[Task],
        *,
        count: int | None = None,
        here: Start | None = None,
        progress: Progress = lambda _: None,
        seconds: float | None = None,
    ) -> Generator[Done, None, None]:
        """Each task once with its result, a few at a time and in any order.

        Tasks are drawn only a few chunks ahead. Their `count`, if known, evens out the last ones.
        With `here`, which does what `work.start` does, they begin in this process, unless there is
        a cluster; what it raises ends the run. `progress` is called often, with the status of a
        task that runs here or else "". After `seconds`, tasks that have no result are left out.
        """
        backlog, left = _Backlog(work, tasks), math.inf if count is None else count
        deadline = math.inf if seconds is None else time.monotonic() + seconds
        if here and self._patience > -math.inf:
            for done in self._here(here, work, backlog, progress, deadline):
                left -= 1
                yield done
        yield from self._on_workers(backlog, left, progress, deadline)

    def _here(
        self, start: Start, work: Work, backlog: _Backlog, progress: Progress, deadline: float
    ) -> Generator[Done, None, None]:
        """For as long as workers would not be quicker. They never are for the last task."""
        handover, more = time.monotonic() + self._patience, True

        def watch(status: str) -> None:
            progress(status)
            now = time.monotonic()
            if now >= deadline or (more and now >= handover):
                raise Slow

        run = start(work.settings, work.document, watch)
        while (task := backlog.take()) is not None:
            more = backlog.has_more()
            try:
                watch("")
                result = run(task)
            except Slow:
                backlog.returned.appendleft(task)
                break
            yield [(task, result)]
        self._patience = handover - time.monotonic()

    def _on_workers(
        self, backlog: _Backlog, left: float, progress: Progress, deadline: float
    ) -> Generator[Done, None, None]:
        """Chunks grow while tasks are quick, so that talking to workers costs little, and shrink
        towards the end, so that all finish together. Only a task that was alone is blamed for a
        worker's death, and only the second time."""
        workers, size = self._workers, 1
        running: dict[Future[Any], tuple[list[Task], bool]] = {}
        try:
            while (remaining := deadline - time.monotonic()) > 0:
                slots = 2 * workers.capacity()
                while len(running) < slots:
                    chunk, suspect = backlog.chunk(int(min(size, left / slots)))
                    if not chunk["tasks"]:
                        break
                    running[workers.submit(chunk)] = chunk["tasks"], suspect
                if not running:
                    return
                progress("")
                wait(running, min(0.2, remaining), FIRST_COMPLETED)
                for future in [future for future in running if future.done()]:
                    sent, suspect = running.pop(future)
                    try:
                        reply = workers.result(future)
                    except WorkerLost as error:
                        if suspect:
                            left -= 1
                            yield [(sent[0], Failed(_why_lost(error)))]
                        else:
                            backlog.alone.extend((task, len(sent) == 1) for task in sent)
                        continue
                    outcomes = reply["outcomes"]
                    done, slow = len(outcomes), int(reply["slow"])
                    backlog.alone.extend((task, suspect) for task in sent[done : done + slow])
                    backlog.returned.extend(sent[done + slow :])
                    fitting = int(_CHUNK_SECONDS * done / (reply["seconds"] or 1e-6))
                    size = max(1, min(_MOST_TASKS, 4 * size, fitting))
                    left -= done
                    yield [
                        (task, result if failure is None else Failed(failure))
                        for task, (result, failure) in zip(sent, outcomes, strict=False)
                    ]
        finally:
            for future in reversed(running):  # those that wait go first, so that none starts
                workers.cancel(future)
