"""What messages call the two graphs of a pair: A and B, unless the caller names them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from posetdist.spelling import command


class Roles(NamedTuple):
    """What a command calls graphs A and B."""

    command: str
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


def pair_command(setting: str) -> str:
    """The command to run on the pair again, with a `setting` that `option` has spelt."""
    roles = _roles.get()
    return command(roles.command if roles else "distance", setting)
