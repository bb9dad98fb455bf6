"""Lines that fit a terminal. A long name is folded and never cut, so it stays unambiguous."""

from collections.abc import Iterable, Iterator
from unicodedata import east_asian_width

WIDTH = 100


def width(text: str) -> int:
    return len(text) + (0 if text.isascii() else sum(east_asian_width(c) in "WF" for c in text))


def _parts(phrase: str, room: int) -> Iterator[str]:
    """The phrase whole if it fits a line, or else by words, or else by characters."""
    if width(phrase) <= room:
        yield f"{phrase} "
        return
    for word in phrase.split(" "):
        yield from [f"{word} "] if width(word) <= room else [*word, " "]


def folded(start: str, phrases: Iterable[str], indent: int) -> Iterator[str]:
    """The phrases after `start`, with spaces between them. Further lines are indented."""
    line = start
    for phrase in phrases:
        for part in _parts(phrase, WIDTH - indent):
            if width(line + part.rstrip()) > WIDTH:
                yield line.rstrip()
                line = " " * indent
            line += part if line.strip() or part != " " else ""
    if line.strip():
        yield line.rstrip()
