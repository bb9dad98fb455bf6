"""Runs chunks on a Dask cluster, and only on workers with this same posetdist."""

import hashlib
import logging
import os
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from posetdist.errors import UsageError, missing_extra
from posetdist.service.running.chunks import Chunk, run_chunk
from posetdist.service.workers import WorkerLost
from posetdist.version import __version__


@cache
def build() -> str:
    """The version and a digest of the source, since two checkouts can share a version."""
    digest = hashlib.sha256()
    for folder, inner, names in os.walk(Path(__file__).parents[2]):
        # A name with a leading dot is an editor's leftover.
        inner[:] = sorted(name for name in inner if not name.startswith((".", "__pycache__")))
        for name in sorted(names):
            if name.endswith(".py") and not name.startswith("."):
                with open(os.path.join(folder, name), "rb", buffering=0) as file:
                    digest.update(file.read().replace(b"\r\n", b"\n"))
    return f"{__version__} (source {digest.hexdigest()[:8]})"


def run_while_wanted(chunk: Chunk) -> dict[str, Any]:
    """Dask cannot stop a thread. It marks the task as cancelled when its client leaves or dies."""
    import distributed

    worker = distributed.get_worker()
    key = worker.get_current_task()

    def unwanted() -> bool:
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled" or worker.status.name.startswith("clos")

    return run_chunk(chunk, unwanted)


def _task(chunk: Chunk, wanted: str) -> Callable[[], dict[str, Any]]:
    """An inner function travels whole, so it runs even where posetdist is older or absent.

    It must therefore use no global name of this module.
    """

    def posetdist_chunk() -> dict[str, Any]:
        from importlib import import_module

        import distributed

        found = "no working posetdist"
        try:
            found = f"another build of posetdist {import_module('posetdist').__version__}"
            there = import_module("posetdist.service.running.cluster")
            found = f"posetdist {there.build()}"
        except Exception as error:
            if getattr(error, "name", None) != "posetdist.service.running":  # as in older ones
                found += f" ({error!r})"
        if found != f"posetdist {wanted}":
            return {"worker": distributed.get_worker().address, "found": found}
        return dict(there.run_while_wanted(chunk))

    return posetdist_chunk


class ClusterWorkers:
    """Dask itself gives the tasks of a dead worker to the others."""

    def __init__(self, address: str, resumes: bool) -> None:
        try:
            import distributed
        except ImportError:
            raise missing_extra("a cluster", "cluster", '"dask[distributed]"') from None
        self._address, self._killed = address, distributed.KilledWorker
        try:
            distributed.comm.resolve_address(address)  # the client would retry a bad one for long
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise UsageError(
                f"cannot reach a scheduler at {address} ({_words(error)}); "
                "check the address, and that the scheduler runs"
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self._asked, self._threads = 0, 1
        self._kept = "the rows so far are kept, so " if resumes else ""
        self._again = "then run this again to resume" if resumes else "then run this again"

    def _lost(self) -> UsageError:
        return UsageError(
            f"the connection to the scheduler at {self._address} was lost, or it cancelled the "
            f"work; {self._kept}check that it runs, {self._again}"
        )

    def _failure(self, error: BaseException) -> UsageError:
        if self._client.status != "running" or isinstance(error, CancelledError):
            return self._lost()
        return UsageError(
            f"the cluster at {self._address} failed ({_words(error)}); "
            f"check the logs of its scheduler and workers, {self._again}"
        )

    def capacity(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        try:
            if self._asked % 20 == 0:  # workers come and go
                self._threads = max(1, sum(self._client.nthreads().values()))
        except OSError:
            raise self._lost() from None
        except (Exception, CancelledError) as error:
            raise self._failure(error) from None
        self._asked += 1
        return self._threads

    def submit(self, chunk: Chunk) -> Future[Any]:
        try:
            future: Future[Any] = self._executor.submit(_task(chunk, build()))
        except Exception as error:
            raise self._failure(error) from None
        return future

    def result(self, future: Future[Any]) -> Any:
        try:
            reply = future.result()
        except self._killed as error:
            place = error.last_worker.address
            raise WorkerLost(f"died at {place}; see its log on the cluster") from None
        except (Exception, CancelledError) as error:
            raise self._failure(error) from None
        if "found" in reply:
            raise UsageError(
                f"the worker at {reply['worker']} has {reply['found']}, but this is posetdist "
                f"{build()}; it computed no row. Install the same posetdist on every worker and "
                f"restart them, {self._again}"
            )
        return reply

    def cancel(self, future: Future[Any]) -> None:
        future.cancel()

    def close(self) -> None:
        """The scheduler then cancels this client's tasks, which `run_while_wanted` sees."""
        # A lost scheduler has been reported. Dask would log tracebacks as it stops reconnecting.
        log = logging.getLogger("distributed.client")
        level = log.level
        log.setLevel(logging.CRITICAL)
        try:
            with suppress(OSError, CancelledError):
                self._client.close()
        finally:
            log.setLevel(level)


def _words(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
