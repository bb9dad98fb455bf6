"""The HTTP service: its routes, its schema, and how it starts and stops."""

import asyncio
import ipaddress
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from pydantic.json_schema import models_json_schema
from starlette.exceptions import HTTPException
from starlette.types import Receive, Scope, Send

from posetdist.errors import UsageError
from posetdist.service import manual, schemas
from posetdist.service.gate import STOPPING, Gate, Limits, failure
from posetdist.version import __version__

_FAILURES: dict[int | str, dict[str, Any]] = {
    status: {"model": schemas.Failure, "description": words}
    for status, words in (
        (400, "The body is not JSON."),
        (408, "The body took too long to arrive."),
        (413, "The body or the question is past a size limit."),
        (422, "Bad input."),
        (503, "The queue is full, the worker was lost or passed a limit, or the server stops."),
    )
}
_SCHEMAS = "#/components/schemas/{model}"


class _Handover(Response):
    """Gives the gate the connection with its body unread, so that FastAPI parses nothing."""

    def __init__(self, gate: Gate, route: str) -> None:
        super().__init__()
        self._gate, self._route = gate, route

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._gate.handle(self._route, scope, receive, send)


def _add_query(app: FastAPI, gate: Gate, name: str, route: schemas.Route) -> None:
    async def query() -> Response:
        return _Handover(gate, name)

    schema = {"type": "object"}
    if route.request:
        schema = {"$ref": _SCHEMAS.format(model=route.request.__name__)}
    body = {"required": True, "content": {"application/json": {"schema": schema}}}
    app.post(
        f"/{name}",
        name=name,
        description=route.purpose,
        response_model=route.reply,
        responses=_FAILURES,
        openapi_extra={"requestBody": body},
    )(query)


def openapi_schema(app: FastAPI) -> dict[str, Any]:
    """The routes declare no body to FastAPI, so the requests' schemas are added here."""
    api = app.openapi()
    requests = [route.request for route in schemas.ROUTES.values() if route.request]
    _, found = models_json_schema([(r, "validation") for r in requests], ref_template=_SCHEMAS)
    api["components"]["schemas"].update(found["$defs"])
    return api


def _add_manual(app: FastAPI) -> None:
    api = openapi_schema(app)
    page = manual.page(api)

    async def docs(_: Request) -> Response:
        return HTMLResponse(page, headers={"Content-Security-Policy": manual.POLICY})

    async def openapi(_: Request) -> Response:
        return JSONResponse(api)

    for path, endpoint in (("/docs", docs), ("/redoc", docs), ("/openapi.json", openapi)):
        app.add_route(path, endpoint, include_in_schema=False)


def application(gate: Gate) -> FastAPI:
    summary = "Model-oriented distances between causal graphs, with certificates."
    app = FastAPI(title="posetdist", version=__version__, summary=summary, openapi_url=None)

    @app.exception_handler(HTTPException)
    async def refused(_: Request, error: HTTPException) -> Response:
        return failure(error.status_code, f"{error.detail}; see /docs", dict(error.headers or {}))

    unwell = {"model": schemas.Unwell, "description": "No worker can answer, or the server stops."}

    @app.get("/health", response_model=schemas.HealthReply, responses={503: unwell})
    async def health() -> Response:
        """Whether a fresh worker answered its last trial query. It waits behind no other query."""
        fault = await gate.health.fault()
        if not (gate.draining or fault):
            return JSONResponse({"status": "ok", "version": __version__})
        status, error = ("stopping", STOPPING) if gate.draining else ("failing", fault)
        reply = {"status": status, "version": __version__, "error": error}
        return JSONResponse(reply, 503, {"Retry-After": "1"})

    for name, route in schemas.ROUTES.items():
        _add_query(app, gate, name, route)
    _add_manual(app)
    return app


class _Server(uvicorn.Server):
    """uvicorn alone would cancel open requests, which gives a plain 500 and a traceback."""

    def __init__(self, limits: Limits, tell: Callable[[str], None]) -> None:
        self._gate, self._drain = Gate(limits, tell), limits.drain
        app = application(self._gate)
        super().__init__(
            uvicorn.Config(app, log_level="warning", lifespan="off", timeout_graceful_shutdown=2)
        )

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        self._gate.health.start()
        await super().startup(sockets)

    async def _until_idle(self, seconds: float, *, insist: bool) -> None:
        end = time.monotonic() + seconds
        while self._gate.admitted and time.monotonic() < end and (insist or not self.force_exit):
            await asyncio.sleep(0.02)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._gate.draining = True
        self._gate.health.close()
        await self._until_idle(self._drain, insist=False)  # a second Ctrl-C cuts this short
        self._gate.stop()
        await self._until_idle(1, insist=True)
        try:
            await super().shutdown(sockets)
        finally:
            self._gate.close()


def serve(host: str, port: int, limits: Limits, tell: Callable[[str], None]) -> None:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, UnicodeError, TypeError) as error:
        raise UsageError(
            f"cannot listen on {host} port {port} ({error}); choose another --host or --port"
        ) from None
    with listener:
        with suppress(OSError):  # only an aid to speed, which some systems refuse on a listener
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        address, bound = listener.getsockname()[:2]
        if warning := exposure_warning(address):
            tell(warning)
        tell(
            f"serving on http://{f'[{address}]' if ':' in address else address}:{bound} "
            "(see /docs; Ctrl-C stops it)"
        )
        _Server(limits, tell).run([listener])


def exposure_warning(address: str) -> str | None:
    if ipaddress.ip_address(address).is_loopback:
        return None
    return (
        f"warning: the service has no authentication, so anyone who can reach {address} can use it"
    )
