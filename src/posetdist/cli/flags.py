"""A command's flags, made from the declarations of its function's options."""

import re
import sys
from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from typing import Any

import click

from posetdist.cli.common import Choice, output_option
from posetdist.cli.status import LINE
from posetdist.errors import UsageError
from posetdist.options.declaration import Option, offered_to, with_sides_gathered

Command = Callable[..., None]
_NAME = r'\s*("[^"]+"|[^="]+?)\s*'
_RENAMING = re.compile(f"{_NAME}={_NAME}")


def _renaming(
    _: click.Context, __: click.Parameter, given: tuple[str, ...]
) -> dict[str, str] | None:
    """`OLD=NEW`, or several with commas between. A name that holds = goes in double quotes."""
    names: dict[str, str] = {}
    for entry in given:
        for part in [entry] if _RENAMING.fullmatch(entry) else entry.split(","):
            found = _RENAMING.fullmatch(part)
            if not found:
                raise UsageError(f"--rename takes OLD=NEW, not {part!r}")
            old, new = (name.strip('"') for name in found.groups())
            if names.setdefault(old, new) != new:
                raise UsageError(f"--rename gives {old!r} two new names; keep one")
    return names or None


def _names(_: click.Context, __: click.Parameter, given: str | None) -> list[str] | None:
    return None if given is None else [name.strip() for name in given.split(",")]


def _one_file(_: click.Context, flag: click.Parameter, given: tuple[str, ...]) -> str | None:
    if len(given) > 1:
        raise UsageError(f"{flag.opts[0]} is given {len(given)} times; put it all in one file")
    return given[0] if given else None


def _flag(name: str, option: Option, required: bool) -> Callable[[Command], Command]:
    names = *(option.flags or ["--" + name.replace("_", "-")]), name
    more: dict[str, Any] = {"default": option.default}
    match option.form:
        case "output":
            return output_option(*names, help=option.help, required=required)
        case "proof":
            words = "Write a certificate for `posetdist verify`."
            return output_option(*names, help=words, holds=("JSON", ".json"))
        case "switch":
            more["is_flag"] = True
        case "choice":
            more["type"] = Choice(option.choices)
        case "whole":
            more["type"] = int
        case "number" | "seconds":
            more["type"] = float
        case "two texts":
            more["nargs"] = 2
        case "texts":
            more = {"multiple": True, "callback": lambda _, __, given: given or option.default}
        case "names":
            more["callback"] = _names
        case "renaming":
            more = {"multiple": True, "callback": _renaming}
        case "document":
            more = {"multiple": True, "callback": _one_file}
    return click.option(*names, metavar=option.metavar, help=option.help, **more)


def _may_show_progress() -> bool:
    """Not over a graph that is being typed."""
    return sys.stderr.isatty() and not ("-" in sys.argv and sys.stdin.isatty())


def flags(options: type, required: str = "") -> Callable[[Command], Command]:
    """The command gets them as keyword arguments for its function, but `proof` names a file."""

    def add(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            with LINE.shown() if _may_show_progress() else nullcontext():
                command(**with_sides_gathered(options, given))

        flagged: Command = run
        for name, option in reversed(offered_to(options, "command").items()):
            flagged = _flag(name, option, name == required)(flagged)
        return flagged

    return add
