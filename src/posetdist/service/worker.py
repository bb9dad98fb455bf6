"""The process behind `WorkerPool`: a call on each input line, a reply on each output line.

A line may announce a number of raw bytes, which follow it.
"""

import gc
import json
import os
import sys
import threading
import time
from contextlib import suppress
from contextvars import ContextVar
from importlib import import_module
from typing import IO, Any

# When the present call arrived, which is before its module was loaded.
CALLED_AT: ContextVar[float] = ContextVar("called_at")


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)


def cap_memory(megabytes: int) -> str | None:
    """Caps the address space as far as the system allows, and says so if that falls short."""
    try:
        import resource

        present, hard = resource.getrlimit(resource.RLIMIT_AS)
        if present != resource.RLIM_INFINITY and present < megabytes << 20:
            return (
                f"the system allows a worker {present >> 20} MB (see ulimit -v), "
                f"so that is its memory limit, and not {megabytes} MB"
            )
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, hard))
    except (ImportError, AttributeError, OSError, ValueError, OverflowError) as error:
        return f"this system cannot cap a worker's memory ({error}), so workers have no such limit"
    return None


def granted_megabytes(wanted: int) -> int:
    """The memory that this process may really use, if that is less."""
    with suppress(ImportError, AttributeError, OSError, ValueError):
        import resource

        if (present := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            return min(wanted, present >> 20)
    return wanted


def _send(replies: IO[bytes], reply: dict[str, Any], data: bytes = b"") -> None:
    line = json.dumps(reply | {"bytes": len(data)}).encode()
    try:
        replies.writelines((line, b"\n", data))
        replies.flush()
    except BrokenPipeError:
        os._exit(1)


def _answer(line: bytes, replies: IO[bytes]) -> None:
    CALLED_AT.set(time.monotonic())
    module, name, arguments, size = json.loads(line)
    if size is None:
        return _send(replies, {"value": getattr(import_module(module), name)(*arguments)})
    given = sys.stdin.buffer.read(size)
    value, data = getattr(import_module(module), name)(*arguments, given)
    _send(replies, {"value": value}, data)


def main(megabytes: int) -> None:
    gc.set_threshold(10_000)  # graphs are many small tuples, and hold no cycles
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not pass for a reply
    replies.write(b"\n")  # ends the line of anything that was printed at start-up
    _send(replies, {"started": True, "warning": cap_memory(megabytes) if megabytes else None})
    try:
        for line in sys.stdin.buffer:
            _answer(line, replies)
        return
    except Exception as error:
        name = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
        fault = f"{name}: {error}".removesuffix(": ")
    # Out here the failed call's memory is free again. Its state is in doubt, so the process ends.
    _send(replies, {"fault": fault[:1000]})
