"""Runs cases in another process, so that a native crash or a hang is a failure like any other."""

import faulthandler
import multiprocessing
import signal
import traceback
from pathlib import Path
from typing import NamedTuple

from tester.calls import check
from tester.cases import Case
from tester.checks import CheckError

_BUSY = 60  # seconds of processor time for one case
_IDLE = 600  # seconds by the clock, for a deadlock, which uses no processor time


class Failure(NamedTuple):
    kind: str  # the same for all cases that show one fault
    detail: str
    case: Case


class Outcome(NamedTuple):
    answered: bool
    failure: Failure | None = None


def outcome_of(case, check=check):
    try:
        return Outcome(check(case))
    except CheckError as error:
        return Outcome(
            False, Failure(f"{case.call}: expected that {error.claim}", str(error), case)
        )
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        kind = f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"
        return Outcome(False, Failure(kind, traceback.format_exc(limit=-6), case))


def _serve(connection, check, busy):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    faulthandler.enable()
    # SIGPROF shows the stack and then kills, even inside native code.
    faulthandler.register(signal.SIGPROF, chain=True)
    while True:
        try:
            case = connection.recv()
        except EOFError:
            return
        signal.setitimer(signal.ITIMER_PROF, busy)
        connection.send(outcome_of(case, check))


class Worker:
    """One process at a time. A new one takes over when a case has killed the last."""

    def __init__(self, check=check, busy=_BUSY, idle=_IDLE):
        self._check, self._busy, self._idle = check, busy, idle
        self._process = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._process:
            self._stop()

    def _start(self):
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        arguments = theirs, self._check, self._busy
        self._process = context.Process(target=_serve, args=arguments, daemon=True)
        self._process.start()
        theirs.close()

    def _stop(self):
        process, self._process = self._process, None
        process.kill()
        process.join()
        self._connection.close()

    def run(self, case):
        if not self._process:
            self._start()
        self._connection.send(case)
        kind, detail = "hang", f"no answer after {self._idle} s"
        if self._connection.poll(self._idle):
            try:
                return self._connection.recv()
            except (EOFError, ConnectionError):
                self._process.join()
            if self._process.exitcode == -signal.SIGPROF:
                detail = f"no answer after {self._busy} s of processor time"
            else:
                kind, detail = "crash", f"the process ended with status {self._process.exitcode}"
        self._stop()
        return Outcome(False, Failure(f"{case.call}: {kind}", detail, case))
