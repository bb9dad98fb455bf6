"""JSON text, read so that nothing in it is lost."""

import json
from typing import Any

from posetdist.errors import LimitError, ReadError
from posetdist.formats.interchange.attributed import check_length, several_graphs
from posetdist.formats.languages import python_literals
from posetdist.graphs.text import error_at


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ReadError(f"the JSON has the key {key[:40]!r} twice in one object; keep one")
        found[key] = value
    return found


def values_in(text: str) -> list[Any]:
    decoder = json.JSONDecoder(object_pairs_hook=_object)
    values, position = [], 0
    while position < len(text):
        if text[position].isspace():
            position += 1
        else:
            value, position = decoder.raw_decode(text, position)
            values.append(value)
    return values


def parse(text: str) -> Any:
    """One JSON value, JSON Lines of flat records as a list, or the same as Python prints it."""
    check_length("JSON", text)
    try:
        values = values_in(text)
    except RecursionError:
        raise LimitError("the JSON is nested too deeply; flatten it") from None
    except json.JSONDecodeError as error:
        try:
            return python_literals.parse(text)
        except (ReadError, LimitError):
            problem = f"this is not valid JSON ({error.msg}); export it again"
            raise error_at(text, error.pos, problem) from None
    except ValueError:
        raise ReadError("the JSON has a number with too many digits; shorten it") from None
    if len(values) == 1:
        return values[0]
    if any(isinstance(value, dict) and "nodes" in value for value in values):
        raise several_graphs(len(values))
    return values
