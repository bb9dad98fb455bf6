"""A request's body, parsed and validated. It runs in a worker, since the cost is the sender's."""

import json
from typing import Any

from pydantic import ValidationError

from posetdist.options.declaration import with_sides_gathered
from posetdist.service.schemas import ROUTES

_FAULTS_SHOWN = 3


class BadBodyError(Exception):
    def __init__(self, cause: str, status: int = 422) -> None:
        super().__init__(f"{cause}; send a JSON object as /docs describes")
        self.status = status


def _object(content_type: str, body: bytes) -> dict[str, Any]:
    if not body:
        raise BadBodyError("body: Field required")
    # A page on another site can make a browser post any other type here without asking.
    kind, _, subtype = content_type.partition(";")[0].strip().lower().partition("/")
    if kind != "application" or subtype.rpartition("+")[2] != "json":
        raise BadBodyError("body: its Content-Type is not application/json")
    try:
        document = json.loads(body)
    except json.JSONDecodeError as error:
        raise BadBodyError(f"body.{error.pos}: JSON decode error ({error.msg})") from None
    except (ValueError, RecursionError):
        cause = "the body is not UTF-8, is nested too deeply, or has too long a number"
        raise BadBodyError(cause, 400) from None
    if not isinstance(document, dict):
        raise BadBodyError("body: Input should be an object")
    return document


def parsed(route: str, content_type: str, body: bytes) -> dict[str, Any]:
    """The request with its defaults, under the names of Python's arguments."""
    model = ROUTES[route].request
    if model is None:  # the checker reads the text itself, since it refuses what json lets pass
        return {"text": body.decode("utf-8-sig", "replace"), "time_limit": None}
    document = _object(content_type, body)
    known = {field.alias or name for name, field in model.model_fields.items()}
    for key in [key for key in document if key not in known][_FAULTS_SHOWN:]:
        del document[key]  # pydantic would describe every one
    try:
        return with_sides_gathered(ROUTES[route].options, dict(model.model_validate(document)))
    except ValidationError as error:
        causes = (
            f"{'.'.join(['body', *(str(part)[:60] for part in fault['loc'])])}: "
            + fault["msg"].removeprefix("Value error, ")[:200]
            for fault in error.errors()[:_FAULTS_SHOWN]
        )
        raise BadBodyError("; ".join(causes)) from None
