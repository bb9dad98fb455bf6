"""A line of progress on a terminal, once a command has lasted a second."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_ERASE = "\r\x1b[K"
_DELAY, _INTERVAL = 1.0, 0.1  # seconds


class _Line:
    """A thread draws it, so it also counts through work that reports nothing, such as reading."""

    def __init__(self) -> None:
        self.is_live = False
        self._status = ""
        self._lock = threading.RLock()
        self._is_drawn = self._is_mid_line = False

    def set(self, status: str) -> None:
        self._status = status

    def _draw(self, text: str) -> None:
        with suppress(OSError):  # the terminal has gone
            room = (os.get_terminal_size(2).columns or 80) - 1  # a wrapped line cannot be erased
            os.write(2, (_ERASE + text[:room]).encode(errors="replace"))
        self._is_drawn = bool(text)

    def _erase(self) -> None:
        if self._is_drawn:
            self._draw("")

    def _run(self, ended: threading.Event) -> None:
        started, pause = time.monotonic(), _DELAY
        while not ended.wait(pause):
            pause = _INTERVAL
            with self._lock:
                if self.is_live and not self._is_mid_line and _is_in_front():
                    self._draw(f"{time.monotonic() - started:.0f} s: {self._status or 'working'}")

    @contextmanager
    def shown(self) -> Iterator[None]:
        ended, self.is_live, self._status = threading.Event(), True, ""
        threading.Thread(target=self._run, args=[ended], daemon=True).start()
        try:
            yield
        finally:
            ended.set()
            with self._lock:
                self.is_live = False
                self._erase()

    @contextmanager
    def giving_way(self, data: bytes, to_terminal: bool) -> Iterator[None]:
        """Around other output. A pipe counts too, as a pager may be showing it."""
        with self._lock:
            self._erase()
            yield
            if to_terminal and len(data):
                self._is_mid_line = data[-1] != ord("\n")


def _is_in_front() -> bool:
    """A job in the background must not write over the shell's prompt."""
    try:
        return os.tcgetpgrp(2) == os.getpgrp()
    except (OSError, AttributeError):  # it is not this process's own terminal, or not POSIX
        return True


LINE = _Line()
