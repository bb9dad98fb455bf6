"""The HTTP service: a thin layer that guards the worker pool."""

import asyncio
import ipaddress
import json
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any, NamedTuple

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from posetdist.errors import UsageError
from posetdist.service import schemas
from posetdist.service.answers import answer
from posetdist.service.workers import WorkerLost, WorkerPool
from posetdist.version import __version__

_UPLOAD_SECONDS = 30
_FAILURES: dict[int | str, dict[str, Any]] = {
    status: {"model": schemas.Failure, "description": words}
    for status, words in (
        (400, "The body is not JSON."),
        (413, "The body or the question is past a size limit."),
        (422, "Bad input."),
        (503, "The queue is full, or the worker was lost or passed a limit."),
    )
}


class Limits(NamedTuple):
    workers: int
    queue: int
    seconds: float
    megabytes: int
    body_bytes: int

    @property
    def deadline(self) -> float:
        """A search and its certificate may each take the time limit. After that comes the kill."""
        return 2 * self.seconds + 5


def _failure(status: int, message: str, headers: dict[str, str] | None = None) -> Response:
    headers = {"Retry-After": "1"} if status == 503 else headers
    return Response(json.dumps({"error": message}), status, headers, "application/json")


class _Gate:
    """Admits a bounded number of bodies of bounded size, before anything parses them."""

    def __init__(self, app: ASGIApp, limits: Limits) -> None:
        self._app, self._limits, self._admitted = app, limits, 0

    async def _body(self, receive: Receive) -> bytes | None:
        body = bytearray()
        while len(body) <= self._limits.body_bytes:
            message = await receive()
            body += message.get("body", b"")
            if not message.get("more_body"):
                break
        return bytes(body) if len(body) <= self._limits.body_bytes else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "POST":
            return await self._app(scope, receive, send)
        if self._admitted >= self._limits.workers + self._limits.queue:
            return await _failure(503, "the queue is full; try again shortly")(scope, receive, send)
        self._admitted += 1
        try:
            await self._admit(scope, receive, send)
        finally:
            self._admitted -= 1

    async def _admit(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            body = await asyncio.wait_for(self._body(receive), _UPLOAD_SECONDS)
        except TimeoutError:
            return await _failure(408, "the body took too long to arrive; send it again")(
                scope, receive, send
            )
        if body is None:
            words = (
                f"the body is over {self._limits.body_bytes:,} bytes; "
                "send an edge list, or use the command"
            )
            return await _failure(413, words)(scope, receive, send)

        async def replay() -> Message:
            return {"type": "http.request", "body": body}

        await self._app(scope, replay, send)


def _add_failure_handlers(app: FastAPI) -> None:
    @app.exception_handler(RequestValidationError)
    async def invalid(_: Request, error: RequestValidationError) -> Response:
        causes = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}"[:200] for e in error.errors()[:3])
        return _failure(422, f"{'; '.join(causes)}; send a JSON object as /docs describes")

    @app.exception_handler(HTTPException)
    async def refused(_: Request, error: HTTPException) -> Response:
        return _failure(error.status_code, f"{error.detail}; see /docs", dict(error.headers or {}))


def application(limits: Limits) -> FastAPI:
    pool = WorkerPool(limits.workers, megabytes=limits.megabytes, deadline=limits.deadline)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        pool.close()

    summary = "Model-oriented distances between causal graphs, with certificates."
    app = FastAPI(
        title="posetdist", version=__version__, summary=summary, lifespan=lifespan, redoc_url=None
    )
    app.add_middleware(_Gate, limits=limits)
    _add_failure_handlers(app)

    async def ask(route: str, request: dict[str, Any]) -> Response:
        if "time_limit" in request:
            asked = request["time_limit"]
            request["time_limit"] = limits.seconds if asked is None else min(asked, limits.seconds)
        try:
            status, body = await asyncio.wrap_future(pool.submit(answer, route, request))
        except WorkerLost:
            words = (
                f"the worker died, or passed the server's {limits.deadline:g} s "
                f"or {limits.megabytes} MB"
            )
            return _failure(503, f"{words}; try again, or ask a smaller question")
        return Response(body, status, media_type="application/json")

    def post(route: str, reply: type, **more: Any) -> Callable[[Callable[..., Any]], object]:
        return app.post(f"/{route}", response_model=reply, responses=_FAILURES, **more)

    @app.get("/health")
    async def health() -> dict[str, str]:
        return {"status": "ok", "version": __version__}

    @post("distance", schemas.DistanceReply)
    async def distance(body: schemas.DistanceRequest) -> Response:
        """The distance between two graphs. If time runs out, only the bounds are given."""
        return await ask("distance", body.model_dump() | {"memory_limit": limits.megabytes // 4})

    @post("score", schemas.ScoreReply)
    async def score(body: schemas.ScoreRequest) -> Response:
        """Scores of estimates against the truth. They share the time limit."""
        return await ask("score", body.model_dump())

    @post("validate", schemas.ValidateReply)
    async def validate(body: schemas.ValidateRequest) -> Response:
        """Whether a graph belongs to a class."""
        return await ask("validate", body.model_dump())

    @post("compare", schemas.CompareReply)
    async def compare(body: schemas.CompareRequest) -> Response:
        """How the model of a relates to that of b."""
        return await ask("compare", body.model_dump())

    @post("certify", schemas.CertifyReply)
    async def certify(body: schemas.CertifyRequest) -> Response:
        """A property of a class's poset on n vertices."""
        return await ask("certify", body.model_dump())

    content = {"application/json": {"schema": {"type": "object"}}}

    @post(
        "verify",
        schemas.VerifyReply,
        openapi_extra={"requestBody": {"required": True, "content": content}},
    )
    async def verify(request: Request) -> Response:
        """Check a certificate, sent as it is or under the key `certificate`."""
        # The checker reads the text itself, since it refuses what FastAPI's parser lets pass.
        return await ask("verify", {"text": (await request.body()).decode("utf-8-sig", "replace")})

    return app


def serve(host: str, port: int, limits: Limits, tell: Callable[[str], None]) -> None:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, UnicodeError, TypeError) as error:
        raise UsageError(
            f"cannot listen on {host} port {port} ({error}); choose another --host or --port"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    address, bound = listener.getsockname()[:2]
    if warning := exposure_warning(address):
        tell(warning)
    tell(
        f"serving on http://{f'[{address}]' if ':' in address else address}:{bound} "
        "(see /docs; Ctrl-C stops it)"
    )
    config = uvicorn.Config(application(limits), log_level="warning", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run([listener])


def exposure_warning(address: str) -> str | None:
    if ipaddress.ip_address(address).is_loopback:
        return None
    return (
        f"warning: the service has no authentication, so anyone who can reach {address} can use it"
    )
