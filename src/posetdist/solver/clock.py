"""Time limits and live progress. Every long loop calls `tick`, or `spend` if it has no clock."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from posetdist.choices import MEGABYTES
from posetdist.errors import TimeLimitError
from posetdist.spelling import audience, option
from posetdist.work import Meter, PastDeadline, current_meter, metered, spend

Progress = Callable[[str], None]
GRACE = 5  # seconds of work past the limit, for what even a limit of 0 should answer
REPORT_GRACE = 2  # the same, for writing down what has been found
STEP_GRACE = 1  # and for a search, to finish the step that is under way
SEARCH_SHARE = 0.75  # of the time, if a certificate is to follow
_LEAST_STAGE = 0.5  # seconds, so that loading a library does not use up a short limit
_UNLIMITED = nullcontext()


class OutOfTime(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    pass


def _remedy() -> str:
    remedy = f"raise {option('time_limit')}"
    return f"{remedy}, or use the command" if audience() == "service" else remedy


class _Overtime(Meter):
    """The grace is in processor time, so a busy machine or a slow pipe does not use it up."""

    def __init__(self, seconds: float, grace: float) -> None:
        super().__init__(seconds=seconds)
        self._grace = grace
        self._since: float | None = None
        self._outer = current_meter()

    def _overtime(self) -> float:
        """A stage's overtime is also that of the work around it, or their graces would add up."""
        if isinstance(self._outer, _Overtime) and time.monotonic() >= self._outer.deadline:
            self._outer._overtime()
        if self._since is None:
            self._since = time.thread_time()
        return time.thread_time() - self._since

    def at_deadline(self) -> None:
        left = self._grace - self._overtime()
        if left <= 0:
            raise PastDeadline
        self.deadline = time.monotonic() + left


@contextmanager
def _metered(seconds: float, grace: float, goal: str | None = None) -> Iterator[None]:
    try:
        with metered(_Overtime(seconds, grace)):
            yield
    except (PastDeadline, OutOfTime):
        if goal is None:
            raise OutOfTime from None
        raise TimeLimitError(f"time ran out before {goal}; {_remedy()}") from None


class Clock:
    def __init__(
        self,
        seconds: float | None = None,
        progress: Progress | None = None,
        megabytes: int = MEGABYTES,
    ) -> None:
        self.memory_limit = min(int(megabytes), 1 << 30) << 20  # for the native searches
        self._deadline = math.inf if seconds is None else time.monotonic() + float(seconds)
        self._limit = None if seconds is None else float(seconds)
        self.default_limit: float | None = None
        self._progress = progress
        self.status = ""

    def limit_by_default(self, seconds: float) -> None:
        """For a search that may never end: give up after this long, unless the user set a limit."""
        if self._limit is None:
            self._deadline, self.default_limit = time.monotonic() + seconds, seconds

    def part(self, seconds: float) -> "Clock":
        """For a stage that may take this long at most. It shows its progress in the same place."""
        return Clock(max(0.0, min(self.remaining, seconds)), self._progress)

    def stage(self, share: float = 1) -> "Clock":
        """For the next stage of a call: this share of the time that is left, or a moment."""
        seconds = self._limit and max(share * self.remaining, min(self._limit, _LEAST_STAGE))
        return Clock(seconds, self._progress, self.memory_limit >> 20)

    def enforced(self, grace: float = 0) -> AbstractContextManager[None]:
        """Code that has no clock also raises `OutOfTime`, once it has worked `grace` s too long."""
        return _UNLIMITED if self._limit is None else _metered(self.remaining, grace)

    def all_or_nothing(self, goal: str, grace: float = 0) -> AbstractContextManager[None]:
        """For work that has no partial result. `goal` continues "time ran out before"."""
        return _UNLIMITED if self._limit is None else _metered(self.remaining, grace, goal)

    def reading(self) -> AbstractContextManager[None]:
        """For the input of a call that can answer with bounds."""
        return self.all_or_nothing("the input was read", GRACE)

    @contextmanager
    def reporting(self, what: str, tell: Callable[[str], None]) -> Iterator[None]:
        """For writing down what has been found. At the limit the rest of the block is skipped."""
        try:
            with self.enforced(REPORT_GRACE):
                yield
        except OutOfTime:
            tell(f"time ran out before {what} was written; {_remedy()}")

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


class MeterClock(Clock):
    """For native code where there is no clock to pass: it stops at the limit that is `enforced`."""

    def tick(self, status: str = "") -> None:
        spend()
