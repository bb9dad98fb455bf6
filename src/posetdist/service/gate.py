"""Carries bodies between clients and workers, without parsing one or holding one whole."""

import asyncio
import io
import json
import tempfile
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, NamedTuple, TypeVar

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from posetdist.service.health import ANSWERS, Health
from posetdist.service.workers import PIECE, WorkerLost, WorkerPool

T = TypeVar("T")
STOPPING = "the server is shutting down; send the request again when it is back"
_TRANSFER_SECONDS = 30


class Limits(NamedTuple):
    workers: int
    queue: int
    seconds: float
    megabytes: int
    body_bytes: int
    drain: float

    @property
    def deadline(self) -> float:
        """A search and its certificate may each take the time limit. After that comes the kill."""
        return 2 * self.seconds + 5


def failure(status: int, message: str, headers: dict[str, str] | None = None) -> Response:
    headers = {"Retry-After": "1"} if status == 503 else headers
    return Response(json.dumps({"error": message}), status, headers, "application/json")


class _RefusalError(Exception):
    """Its arguments are a status and a message."""


class _ClientLeftError(Exception):
    pass


async def _departure(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


async def _before(work: Awaitable[T], rival: Awaitable[object], otherwise: Exception) -> T:
    """The result of `work`, unless `rival` ends first. The loser is cancelled."""
    first, second = asyncio.ensure_future(work), asyncio.ensure_future(rival)
    try:
        await asyncio.wait((first, second), return_when=asyncio.FIRST_COMPLETED)
        if first.done():
            return first.result()
        raise otherwise
    finally:
        first.cancel()
        second.cancel()


class Gate:
    """Admits a bounded number of bodies of bounded size, and has workers answer them."""

    def __init__(self, limits: Limits, tell: Callable[[str], None]) -> None:
        self._limits, self._tell = limits, tell
        self._pool = WorkerPool(
            limits.workers, megabytes=limits.megabytes, deadline=limits.deadline, warn=self._warn
        )
        self.health = Health(limits.megabytes, self._warn)
        self.admitted, self.draining = 0, False
        self._stopped = asyncio.Event()
        self._warned: set[str] = set()

    def _warn(self, words: str) -> None:
        if words not in self._warned:
            self._warned.add(words)
            self._log(f"warning: {words}")

    def _log(self, words: str) -> None:
        with suppress(OSError):  # a log that is closed or full must not fail a request
            self._tell(words)

    def stop(self) -> None:
        """Every request that is still open gets a 503."""
        self._stopped.set()

    def close(self) -> None:
        self._pool.close()

    @contextmanager
    def _spool(self) -> Iterator[IO[bytes]]:
        spool: IO[bytes]
        try:
            spool = tempfile.SpooledTemporaryFile(PIECE, dir=tempfile.gettempdir())  # noqa: SIM115
        except OSError:
            self._warn("no temporary folder is writable, so bodies wait in memory; set TMPDIR")
            spool = io.BytesIO()
        try:
            yield spool
        finally:
            with suppress(OSError):  # a full disk fails the flush of what nobody needs now
                spool.close()

    async def handle(self, route: str, scope: Scope, receive: Receive, send: Send) -> None:
        if self.draining or self.admitted >= self._limits.workers + self._limits.queue:
            words = STOPPING if self.draining else "the queue is full; try again shortly"
            return await failure(503, words)(scope, receive, send)
        self.admitted += 1
        try:
            with self._spool() as reply:
                work = self._answer(route, scope, receive, reply)
                status = await _before(work, self._stopped.wait(), _RefusalError(503, STOPPING))
                with suppress(TimeoutError):  # the client does not read, so it loses its place
                    await _before(_deliver(status, reply, send), self._grace(), TimeoutError())
        except _RefusalError as refusal:
            await failure(*refusal.args)(scope, receive, send)
        except _ClientLeftError:
            pass
        finally:
            self.admitted -= 1

    async def _grace(self) -> None:
        await self._stopped.wait()
        await asyncio.sleep(0.5)

    async def _answer(self, route: str, scope: Scope, receive: Receive, reply: IO[bytes]) -> int:
        content_type = Headers(scope=scope).get("content-type", "")
        try:
            with self._spool() as body:
                await asyncio.wait_for(self._upload(receive, body), _TRANSFER_SECONDS)
                arguments = route, content_type, self._limits.seconds, self._limits.megabytes
                call = self._pool.submit_named(*ANSWERS, *arguments, streams=(body, reply))
                try:
                    status: int = await _before(
                        asyncio.wrap_future(call), _departure(receive), _ClientLeftError()
                    )
                finally:
                    self._pool.cancel(call)
            reply.flush()
        except TimeoutError:
            raise _RefusalError(408, "the body took too long to arrive; send it again") from None
        except WorkerLost as lost:
            self.health.doubt()
            self._log(f"a worker {lost} on /{route}")
            limits = f"{self._limits.deadline:g} s and {self._limits.megabytes} MB"
            words = f"the worker {lost}; try again, or ask what fits in the server's {limits}"
            raise _RefusalError(503, words) from None
        except RuntimeError as error:  # the system has no thread to spare
            self.health.doubt()
            raise _RefusalError(503, f"no worker can start ({error}); try again later") from None
        except OSError as error:
            words = f"the server cannot write to its temporary folder ({error.strerror})"
            self._warn(f"{words}; make room there, or set TMPDIR")
            raise _RefusalError(503, f"{words}; try again later") from None
        return status

    async def _upload(self, receive: Receive, body: IO[bytes]) -> None:
        size, most, more = 0, self._limits.body_bytes, True
        while more:
            message = await receive()
            if message["type"] == "http.disconnect":
                raise _ClientLeftError
            piece, more = message.get("body", b""), message.get("more_body", False)
            size += len(piece)
            if size > most:
                words = f"the body is over {most:,} bytes; send an edge list, or use the command"
                raise _RefusalError(413, words)
            if size > PIECE:  # it goes to disk now, and a slow disk must not hold up other clients
                await asyncio.to_thread(body.write, piece)
            else:
                body.write(piece)


async def _deliver(status: int, reply: IO[bytes], send: Send) -> None:
    left = reply.tell()
    reply.seek(0)
    headers = [(b"content-type", b"application/json"), (b"content-length", b"%d" % left)]
    if status == 503:
        headers.append((b"retry-after", b"1"))
    await send({"type": "http.response.start", "status": status, "headers": headers})
    while left:
        piece = await asyncio.to_thread(reply.read, PIECE) if left > PIECE else reply.read()
        left -= len(piece)
        async with asyncio.timeout(_TRANSFER_SECONDS):
            await send({"type": "http.response.body", "body": piece, "more_body": left > 0})
