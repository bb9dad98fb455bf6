"""The work behind each HTTP route. It runs in a worker, and returns a status and a body."""

import json
from collections.abc import Callable
from typing import Any

from posetdist.api.distances import distance
from posetdist.api.order import compare, validate
from posetdist.api.result import Result
from posetdist.api.theorems import certify
from posetdist.api.verification import verify
from posetdist.errors import Error, LimitError, ReadError
from posetdist.graphs.graph import Graph
from posetdist.proofs import format
from posetdist.service.payloads import graph_from

Request = dict[str, Any]


def _graphs(request: Request, *keys: str) -> list[Graph]:
    vertices, named = request.pop("vertices"), request.pop("format")
    return [
        graph_from(request.pop(key), key if len(keys) == 1 else f"graph {key}", vertices, named)
        for key in keys
    ]


def _json(result: Result, **options: Any) -> dict[str, Any]:
    certificate = getattr(result, "certificate", None)
    return result.to_json(**options) | ({"certificate": certificate} if certificate else {})


def _distance(request: Request) -> dict[str, Any]:
    path = request.pop("path")
    return _json(distance(*_graphs(request, "a", "b"), **request), path=path)


def _verify(request: Request) -> dict[str, Any]:
    document = format.loads(request["text"])
    if isinstance(document, dict) and "certificate" in document:  # a whole reply, sent back
        document = document["certificate"]
    if not isinstance(document, dict):  # text would be taken for the name of a file
        raise ReadError("send the certificate as a JSON object")
    return verify(document).to_json()


_ROUTES: dict[str, Callable[[Request], dict[str, Any]]] = {
    "distance": _distance,
    "validate": lambda request: _json(validate(*_graphs(request, "graph"), **request)),
    "compare": lambda request: _json(compare(*_graphs(request, "a", "b"), **request)),
    "certify": lambda request: _json(certify(**request)),
    "verify": _verify,
}


def answer(route: str, request: Request) -> tuple[int, str]:
    try:
        return 200, json.dumps(_ROUTES[route](request))
    except Error as error:
        return 413 if isinstance(error, LimitError) else 422, json.dumps({"error": str(error)})
    except RecursionError:
        return 422, json.dumps({"error": "the request is nested too deeply; flatten it"})
    except MemoryError:
        return 503, json.dumps(
            {"error": "the query passed the server's memory cap; ask a smaller one"}
        )
