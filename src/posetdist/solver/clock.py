"""Time limits and live progress. Every long loop calls `tick`."""

import math
import time
from collections.abc import Callable
from numbers import Real

from posetdist.errors import UsageError

Progress = Callable[[str], None]


class OutOfTime(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    pass


class OutOfReach(Exception):  # noqa: N818
    """A size or memory limit ended the search. The message tells the user which."""


class Clock:
    def __init__(self, seconds: float | None = None, progress: Progress | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
            raise UsageError(f"the time limit must be 0 or more seconds, not {seconds!r}")
        self._deadline = math.inf if seconds is None else time.monotonic() + float(seconds)
        self._progress = progress
        self.status = ""

    @property
    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    def tick(self, status: str = "") -> None:
        if status:
            self.status = status
        if self._progress:
            self._progress(self.status)
        if time.monotonic() >= self._deadline:
            raise OutOfTime
