"""The options that say how to read graphs, for all of them or for A or B alone."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from posetdist.cli.common import stacked
from posetdist.errors import UsageError
from posetdist.formats.registry import READ_FORMATS

if TYPE_CHECKING:
    from posetdist.graphs.graph import Graph

_NAME = r'\s*("[^"]+"|[^="]+?)\s*'
_RENAMING = re.compile(f"{_NAME}={_NAME}")
_SETTINGS = ("format", "threshold", "transpose", "rename", "drop_self_loops")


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


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _options(suffix: str, helps: list[str]) -> list[Callable[[Any], Any]]:
    kinds: list[dict[str, Any]] = [
        {"metavar": "FORMAT"},
        {"metavar": "T", "type": float},
        {"is_flag": True},
        {"metavar": "OLD=NEW", "multiple": True, "callback": _renaming},
        {"is_flag": True},
    ]
    return [
        click.option(_flag(name) + suffix, help=help, **kind)
        for name, kind, help in zip(_SETTINGS, kinds, helps, strict=True)
    ]


options = stacked(
    *_options(
        "",
        [
            f"Name the input format instead of recognising it: {', '.join(READ_FORMATS)}.",
            "Weights of absolute value T or less are no edge.",
            "Reverse every edge.",
            "Rename a vertex. Repeat it for more.",
            "Drop each edge from a vertex to itself, and keep the vertex.",
        ],
    ),
    click.option("--encoding", metavar="NAME", help="The code page of files that are not Unicode."),
)


def _one_file(_: click.Context, flag: click.Parameter, given: tuple[str, ...]) -> str | None:
    if len(given) > 1:
        raise UsageError(f"{flag.opts[0]} is given {len(given)} times; put it all in one file")
    return given[0] if given else None


def _class_options(suffix: str, whose: str) -> Callable[[Any], Any]:
    hiding = f"Under pag, project V out of {whose}. Repeat it for more."
    knowing = (
        f"Under mpdag, keep the DAGs equivalent to {whose.removesuffix(' that has it')} that obey "
        "these tiers and required and forbidden arcs (Tetrad's file, or JSON)."
    )
    return stacked(
        click.option(f"--latent{suffix}", metavar="V", multiple=True, help=hiding),
        click.option(
            f"--knowledge{suffix}", metavar="FILE", multiple=True, callback=_one_file, help=knowing
        ),
    )


class_options = _class_options("", "the graph")
pair_options = stacked(
    options,
    _class_options("", "each graph that has it"),
    *_options("-a", [f"{_flag(name)} for A alone." for name in _SETTINGS]),
    _class_options("-a", "A alone"),
    *_options("-b", [f"{_flag(name)} for B alone." for name in _SETTINGS]),
    _class_options("-b", "B alone"),
)
pair_arguments = stacked(click.argument("a"), click.argument("b"), pair_options)


def own(given: dict[str, Any], side: str) -> dict[str, Any]:
    """Takes the options of one side out of `given`."""
    return {name: given.pop(f"{name}_{side}") for name in _SETTINGS}


def _shared(given: dict[str, Any]) -> dict[str, Any]:
    return {name: given.pop(name) for name in (*_SETTINGS, "encoding")}


def read_one(source: str, given: dict[str, Any], names: list[str] | None = None) -> Graph:
    """Takes the reading options out of `given`."""
    from posetdist.api.reading.sources import read

    return read(source, names=names, **_shared(given))


def read_many(sources: tuple[str, ...], given: dict[str, Any]) -> list[Graph]:
    from posetdist.api.reading.options import Reading, require_renamed
    from posetdist.api.reading.premises import gather
    from posetdist.api.reading.sources import load

    if sources.count("-") > 1:
        raise UsageError("standard input holds one graph only; give the other as a file or as text")
    gather(given)
    shared, sides = Reading(**_shared(given)), {side: own(given, side.lower()) for side in "AB"}
    labels = (chr(ord("A") + i) for i in range(len(sources)))
    shared = shared.repairing(given.get("repair", False))
    readings = {label: shared.overridden(sides.get(label)) for label in labels}
    graphs = [
        load(source, f"graph {label}", reading)
        for source, (label, reading) in zip(sources, readings.items(), strict=True)
    ]
    require_renamed(graphs, shared.overridden(None).shared_rename)
    return graphs
