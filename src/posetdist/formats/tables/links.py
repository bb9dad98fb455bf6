"""The pairs of names in a table, and the mark that each has so far."""

from collections.abc import Sequence
from typing import NamedTuple

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.formats.tables.columns import Column
from posetdist.formats.tables.marks import NO_EDGE
from posetdist.graphs.text import counted, quote


class Link(NamedTuple):
    """A pair of names, with the mark that it has unless a column says otherwise."""

    u: str
    v: str
    mark: str = "->"
    line: int | None = None

    def error(self, problem: str) -> ReadError:
        edge = f"the edge between {quote(self.u)} and {quote(self.v)}"
        return ReadError(f"{edge if self.line is None else f'line {self.line}'}: {problem}")


def listed(columns: Sequence[Column]) -> str:
    more = f" and {len(columns) - 8} more" if len(columns) > 8 else ""
    return ", ".join(map(str, columns[:8])) + more


class MarkedLinks:
    """Column after column changes `marks`. A link that is dropped has the mark NO_EDGE."""

    def __init__(self, builder: Builder, links: Sequence[Link]) -> None:
        self.builder, self.links = builder, links
        self.marks = [link.mark for link in links]

    def drop(self, absent: Sequence[bool], reason: str, guessed: bool) -> None:
        dropped = [i for i, gone in enumerate(absent) if gone and self.marks[i] != NO_EDGE]
        for i in dropped:
            self.marks[i] = NO_EDGE
        if dropped:
            tell = self.builder.assume if guessed else self.builder.notes.append
            tell(f"has {counted(len(dropped), 'pair')} with {reason}, read as no edge")

    def is_complete(self) -> bool:
        n = len({*self.builder.vertices, *(name for link in self.links for name in link[:2])})
        if len(self.links) < n * (n - 1) // 2:
            return False
        kept = (link for link, mark in zip(self.links, self.marks, strict=True) if mark != NO_EDGE)
        return n > 2 and len({frozenset(link[:2]) for link in kept}) == n * (n - 1) // 2
