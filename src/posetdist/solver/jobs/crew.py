"""Threads that take turns at tasks. They gain where a task's time goes on code without the GIL."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

from posetdist.solver.clock import Clock
from posetdist.spelling import Audience, audience, speaking_to

ALONE_SECONDS = 0.1  # a search that ends sooner starts no thread
MAIN = 0
_POLL = 0.01  # seconds
Turns = Iterator[float | None]  # after a turn, a task may ask to rest for some seconds


class _Dropped(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    """Unwinds a turn that is no longer needed."""


@dataclass(eq=False)
class _Task:
    kind: int
    turns: Turns
    is_wanted: Callable[[], bool]
    place: int  # in the queue of its kind
    due: float = 0
    is_running: bool = False
    is_spare: bool = False  # its turn is taken by a spare job


class Crew:
    """The calling thread, and helpers that join it after a moment, up to `jobs` in all.

    Only the calling thread ticks the caller's clock, so progress, the time limit and Ctrl-C all
    arrive there. Whatever ends its work ends the helpers' at their next tick.
    """

    def __init__(
        self, jobs: int, clock: Clock, is_done: Callable[[], bool], shares: Sequence[float] = (1,)
    ) -> None:
        """Tasks are of kinds 0, 1 and so on. `shares` says how they divide the spare jobs' time."""
        self._jobs, self._clock, self._is_done = jobs, clock, is_done
        self._caller = threading.get_ident()
        self._alone_until = time.monotonic() + ALONE_SECONDS
        self._lock = threading.Lock()  # Ctrl-C can leave a Condition locked, so idle jobs poll
        self._tasks: list[_Task] = []
        self._places = count()
        self._shares = shares
        self._used = [0.0 for _ in shares]  # seconds of the spare jobs, for each share
        self._helpers: list[threading.Thread] = []
        self._failure: BaseException | None = None
        self._has_ended = False

    def add(
        self, kind: int, start: Callable[[Clock], Turns], is_wanted: Callable[[], bool]
    ) -> None:
        """`start` is a generator. A tick of the clock that it is given may end the task.

        One job always works on kind `MAIN` if it can, and the others are *spare*.
        """

        def tick(_: str) -> None:
            if threading.get_ident() == self._caller:
                self._supervise()
            if self._is_over() or not is_wanted():
                raise _Dropped

        turns = start(Clock(self._clock.remaining, tick, self._clock.memory_limit >> 20))
        with self._lock:
            self._tasks.append(_Task(kind, turns, is_wanted, next(self._places)))

    def run(self) -> None:
        """Until it is done, or no task is left. Raises what any task raises."""
        try:
            self._work(self._supervise)
        finally:
            self._has_ended = True
            for helper in self._helpers:
                with suppress(RuntimeError):  # it never started
                    helper.join()
            self._tasks.clear()  # they refer to this object, and hold whole solvers
        if self._failure:
            raise self._failure

    def _is_over(self) -> bool:
        return self._has_ended or self._is_done()

    def _supervise(self) -> None:
        self._clock.tick()
        while time.monotonic() >= self._alone_until and self._lacks_helpers():
            self._helpers.append(threading.Thread(target=self._help, args=(audience(),)))
            try:
                self._helpers[-1].start()
            except RuntimeError:  # the system has no thread to spare
                self._jobs = 1

    def _lacks_helpers(self) -> bool:
        return 1 + len(self._helpers) < min(self._jobs, len(self._tasks))

    def _help(self, reader: Audience) -> None:
        try:
            with speaking_to(reader):
                self._work(lambda: None)
        except BaseException as failure:
            self._failure = self._failure or failure
            self._has_ended = True

    def _work(self, between_turns: Callable[[], None]) -> None:
        while self._tasks and not self._is_over():
            between_turns()
            if task := self._claim():
                self._take_turn(task)
            else:
                time.sleep(_POLL)

    def _claim(self) -> _Task | None:
        with self._lock:
            now = time.monotonic()
            ready = [task for task in self._tasks if not task.is_running and task.due <= now]
            if not ready:
                return None
            main = [task for task in ready if task.kind == MAIN]
            is_spare = not main or any(t.is_running and not t.is_spare for t in self._tasks)
            task = min(ready if is_spare else main, key=lambda t: (self._used[t.kind], t.place))
            task.is_running, task.is_spare = True, is_spare
            return task

    def _take_turn(self, task: _Task) -> None:
        goes_on, started = False, time.monotonic()
        with suppress(StopIteration, _Dropped):
            if task.is_wanted():
                rest = next(task.turns) or 0
                task.due, goes_on = time.monotonic() + rest, True
        with self._lock:
            if task.is_spare:
                self._used[task.kind] += (time.monotonic() - started) / self._shares[task.kind]
            task.is_running, task.place = False, next(self._places)
            if not goes_on:
                self._tasks.remove(task)
