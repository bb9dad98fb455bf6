"""Hands chunks of tasks to a local pool or a Dask cluster, and collects results as they come."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, Protocol

from posetdist.service.batch.rows import Finished, finished
from posetdist.service.workers import WorkerLost, WorkerPool
from posetdist.spelling import argument

Task = dict[str, Any]
Chunk = dict[str, Any]  # "tasks", and the "documents" that they name
_SOLVING = "posetdist.service.batch.solving"  # only workers load it, and the solver with it
_MOST_TASKS = 512
_MOST_CHARACTERS = 1 << 20
_CHUNK_SECONDS = 0.05


class Workers(Protocol):
    def capacity(self) -> int: ...

    def submit(self, chunk: Chunk, settings: dict[str, Any]) -> Future[Any]: ...

    def result(self, future: Future[Any]) -> Any: ...

    def close(self) -> None: ...


class LocalWorkers:
    def __init__(self, jobs: int) -> None:
        self._jobs, self._pool = jobs, WorkerPool(jobs)

    def warm_up(self, graph_class: str) -> None:
        """Start the workers, so that they load the solver while the batch is being planned."""
        for _ in range(self._jobs):
            self._pool.submit_named(_SOLVING, "warm_up", graph_class)

    def capacity(self) -> int:
        return self._jobs

    def submit(self, chunk: Chunk, settings: dict[str, Any]) -> Future[Any]:
        return self._pool.submit_named(_SOLVING, "solve_chunk", chunk, settings)

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        self._pool.close()


def why_lost(error: WorkerLost) -> str:
    """Memory is a guess only after SIGKILL, which the system sends when it has none left."""
    if error.out_of_memory or "SIGKILL" in str(error):
        guess = "" if error.out_of_memory else ", perhaps out of memory"
        remedy = f"try a {argument('time_limit')} or fewer {argument('jobs')}"
        return f"its worker {error}{guess}; {remedy}"
    return f"its worker {error}"


class _Backlog:
    """The tasks that no worker has. Those that came back go out first."""

    def __init__(self, tasks: Iterator[Task], document: Callable[[int], str]) -> None:
        self._fresh, self._document = tasks, document
        self.alone: deque[Task] = deque()  # slow, or suspected of killing a worker
        self.returned: deque[Task] = deque()

    def _next(self) -> Task | None:
        return self.returned.popleft() if self.returned else next(self._fresh, None)

    def chunk(self, size: int) -> Chunk | None:
        tasks: list[Task] = []
        documents: dict[str, str] = {}
        characters, alone = 0, bool(self.alone)
        while task := self.alone.popleft() if alone else self._next():
            tasks.append(task)
            characters += len(task.get("line", "")) + sum(map(len, task.get("graphs", ())))
            for number in task.get("documents", ()):
                if (key := str(number)) not in documents:
                    documents[key] = self._document(number)
                    characters += len(documents[key])
            if alone or len(tasks) >= size or characters > _MOST_CHARACTERS:
                break
        return {"tasks": tasks, "documents": documents} if tasks else None


def results(
    tasks: Iterator[Task],
    count: int,
    document: Callable[[int], str],
    settings: dict[str, Any],
    workers: Workers,
    tick: Callable[[], None],
) -> Iterator[list[Finished]]:
    """The rows of `count` tasks.

    Chunks grow while pairs are quick, so that talking to workers costs little, and shrink towards
    the end, so that all finish together. Only a pair that was alone is blamed for a worker's death.
    """
    running: dict[Future[Any], list[Task]] = {}
    backlog, size = _Backlog(tasks, document), 1
    while True:
        slots = 2 * workers.capacity()
        while len(running) < slots and (chunk := backlog.chunk(min(size, count // slots))):
            running[workers.submit(chunk, settings)] = chunk["tasks"]
        if not running:
            return
        tick()
        wait(running, 0.2, FIRST_COMPLETED)
        for future in [future for future in running if future.done()]:
            sent = running.pop(future)
            try:
                reply = workers.result(future)
            except WorkerLost as error:
                if sent[0].get("died"):
                    lost = why_lost(error)
                    count -= 1
                    yield [finished(sent[0], {"error": lost}, settings, False)]
                else:
                    backlog.alone.extend(task | {"died": len(sent) == 1} for task in sent)
                continue
            done, slow = len(reply["results"]), int(reply["slow"])
            backlog.alone.extend(sent[done : done + slow])
            backlog.returned.extend(sent[done + slow :])
            fitting = int(_CHUNK_SECONDS * done / (reply["seconds"] or 1e-6))
            size = max(1, min(_MOST_TASKS, 4 * size, fitting))
            count -= done
            yield [Finished(*row) for row in reply["results"]]
