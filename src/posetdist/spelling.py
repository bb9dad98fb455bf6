"""How a message names an option: as a flag on the command line, as an argument in Python."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Audience = Literal["python", "command", "service"]

_audience: ContextVar[Audience] = ContextVar("audience", default="python")
_called: ContextVar[str | None] = ContextVar("called", default="distance")
_IRREGULAR_FLAGS = {"n": "-n", "output": "-o", "sets": "--set"}


def audience() -> Audience:
    return _audience.get()


@contextmanager
def speaking_to(reader: Audience) -> Iterator[None]:
    token = _audience.set(reader)
    try:
        yield
    finally:
        _audience.reset(token)


class repairing_by:  # noqa: N801 - every call enters it, and a generator costs three times as much
    """Within the command, function or route `name`, or None within one that cannot repair."""

    def __init__(self, name: str | None) -> None:
        self._name = name

    def __enter__(self) -> None:
        self._token = _called.set(self._name)

    def __exit__(self, *error: object) -> None:
        _called.reset(self._token)


def with_repair() -> str | None:
    """How to make the present call again, so that it repairs its graphs."""
    name = _called.get()
    return name and command(name, option("repair", True))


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
    setting = f"{name}={_either(spelt) if values else '...'}"
    return f"{setting} in read()" if name == "names" else setting


def argument(name: str, value: int | str | None = None) -> str:
    """`option` as a noun in a sentence. `value` is a number, or a placeholder such as N."""
    if audience() == "python":
        noun, link = name, "="
    elif audience() == "command":
        noun, link = _IRREGULAR_FLAGS.get(name) or option(name), " "
    else:
        noun, link = option(name), ": "
    return noun if value is None else f"{noun}{link}{value}"


def command(name: str, setting: str) -> str:
    """A command, function or route, with a `setting` that `option` has spelt."""
    if audience() == "python":
        return f"{name}({setting})"
    return f"{name} {setting}" if audience() == "command" else f"/{name} with {setting}"


def leaving_out_paths() -> str:
    return "--no-path" if audience() == "command" else option("path", False)
