"""Assumptions that can change an answer. Each is a note, but in Python notes go unseen."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from types import FrameType

from posetdist.errors import InputWarning
from posetdist.process_settings import SETTINGS_LOCK
from posetdist.spelling import audience

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def _callers_level() -> int:
    """How far up the stack the user's own code is, seen from `warn`."""
    level = 1
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_globals.get("__name__", "").startswith("posetdist."):
        level, frame = level + 1, frame.f_back
    return level


def warn(note: str) -> None:
    if audience() == "python" and _listener.get() is None:
        with SETTINGS_LOCK:  # or a reader that another thread has hushed would swallow it
            warnings.warn(note, InputWarning, stacklevel=_callers_level())


def caution(note: str, notes: list[str]) -> None:
    """A note that is told at once, since the search that follows may be long and in vain."""
    notes.append(note)
    warn(note)
    if listener := _listener.get():
        listener(note)


@contextmanager
def telling(listener: Callable[[str], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def silenced() -> AbstractContextManager[None]:
    """For a worker, whose rows carry the notes and whose warnings nobody would see."""
    return telling(lambda _: None)
