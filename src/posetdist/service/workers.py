"""A pool of worker processes, any of which may die or be killed without harm to the others.

concurrent.futures' own process pool is lost whole when one worker dies, cannot end one call at a
deadline, and outlives a parent that is killed. Calls and replies here are lines of JSON.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import LifoQueue
from typing import IO, Any

PIECE = 1 << 18
_TAIL = 2000
_LAUNCH = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from posetdist.service.worker import main; main(int(sys.argv[1]))"
)
# What Python, C++, the C library, the dynamic loader and OpenBLAS say when an allocation fails.
_NO_MEMORY = re.compile(
    r"^MemoryError|bad_alloc|cannot allocate memory|failed to map segment|memory allocation.*fail",
    re.IGNORECASE,
)


class WorkerLost(Exception):  # noqa: N818 - callers turn it into an error row or a reply
    """Its text completes "its worker ...", as in "was ended by SIGSEGV"."""

    def __init__(
        self, cause: str = "died", out_of_memory: bool = False, killed: bool = False
    ) -> None:
        super().__init__(cause)
        self.out_of_memory = out_of_memory  # only if the worker itself said so
        self.killed = killed  # by a SIGKILL that this pool did not send


def available_cores() -> int:
    try:
        return len(os.sched_getaffinity(0))
    except (AttributeError, OSError):  # macOS has no such call, and a sandbox may forbid it
        return os.cpu_count() or 1


def _import_path() -> list[str]:
    """This process's, so that a worker loads the same posetdist and the same libraries."""
    home, here = str(Path(__file__).parents[2]), ""
    with suppress(OSError):  # the working folder may have been removed
        here = os.getcwd()
    entries = [os.path.normpath(os.path.join(here, p)) for p in sys.path if isinstance(p, str)]
    if home != here:  # a user's random.py in the working folder must not hide a library
        entries.sort(key=lambda entry: entry in (here, "."))
    return entries if home in entries else [home, *entries]


def _lost(what: str, last_words: str, killed: bool = False) -> WorkerLost:
    if _NO_MEMORY.search(last_words):
        return WorkerLost(f"ran out of memory ({last_words})", True)
    return WorkerLost(f"{what} ({last_words})" if last_words else what, killed=killed)


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    try:
        return f"was ended by {signal.Signals(-status).name}"
    except ValueError:
        return f"was ended by signal {-status}"


@dataclass
class _Call:
    line: bytes
    given: IO[bytes] | None = None
    taken: IO[bytes] | None = None
    process: "_Process | None" = None  # while it runs
    cancelled: bool = False


class _Process:
    def __init__(self, megabytes: int) -> None:
        # -P keeps the working folder off the import path, and a session keeps Ctrl-C away.
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", _LAUNCH, str(megabytes), *_import_path()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"},
            start_new_session=True,
        )
        self._tail, self._started, self._killed_for = b"", False, ""
        self._listener = threading.Thread(target=self._listen, daemon=True)
        try:
            self._listener.start()
        except RuntimeError:  # the system has no thread to spare
            with self._child:  # closes the pipes, and waits
                self._child.kill()
            raise

    def _listen(self) -> None:
        assert self._child.stderr
        with self._child.stderr as stream:
            while piece := os.read(stream.fileno(), PIECE):
                self._tail = (self._tail + piece)[-_TAIL:]

    def usable(self) -> bool:
        return not self._killed_for and self._child.poll() is None

    def call(self, call: _Call, warn: Callable[[str], None]) -> Any:
        requests, replies = self._child.stdin, self._child.stdout
        assert requests and replies
        self._tail = b"" if self._started else self._tail  # an earlier call's words explain nothing
        with suppress(BrokenPipeError):  # if it has gone, its output says why
            requests.write(call.line)
            if call.given:
                shutil.copyfileobj(call.given, requests, PIECE)
            requests.flush()
        while not self._started and (line := replies.readline()):
            self._started = line.startswith(b'{"started"')
            if self._started and (warning := json.loads(line)["warning"]):
                warn(warning)
        try:
            reply = json.loads(replies.readline())
        except ValueError:
            raise self._post_mortem() from None
        if "fault" in reply:
            raise _lost("failed", reply["fault"])
        left = reply["bytes"]
        while left:
            if not (piece := replies.read(min(left, PIECE))):
                raise self._post_mortem()
            assert call.taken
            left -= call.taken.write(piece)
        return reply["value"]

    def _post_mortem(self) -> WorkerLost:
        try:
            status = self._child.wait(2)
        except subprocess.TimeoutExpired:
            return WorkerLost("stopped answering")
        if self._killed_for:
            return WorkerLost(self._killed_for)
        self._listener.join(1)
        lines = self._tail.decode(errors="replace").strip().splitlines()
        last_words = lines[-1].strip()[-300:] if lines else ""
        return _lost(_ending(status), last_words, status == -signal.SIGKILL)

    def kill(self, cause: str) -> None:
        self._killed_for = self._killed_for or cause
        self._child.kill()

    def release(self) -> None:
        self.kill("was stopped")
        for pipe in (self._child.stdin, self._child.stdout):
            assert pipe
            with suppress(OSError):
                pipe.close()
        self._child.wait()


def _python_warning(words: str) -> None:
    warnings.warn(words, RuntimeWarning, stacklevel=1)


class WorkerPool:
    def __init__(
        self,
        size: int,
        *,
        megabytes: int = 0,
        deadline: float | None = None,
        warn: Callable[[str], None] = _python_warning,
    ) -> None:
        """Each worker may use `megabytes` of memory (0 for any), and `deadline` seconds a call.

        `warn` is told, once, if the system does not allow that memory limit.
        """
        self._megabytes, self._deadline, self._warn = megabytes, deadline, warn
        self._lock, self._closed = threading.Lock(), False
        self._warned: set[str] = set()
        self._calls: dict[Future[Any], _Call] = {}
        self._idle: LifoQueue[_Process | None] = LifoQueue()  # None is a place for a process
        for _ in range(size):
            self._idle.put(None)
        self._threads = ThreadPoolExecutor(size)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self.submit_named(function.__module__, function.__name__, *arguments)

    def submit_named(
        self,
        module: str,
        function: str,
        *arguments: Any,
        streams: tuple[IO[bytes], IO[bytes]] | None = None,
    ) -> Future[Any]:
        """With `streams`, the function also gets the bytes of the first, and returns its value
        and the bytes for the second. This process holds only a piece of them at a time."""
        size = None
        if streams:
            size = streams[0].seek(0, os.SEEK_END)
            streams[0].seek(0)
        line = json.dumps([module, function, arguments, size]) + "\n"
        call = _Call(line.encode(), *(streams or (None, None)))
        future = self._threads.submit(self._run, call)
        self._calls[future] = call
        future.add_done_callback(self._calls.pop)
        return future

    def cancel(self, future: Future[Any]) -> None:
        """Drops a call that waits, and kills the worker of one that runs."""
        if not future.cancel() and (call := self._calls.get(future)):
            with self._lock:
                call.cancelled = True
                if call.process:
                    call.process.kill("was stopped")

    def _warn_once(self, words: str) -> None:
        with self._lock:
            fresh = words not in self._warned
            self._warned.add(words)
        if fresh:
            self._warn(words)

    def _run(self, call: _Call) -> Any:
        process = self._idle.get()
        try:
            if process and not process.usable():
                process.release()
                process = None
            try:
                process = process or _Process(self._megabytes)
            except (OSError, RuntimeError, TypeError) as error:
                raise WorkerLost(f"could not be started ({error})") from None
            return self._run_on(process, call)
        finally:
            self._idle.put(process)

    def _run_on(self, process: _Process, call: _Call) -> Any:
        with self._lock:
            if self._closed or call.cancelled:
                raise WorkerLost("was stopped")
            call.process = process
        timer = None
        try:
            if seconds := self._deadline:
                timer = threading.Timer(seconds, process.kill, [f"was stopped after {seconds:g} s"])
                timer.start()
            return process.call(call, self._warn_once)
        except BaseException:
            process.release()  # it may be in the middle of a reply
            raise
        finally:
            if timer:
                timer.cancel()
            with self._lock:
                call.process = None

    def close(self) -> None:
        self._closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for future in self._calls.copy():
            self.cancel(future)
        self._threads.shutdown()
        while not self._idle.empty():
            if process := self._idle.get():
                process.release()
