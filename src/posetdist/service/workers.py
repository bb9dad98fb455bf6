"""A pool of worker processes, any of which may die or be killed without harm to the others.

concurrent.futures' own process pool is lost whole when one worker dies, cannot end one call at a
deadline, and outlives a parent that is killed. Calls and replies here are lines of JSON.
"""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import LifoQueue
from typing import Any


class WorkerLost(Exception):  # noqa: N818 - callers turn it into an error row or a reply
    pass


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    def __init__(self, megabytes: int) -> None:
        self._megabytes = megabytes
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self.release()
            # -P keeps the working folder off the import path, and a session keeps Ctrl-C away.
            arguments = ["-P", "-m", "posetdist.service.worker", str(self._megabytes)]
            self._process = subprocess.Popen(
                [sys.executable, *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"},
                start_new_session=True,
            )
        return self._process

    def call(self, request: bytes, seconds: float | None) -> Any:
        process = self.start()
        assert process.stdin and process.stdout
        timer = threading.Timer(seconds, process.kill) if seconds else None
        if timer:
            timer.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            return json.loads(process.stdout.readline())
        except (OSError, ValueError):
            self.release()
            raise WorkerLost from None
        finally:
            if timer:
                timer.cancel()

    def kill(self) -> None:
        if process := self._process:
            process.kill()

    def release(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes its pipes, and waits for it
                pass


class WorkerPool:
    def __init__(self, size: int, *, megabytes: int = 0, deadline: float | None = None) -> None:
        """Each worker may use `megabytes` of memory (0 for any), and `deadline` seconds a call."""
        self._deadline, self._closed = deadline, False
        self._workers = [_Worker(megabytes) for _ in range(size)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self.submit_named(function.__module__, function.__name__, *arguments)

    def submit_named(self, module: str, function: str, *arguments: Any) -> Future[Any]:
        request = json.dumps([module, function, arguments]) + "\n"
        return self._threads.submit(self._call, request.encode())

    def _call(self, request: bytes) -> Any:
        worker = self._idle.get()
        try:
            worker.start()
            if self._closed:
                raise WorkerLost
            return worker.call(request, self._deadline)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        self._closed = True
        for worker in self._workers:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.release()
