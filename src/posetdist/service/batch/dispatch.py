"""Hands chunks of tasks to a local pool or a Dask cluster, and collects results as they come."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from functools import partial
from itertools import islice
from typing import Any, Protocol

from posetdist.api.arguments import argument
from posetdist.errors import UsageError, missing_extra
from posetdist.service.batch.solving import finished, solve_chunk
from posetdist.service.workers import WorkerLost, WorkerPool

Chunk = list[dict[str, Any]]
_LARGEST_CHUNK = 32
_CHUNK_SECONDS = 0.1


class Workers(Protocol):
    def capacity(self) -> int: ...

    def submit(self, chunk: Chunk, settings: dict[str, Any]) -> Future[Any]: ...

    def result(self, future: Future[Any]) -> Any: ...

    def close(self) -> None: ...


class LocalWorkers:
    def __init__(self, jobs: int) -> None:
        self._jobs, self._pool = jobs, WorkerPool(jobs)

    def capacity(self) -> int:
        return self._jobs

    def submit(self, chunk: Chunk, settings: dict[str, Any]) -> Future[Any]:
        return self._pool.submit(solve_chunk, chunk, settings)

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        self._pool.close()


class ClusterWorkers:
    """Dask itself gives the tasks of a dead worker to the others."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise missing_extra("a cluster", "cluster", '"dask[distributed]"') from None
        self._address, self._killed = address, distributed.KilledWorker
        try:
            distributed.comm.resolve_address(address)  # the client would retry a bad one for long
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise self._failure(error) from None
        self._executor = self._client.get_executor(pure=False)
        self._asked, self._threads = 0, 1

    def _failure(self, error: BaseException) -> UsageError:
        return UsageError(
            f"the cluster at {self._address} failed ({error or type(error).__name__}); "
            "check that the "
            "scheduler runs and that its workers have posetdist, then run this again to resume"
        )

    def capacity(self) -> int:
        try:
            if self._asked % 20 == 0:  # workers come and go
                self._threads = max(1, sum(self._client.nthreads().values()))
        except Exception as error:
            raise self._failure(error) from None
        self._asked += 1
        return self._threads

    def submit(self, chunk: Chunk, settings: dict[str, Any]) -> Future[Any]:
        try:
            # A partial keeps Dask from searching the tasks for keys of its own.
            future: Future[Any] = self._executor.submit(partial(solve_chunk, chunk, settings))
        except Exception as error:
            raise self._failure(error) from None
        return future

    def result(self, future: Future[Any]) -> Any:
        try:
            return future.result()
        except self._killed:
            raise WorkerLost from None
        except (Exception, CancelledError) as error:
            raise self._failure(error) from None

    def close(self) -> None:
        self._client.close()


def results(
    tasks: Iterator[dict[str, Any]],
    settings: dict[str, Any],
    workers: Workers,
    tick: Callable[[], None],
) -> Iterator[list[dict[str, Any]]]:
    """Chunks grow while pairs are quick, so that talking to workers costs little."""
    running: dict[Future[Any], Chunk] = {}
    again: deque[Chunk] = deque()
    size = 1
    while True:
        room = 2 * workers.capacity() - len(running)
        for _ in range(room):
            if chunk := again.popleft() if again else list(islice(tasks, size)):
                running[workers.submit(chunk, settings)] = chunk
        if not running:
            return
        tick()
        wait(running, 0.2, FIRST_COMPLETED)
        for future in [future for future in running if future.done()]:
            chunk = running.pop(future)
            try:
                reply = workers.result(future)
            except WorkerLost:
                if chunk[0].get("retried"):
                    remedy = f"try a {argument('time_limit')}"
                    lost = f"its worker died twice, perhaps out of memory; {remedy}"
                    yield [finished(chunk[0], {"error": lost}, None, settings, False)]
                else:
                    again.extend([task | {"retried": True}] for task in chunk)
                continue
            done = len(reply["results"])
            again.extend([task] for task in chunk[done:])
            fitting = int(_CHUNK_SECONDS * done / (reply["seconds"] or 1e-6))
            size = max(1, min(_LARGEST_CHUNK, 2 * size, fitting))
            yield reply["results"]
