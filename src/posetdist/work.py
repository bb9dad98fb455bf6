"""The meter of a verification, or of a call with a time limit. Elsewhere it has no effect.

Whatever can cost more than reading its input calls `spend`, if it can before it does the work. A
unit is about a microsecond of Python, or one literal.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_FREE_SEARCHES = 1_000_000  # units; a search that starts after these are gone has to be paid for


class OutOfWork(Exception):  # noqa: N818 - no fault of the input, so no handler of Error sees it
    pass


class PastDeadline(BaseException):
    """Like Ctrl-C, so that no reader takes it for a fault of its input."""


class Meter:
    def __init__(self, limit: float = math.inf, seconds: float = math.inf) -> None:
        self.limit, self.deadline = limit, time.monotonic() + seconds
        self.spent = self.searched = 0

    def at_deadline(self) -> None:
        raise PastDeadline


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


def current_meter() -> Meter | None:
    return _meter.get()


@contextmanager
def metered(meter: Meter) -> Iterator[None]:
    token = _meter.set(meter)
    try:
        yield
    finally:
        _meter.reset(token)


def spend(units: int = 1, to_come: int = 0) -> None:
    """Pay for some work. Stop now if what is `to_come`, and is paid for later, cannot be."""
    if meter := _meter.get():
        meter.spent += units
        if time.monotonic() >= meter.deadline:
            meter.at_deadline()
        if meter.spent + to_come > meter.limit:
            raise OutOfWork


@contextmanager
def allowance(units: float) -> Iterator[None]:
    """More work for this block alone. What it leaves cannot be spent on anything else."""
    meter = _meter.get() or Meter()
    limit, spent = meter.limit, meter.spent
    meter.limit += units
    try:
        yield
    finally:
        meter.limit = limit + min(units, meter.spent - spent)


@contextmanager
def own_search() -> Iterator[None]:
    """A search that no evidence pays for has a limit of its own, but cannot be repeated at will."""
    meter = _meter.get() or Meter()
    spent = meter.spent
    with allowance(math.inf if meter.searched < _FREE_SEARCHES else 0):
        yield
    meter.searched += meter.spent - spent
