"""JSON that holds a path, written a graph at a time. Between large graphs it is gigabytes."""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

LARGE_PATH = 10_000_000  # characters; past this, the user is told how to leave it out


def spliced(document: dict[str, Any], key: str, pieces: Iterable[str]) -> Iterator[str]:
    """What `json.dumps` would write, with the pieces as the inside of the list under `key`."""
    keys = list(document)
    place = keys.index(key)
    head = json.dumps({name: document[name] for name in keys[:place]} | {key: []})
    tail = json.dumps({name: document[name] for name in keys[place + 1 :]})
    yield head.removesuffix("]}")
    yield from pieces
    yield "]}" if tail == "{}" else f"], {tail[1:]}"


def with_path(document: dict[str, Any], texts: Iterable[str]) -> Iterator[str]:
    pieces = (", " * bool(number) + json.dumps(text) for number, text in enumerate(texts))
    return spliced(document, "path", pieces)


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
