"""Checks of the arguments that several functions take, and how a sentence names an argument."""

from posetdist.choices import ENGINES, Engine
from posetdist.errors import UsageError, require_choice, require_count
from posetdist.graphs.declarations import DECLARATIONS, MEASURES, Declaration, Measure
from posetdist.spelling import audience, option

_IRREGULAR_FLAGS = {"n": "-n", "output": "-o", "sets": "--set"}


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


def require_whole(name: str, value: object, least: int = 0) -> None:
    if type(value) is not int or value < least:  # spelling the name would slow a small distance
        require_count(argument(name), value, least)


def check_search(measure: Measure | None, engine: Engine, at_most: int | None) -> None:
    """The checks that need no class."""
    if measure is not None:
        require_choice("measure", measure, MEASURES)
    require_choice("engine", engine, ENGINES)
    if at_most is not None:
        require_whole("at_most", at_most)


def measure_of(kind: Declaration, asked: Measure | None) -> Measure:
    """The measure that was asked for, or else the class's default."""
    if asked is None:
        return kind.measures[0]
    if asked not in kind.measures:
        having = [other for other in DECLARATIONS.values() if asked in other.measures]
        titles = " and ".join(f"{other.title}s" for other in having)
        raise UsageError(
            f"the {asked} distance is for {titles} only, so class {kind.name} has none; "
            f"use {option('graph_class', having[0].name)}, or {option('measure', kind.measures[0])}"
        )
    return asked
