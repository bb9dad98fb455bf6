"""Time limits and live progress. Every long loop calls `tick`."""

import math
import time
from collections.abc import Callable

from posetdist.choices import MEGABYTES

Progress = Callable[[str], None]


class OutOfTime(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    pass


class Clock:
    def __init__(
        self,
        seconds: float | None = None,
        progress: Progress | None = None,
        megabytes: int = MEGABYTES,
    ) -> None:
        self.memory_limit = min(int(megabytes), 1 << 30) << 20  # for the native searches
        self._deadline = math.inf if seconds is None else time.monotonic() + float(seconds)
        self._limit_given = seconds is not None
        self.default_limit: float | None = None
        self._progress = progress
        self.status = ""

    def limit_by_default(self, seconds: float) -> None:
        """For a search that may never end: give up after this long, unless the user set a limit."""
        if not self._limit_given:
            self._deadline, self.default_limit = time.monotonic() + seconds, seconds

    def part(self, seconds: float) -> "Clock":
        """For a stage that may take this long at most. It shows its progress in the same place."""
        return Clock(max(0.0, min(self.remaining, seconds)), self._progress)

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
