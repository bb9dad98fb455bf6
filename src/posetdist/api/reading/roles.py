"""What messages call the two graphs of a pair: A and B, unless the caller names them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, Self


class Roles(NamedTuple):
    """What a command calls graphs A and B."""

    a: str
    b: str


_roles: ContextVar[Roles | None] = ContextVar("roles", default=None)


@contextmanager
def naming(roles: Roles) -> Iterator[None]:
    token = _roles.set(roles)
    try:
        yield
    finally:
        _roles.reset(token)


def subject(label: str) -> str:
    """The opening of a message about one graph."""
    roles = _roles.get()
    return {"A": roles.a, "B": roles.b}.get(label, label) if roles else label


def legend() -> str:
    """The end of any other message that speaks of A or B."""
    roles = _roles.get()
    return f" (graph A is {roles.a}, and graph B {roles.b})" if roles else ""


class Note(str):
    """A note about one graph, which knows its parts, so that nothing need look at its words.

    `label` is the graph's, and `words` follow its subject. A note of an ordinary thing has a
    `gist`, which is said once in place of all the notes that have it.
    """

    label: str
    words: str
    gist: str | None

    @classmethod
    def on(cls, label: str, words: str, gist: str | None = None) -> Self:
        note = cls(f"{subject(label)} {words}")
        note.label, note.words, note.gist = label, words, gist
        return note


def packed(notes: Iterable[str]) -> list[Any]:
    """For JSON, in which a `Note` would be mere text."""
    return [[x.label, x.words, x.gist] if isinstance(x, Note) else x for x in notes]


def unpacked(notes: Iterable[Any]) -> list[str]:
    return [x if isinstance(x, str) else Note.on(*x) for x in notes]


def in_brief(notes: Iterable[str]) -> list[str]:
    """With its gist in place of each note that has one."""
    return [str(isinstance(x, Note) and x.gist or x) for x in notes]
