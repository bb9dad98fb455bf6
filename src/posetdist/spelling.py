"""How a message names an option: as a flag on the command line, as an argument in Python."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Audience = Literal["python", "command", "service"]

_audience: ContextVar[Audience] = ContextVar("audience", default="python")
_READING_OPTIONS = (
    "format",
    "encoding",
    "threshold",
    "transpose",
    "rename",
    "names",
    "drop_self_loops",
)


def audience() -> Audience:
    return _audience.get()


@contextmanager
def speaking_to(reader: Audience) -> Iterator[None]:
    token = _audience.set(reader)
    try:
        yield
    finally:
        _audience.reset(token)


def _either(values: list[str]) -> str:
    return values[0] if len(values) == 1 else f"{', '.join(values[:-1])} or {values[-1]}"


def option(name: str, *values: str | float | bool) -> str:
    """The option with the Python name `name`, set to one of `values` if any are given."""
    if audience() == "command":
        if name == "graph_class":
            return f"-c {_either(list(map(str, values)))}" if values else "--class"
        flag = "--" + name.replace("_", "-")
        return flag if values in ((), (True,)) else f"{flag} {_either(list(map(str, values)))}"
    if audience() == "service":
        key = '"class"' if name == "graph_class" else f'"{name}"'
        return f"{key}: {_either(list(map(json.dumps, values)))}" if values else key
    spelt = [json.dumps(value) if isinstance(value, str) else repr(value) for value in values]
    argument = f"{name}={_either(spelt) if values else '...'}"
    return f"{argument} in read()" if name in _READING_OPTIONS else argument
