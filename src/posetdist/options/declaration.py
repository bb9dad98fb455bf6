"""What is declared of an option, and how its value is checked.

A function's options are a `TypedDict` whose types are annotated with an `Option`. Its signature and
docstring, its command's flags, its route's schema and the manual's tables are all made from that.
"""

import math
import sys
from collections.abc import Mapping
from functools import cache
from numbers import Real
from typing import Any, Literal, NamedTuple, get_args

from posetdist.errors import UsageError, require_choice, require_count
from posetdist.spelling import Audience, argument, option, speaking_to

Form = Literal[
    "switch",
    "text",
    "choice",
    "whole",
    "number",
    "seconds",
    "texts",  # a list, which a command takes by repeating the flag
    "two texts",
    "names",  # a list, which a command takes with commas between
    "renaming",
    "document",  # a file to read or, in a request, its content
    "output",  # a file to write
    "proof",  # a switch; a command takes the file for the certificate
    "side",  # the options for one of two graphs
    "object",  # only Python can give it
]
EVERYWHERE: tuple[Audience, ...] = get_args(Audience)
LOCAL: tuple[Audience, ...] = ("python", "command")  # a request names no file and no machine
PYTHON: tuple[Audience, ...] = ("python",)
FINITE = sys.float_info.max


class Option(NamedTuple):
    form: Form
    help: str
    default: Any = None
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    least: int = 0
    most: float = math.inf
    flags: tuple[str, ...] = ()  # unless it is just the name after two dashes
    offered: tuple[Audience, ...] = EVERYWHERE
    hint: Any = None  # its type in Python, which `declared` fills in
    holds: type | None = None  # the options of a side
    in_python: str = ""  # what only the docstring adds to `help`


@cache
def declared(options: type) -> dict[str, Option]:
    """By name, in the order of declaration."""
    annotated = {name: get_args(hint) for name, hint in options.__annotations__.items()}
    return {name: option._replace(hint=hint) for name, (hint, option) in annotated.items()}


@cache
def defaults(options: type) -> dict[str, Any]:
    return {name: declaration.default for name, declaration in declared(options).items()}


def require_whole(name: str, value: object, least: int = 0) -> None:
    if type(value) is not int or value < least:  # spelling the name would slow a small distance
        require_count(argument(name), value, least)


def _is_in_range(value: object, declaration: Option) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return declaration.least <= float(value) <= declaration.most


def _checked_side(name: str, value: object, options: type) -> dict[str, Any]:
    """What is left out or switched off here falls to the option that both graphs share."""
    known = declared(options)
    if not isinstance(value, Mapping):
        raise UsageError(f"{name} takes a dict of reading options, such as {{'threshold': 0.3}}")
    if unknown := sorted(map(str, value.keys() - known.keys())):
        raise UsageError(f"{unknown[0]!r} is no reading option; use {', '.join(known)}")
    given = {key: x for key, x in value.items() if x is not None and x is not False}
    return {key: _checked(key, x, known[key]) for key, x in given.items()}


def _checked(name: str, value: Any, declaration: Option) -> Any:
    if value is None and declaration.default is None:
        return None
    match declaration.form:
        case "switch" | "proof":
            return bool(value)
        case "choice":
            require_choice(name, value, declaration.choices)
        case "whole":
            require_whole(name, value, declaration.least)
            return int(value)
        case "seconds":
            if not _is_in_range(value, declaration):
                raise UsageError(
                    f"the time limit must be 0 or more seconds, not {value!r}; "
                    f"correct {option(name)}"
                )
            return float(value)
        case "number":
            if not _is_in_range(value, declaration):
                least, most = declaration.least, declaration.most
                span = f"{least} or more" if most >= FINITE else f"from {least} to {most}"
                raise UsageError(f"{option(name)} must be {span}, not {value!r}")
            return float(value)
        case "side":
            assert declaration.holds
            return _checked_side(name, value, declaration.holds)
    return value


def checked(options: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """All the options: those that are given, as plain values, and the defaults of the others."""
    declarations = declared(options)
    return defaults(options) | {
        name: _checked(name, value, declarations[name]) for name, value in given.items()
    }


def offered_to(options: type, audience: Audience) -> dict[str, Option]:
    """The options of a command or a request, where a side's are spelt out, as `threshold_a`."""
    found = {}
    for name, declaration in declared(options).items():
        if declaration.holds:
            side = name[-1]
            for key, own in offered_to(declaration.holds, audience).items():
                if key != "encoding":  # a side may have its own in Python only
                    with speaking_to(audience):
                        words = f"{option(key)} for {side.upper()} alone."
                    found[f"{key}_{side}"] = own._replace(help=words)
        elif audience in declaration.offered:
            found[name] = declaration
    return found


def with_sides_gathered(options: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword arguments for values that are named as `offered_to` names them."""
    rest = dict(given)
    for name, declaration in declared(options).items():
        if declaration.holds:
            own = {key: rest.pop(f"{key}_{name[-1]}", None) for key in declared(declaration.holds)}
            rest[name] = _checked(name, own, declaration)
    return rest
