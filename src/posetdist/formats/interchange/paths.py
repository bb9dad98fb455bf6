"""JSON that holds a path, written a graph or a step at a time, as it may be gigabytes."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from posetdist.graphs.text import quote
from posetdist.graphs.trails import Trail

_T = TypeVar("_T")
LARGE_PATH = 10_000_000  # characters; past this, the user is told how to leave it out


def steps_of(trail: Trail, names: Sequence[str]) -> Iterator[dict[str, list[str]]]:
    """Each edge is a line of native text. One that is `reoriented` is given as it now stands."""
    quoted = list(map(quote, names))
    for edits in trail.edits():
        step: dict[str, list[str]] = {"added": [], "removed": [], "reoriented": []}
        for edit in edits:
            kinds = [("reoriented", edit.after)]
            if not edit.reorients:
                kinds = [("added", edit.added()), ("removed", edit.removed())]
            for kind, edges in kinds:
                step[kind] += [f"{quoted[u]} {mark} {quoted[v]}" for u, mark, v in edges]
        yield step


def size_of(step: Mapping[str, list[str]]) -> int:
    """About the number of characters that it takes in JSON."""
    return 48 + sum(len(edge) + 4 for edges in step.values() for edge in edges)


def within(
    entries: Iterable[_T],
    size: Callable[[_T], int],
    most: int,
    tick: Callable[[], None] = lambda: None,
) -> list[_T] | None:
    """The entries as a list, or None as soon as their sizes add up to over `most`."""
    found = []
    for entry in entries:
        tick()
        found.append(entry)
        most -= size(entry)
        if most < 0:
            return None
    return found


def with_lists(document: dict[str, Any], lists: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """What `json.dumps` would write, with these pieces as the insides of the lists."""
    text = "{"
    for number, (key, value) in enumerate(document.items()):
        text += f"{', ' if number else ''}{json.dumps(key)}: "
        if key in lists:
            yield text + "["
            yield from lists[key]
            text = "]"
        else:
            text += json.dumps(value)
    yield text + "}"


def spliced(document: dict[str, Any], key: str, pieces: Iterable[str]) -> Iterator[str]:
    """What `json.dumps` would write, with the pieces as the inside of the list under `key`."""
    return with_lists(document, {key: pieces})


def streamed(document: dict[str, Any], lists: Mapping[str, Iterable[object]]) -> Iterator[str]:
    """What `json.dumps` would write, with these lists under their keys, an entry at a time."""

    def pieces(entries: Iterable[object]) -> Iterator[str]:
        for number, entry in enumerate(entries):
            yield f", {json.dumps(entry)}" if number else json.dumps(entry)

    return with_lists(document, {key: pieces(entries) for key, entries in lists.items()})


def watched(
    texts: Iterable[str], count: int, most: int, on_large: Callable[[int], None]
) -> Iterator[str]:
    """Calls `on_large` once, with the likely size, as soon as that passes `most` characters."""
    size, told = 0, False
    for number, text in enumerate(texts):
        likely = size + (count - number) * len(text)
        if likely > most and not told:
            told = True
            on_large(likely)
        size += len(text)
        yield text
