"""The process behind `WorkerPool`: a call on each input line, a reply on each output line."""

import gc
import json
import os
import resource
import sys
import threading
import time
from importlib import import_module


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)


def main() -> None:
    if megabytes := int(sys.argv[1]):
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))
    gc.set_threshold(10_000)  # graphs are many small tuples, and hold no cycles
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever a library prints must not pass for a reply
    for line in sys.stdin.buffer:
        module, name, arguments = json.loads(line)
        reply = json.dumps(getattr(import_module(module), name)(*arguments))
        try:
            print(reply, file=replies, flush=True)
        except BrokenPipeError:
            os._exit(1)


if __name__ == "__main__":
    main()
