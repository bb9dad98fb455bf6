"""Whether a worker can answer, as last found by putting a small query to a fresh one.

That worker is outside the pool, so neither it nor /health waits behind other queries.
"""

import asyncio
import io
import json
from collections.abc import Callable
from contextlib import closing, suppress

from posetdist.service.workers import WorkerLost, WorkerPool

ANSWERS = "posetdist.service.answers", "answer"  # only workers load it, and the solver with it
_QUERY = b'{"a": "a -> b <- c", "b": "a -- b -- c"}'
_PATIENCE = 30
_LONGEST_PAUSE, _SHORTEST_PAUSE = 60, 2


class Health:
    def __init__(self, megabytes: int, warn: Callable[[str], None]) -> None:
        self._megabytes, self._warn = megabytes, warn
        self._fault: str | None = None
        self._known, self._doubted = asyncio.Event(), asyncio.Event()
        self._watch: asyncio.Task[None] | None = None

    def start(self) -> None:
        self._watch = asyncio.create_task(self._keep_watch())

    def close(self) -> None:
        if self._watch:
            self._watch.cancel()
        self._known.set()  # nobody is to wait for a trial that will not come

    def doubt(self) -> None:
        """A worker was lost, so the next trial comes early."""
        self._doubted.set()

    async def fault(self) -> str | None:
        """It waits only for the first trial, when the server starts."""
        await self._known.wait()
        return self._fault

    async def _keep_watch(self) -> None:
        while True:
            self._doubted.clear()
            fault = await self._trial() and await self._trial()  # one loss may be chance
            self._fault = fault and f"no query can be answered, as a trial worker {fault}"
            self._known.set()
            if self._fault:
                self._warn(self._fault)
            await asyncio.sleep(_SHORTEST_PAUSE)
            if not self._fault:
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._doubted.wait(), _LONGEST_PAUSE - _SHORTEST_PAUSE)

    async def _trial(self) -> str | None:
        pool = WorkerPool(1, megabytes=self._megabytes, deadline=_PATIENCE, warn=self._warn)
        arguments, reply = (
            ("distance", "application/json", _PATIENCE, self._megabytes),
            io.BytesIO(),
        )
        with closing(pool):
            try:
                call = pool.submit_named(*ANSWERS, *arguments, streams=(io.BytesIO(_QUERY), reply))
                status = await asyncio.wrap_future(call)
            except WorkerLost as lost:
                return str(lost)
            except RuntimeError as error:  # the system has no thread to spare
                return f"could not be started ({error})"
        return None if status == 200 else f"said: {json.loads(reply.getvalue())['error']}"
