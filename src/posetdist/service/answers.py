"""The work behind each HTTP route. It runs in a worker, and returns a status and a body."""

import json
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from posetdist.api import distances
from posetdist.api.order import compared, validated
from posetdist.api.query import Query
from posetdist.api.reading.background import Background
from posetdist.api.results.base import Result
from posetdist.api.results.distances import DistanceResult
from posetdist.api.results.scores import WITHIN_TIERS, ScoreRow, Scores, all_within_tiers
from posetdist.api.scoring.aid import require_gadjid
from posetdist.api.scoring.estimates import Id, merged
from posetdist.api.scoring.rows import CLAIMS, Scored, Scorer, failed
from posetdist.api.theorems import certify
from posetdist.api.verification import check
from posetdist.errors import Error, LimitError, ReadError, TimeLimitError, UsageError
from posetdist.formats.interchange.paths import size_of, within
from posetdist.graphs.classes.base import unit_measure
from posetdist.graphs.graph import Graph
from posetdist.proofs import format
from posetdist.service.consensus.reply import consensus_reply
from posetdist.service.parsing import BadBodyError, parsed
from posetdist.service.payloads import graph_from
from posetdist.service.studies.reply import study_reply
from posetdist.service.worker import CALLED_AT, granted_megabytes
from posetdist.spelling import option, repairing_by, speaking_to

Request = dict[str, Any]
LARGEST_PATH = 32_000_000  # characters
_GRACE_SECONDS = 0.1  # past the limit, in which estimates still get the bounds that need no search
_LEAST_SECONDS = 0.5  # for those bounds under any limit, as the solver may have to load first
_NOT_REACHED = "not scored, as the time limit came first; send it again"


def _query(request: Request) -> Query:
    """A request holds its knowledge as it does its graphs, and never names a file."""
    return Query(request, Background.in_options(request, trusted=False))


def _pair(query: Query) -> tuple[Graph, Graph]:
    request = query.options
    a, b = (
        graph_from(
            request[x], f"graph {x}", request["vertices"], query.reading_of(x), query.background
        )
        for x in "ab"
    )
    return a, b


def _json(result: Result, **options: Any) -> dict[str, Any]:
    certificate = getattr(result, "certificate", None)
    return result.to_json(**options) | ({"certificate": certificate} if certificate else {})


def _distance(request: Request) -> dict[str, Any]:
    query, path = _query(request), request["path"]
    clock = query.clock()
    result = distances.answer(lambda: _pair(query), query, clock)
    reply = result._outline()
    with clock.reporting("the whole path", reply["notes"].append):
        _add_path(reply, result, path)
    return reply | ({"certificate": result.certificate} if result.certificate else {})


def _add_path(reply: dict[str, Any], result: DistanceResult, path: bool) -> None:
    reply["regions"] = result._regions()
    # A reply is held whole, so a list that is too large gives way to a note.
    large = f"over {LARGEST_PATH / 1e6:g} MB of text"
    reply["steps"] = within(result._each_step(), size_of, LARGEST_PATH)
    if reply["steps"] is None:
        reply["notes"].append(
            f"the steps are left out, as they are {large}; get them from posetdist distance --json"
        )
    reply["path"] = within(result._path_texts(), len, LARGEST_PATH) if path else None
    if path and reply["path"] is None:
        reply["notes"].append(
            f"the path is left out, as it is {large}; send {option('path', False)} to skip it, "
            "or get it from posetdist distance --json"
        )


def _estimates(given: Any, truth: Graph) -> dict[Id, Any]:
    names = set(truth.vertices)
    if (
        given
        and isinstance(given, list)
        and all(isinstance(x, list) and len(x) == 2 and set(map(str, x)) <= names for x in given)
    ):
        raise UsageError(
            '"estimates" could be one graph as pairs, or several graphs without edges; '
            'give each graph an id, as in {"mine": [["a", "b"]]}'
        )
    found = (
        given
        if isinstance(given, dict)
        else dict(enumerate([given] if isinstance(given, str) else given))
    )
    if not found:
        raise UsageError('"estimates" is empty; give at least one graph')
    return found


def _end(seconds: float) -> float:
    """After this time no more estimates are begun."""
    return time.monotonic() + max(seconds + _GRACE_SECONDS, _LEAST_SECONDS)


def _score(request: Request) -> str:
    """Each estimate gets an even share of the time that is left. Reading one takes time however
    small its share, so some may not be reached."""
    query, vertices = _query(request), request["vertices"]
    clock, kind, background = query.clock(), query.kind, query.background
    end = _end(clock.remaining)
    first, other = query.reading_of("a"), query.reading_of("b")
    if request["aid"]:
        require_gadjid()
    truth = graph_from(request["truth"], "the truth", vertices, first, background)
    scorer = Scorer(truth, query, request["proof"])
    estimates = _estimates(request["estimates"], truth)

    def scored(value: Any, seconds: float) -> Scored:
        try:
            graph = graph_from(value, "the estimate", vertices, other, background)
        except Error as error:
            return failed(str(error))
        one = scorer.score(graph, seconds, None)
        if request["proof"] and "error" not in one.row:
            one.row.update({f"{x}_certificate": one.certificates.get(x) for x in CLAIMS})
        return one

    rows, notes, plain = list[str](), list[list[str]](), list[ScoreRow]()
    for name, value in estimates.items():
        if time.monotonic() > end:
            break
        one = scored(value, max(clock.remaining, 0) / (len(estimates) - len(rows)))
        rows.append(json.dumps({"id": name} | one.row))  # now, as all at the end may take seconds
        notes.append(one.notes)
        plain.append(one.row)
    ids = list(estimates)
    reply = Scores(kind.name, unit_measure(kind), [], merged(ids[: len(rows)], notes))
    if left := ids[len(rows) :]:
        rows.append(json.dumps([{"id": name, "error": _NOT_REACHED} for name in left])[1:-1])
        reply.notes.append(
            f"the time limit left {len(left):,} of {len(ids):,} estimates not scored; "
            "send those again, or use posetdist score"
        )
    texts = {key: json.dumps(value) for key, value in reply.to_json().items()}
    if all_within_tiers(plain):
        texts[WITHIN_TIERS] = "true"
    texts["rows"] = f"[{', '.join(rows)}]"
    return "{" + ", ".join(f'"{key}": {text}' for key, text in texts.items()) + "}"


def _study(request: Request) -> dict[str, Any]:
    return study_reply(request, _end(request["time_limit"]))


def _validate(request: Request) -> dict[str, Any]:
    query = _query(request)
    read = partial(graph_from, request["graph"], "graph", request["vertices"], query.reading)
    return _json(validated(read, query))


def _compare(request: Request) -> dict[str, Any]:
    query = _query(request)
    return _json(compared(lambda: _pair(query), query))


def _verify(request: Request) -> dict[str, Any]:
    document = format.loads(request["text"])
    if isinstance(document, dict) and "certificate" in document:  # a whole reply, sent back
        document = document["certificate"]
    if not isinstance(document, dict):  # text would be taken for the name of a file
        raise ReadError("send the certificate as a JSON object")
    return check(document, time_limit=request["time_limit"]).to_json()


# Each gives its reply, or the JSON text of it.
_ROUTES: dict[str, Callable[[Request], dict[str, Any] | str]] = {
    "distance": _distance,
    "score": _score,
    "study": _study,
    "consensus": consensus_reply,
    "validate": _validate,
    "compare": _compare,
    "certify": lambda request: _json(certify(**request)),
    "verify": _verify,
}


def _capped(route: str, request: Request, seconds: float, megabytes: int) -> Request:
    if "time_limit" in request:
        asked = request["time_limit"]
        request["time_limit"] = seconds if asked is None else min(asked, seconds)
    if route == "distance":
        request["memory_limit"] = granted_megabytes(megabytes) // 4
    return request


def answer(
    route: str, content_type: str, seconds: float, megabytes: int, body: bytes
) -> tuple[int, bytes]:
    started = CALLED_AT.get(time.monotonic())
    try:
        with speaking_to("service"):
            request = _capped(route, parsed(route, content_type, body), seconds, megabytes)
            # Their limit is on the whole reply, so loading and parsing count.
            if route in ("score", "study", "consensus"):
                request["time_limit"] = max(0, request["time_limit"] - time.monotonic() + started)
            with repairing_by(route if "repair" in request else "distance"):
                reply = _ROUTES[route](request)
            return 200, (reply if isinstance(reply, str) else json.dumps(reply)).encode()
    except BadBodyError as error:
        status, words = error.status, str(error)
    except TimeLimitError as error:
        status, words = 503, str(error)
    except Error as error:
        status, words = 413 if isinstance(error, LimitError) else 422, str(error)
    except RecursionError:
        status, words = 422, "the request is nested too deeply; flatten it"
    except MemoryError:
        status, words = 503, "the query passed the server's memory cap; ask a smaller one"
    return status, json.dumps({"error": words}).encode()
