"""SIGTERM and SIGHUP unwind as Ctrl-C does, so no draft, temporary folder or checker is left."""

import atexit
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_ECHO = 1  # seconds. `timeout` and a closing terminal signal twice, which must not cut a clean-up.


class _Handler:
    number: int | None = None
    _since = 0.0

    def __call__(self, number: int, _: FrameType | None) -> None:
        if self.number is None or time.monotonic() - self._since > _ECHO:
            self.number, self._since = number, time.monotonic()
            raise KeyboardInterrupt

    def end_process(self) -> None:
        """By the signal itself, since that is what a shell or a supervisor looks for."""
        if self.number is not None:
            restore()
            signal.raise_signal(self.number)


def restore() -> None:
    """Give the signals their default action again."""
    for number in _ENDING:
        if isinstance(signal.getsignal(number), _Handler):
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def unwinding() -> Iterator[None]:
    handler = _Handler()
    atexit.register(handler.end_process)  # before any library's own, so it runs after them
    try:
        if threading.current_thread() is threading.main_thread():
            for number in _ENDING:
                if signal.getsignal(number) == signal.SIG_DFL:  # nohup's choice stands
                    signal.signal(number, handler)
        yield
    except KeyboardInterrupt:  # outside any command
        if handler.number is None:
            raise
    finally:
        if handler.number is None:
            restore()
