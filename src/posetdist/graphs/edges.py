"""An edge is a pair of endpoint marks: a tail, a head or a circle at each of its two ends."""

from typing import Literal, TypeVar

End = Literal["tail", "head", "circle"]
Vertex = TypeVar("Vertex", str, int)

ENDS: dict[str, tuple[End, End]] = {
    "->": ("tail", "head"),
    "--": ("tail", "tail"),
    "<->": ("head", "head"),
    "o->": ("circle", "head"),
    "o-o": ("circle", "circle"),
    "<-": ("head", "tail"),
    "<-o": ("head", "circle"),
    "o--": ("circle", "tail"),
    "--o": ("tail", "circle"),
}
MARK_OF = {ends: mark for mark, ends in ENDS.items()}
# The kinds of edge that a graph holds, and the field's word for each.
KINDS = {
    "->": "directed",
    "--": "undirected",
    "<->": "bidirected",
    "o->": "partially_directed",
    "o-o": "nondirected",
    "o--": "partially_undirected",
}
_MIRRORED = {mark: MARK_OF[far, near] for mark, (near, far) in ENDS.items()}
# The marks as they are set in the titles of pictures.
TYPESET = {"->": "→", "<-": "←", "<->": "↔", "--": "—"}
TYPESET |= {"o->": "∘→", "<-o": "←∘", "o-o": "∘–∘", "o--": "∘—", "--o": "—∘"}


def mirrored(mark: str) -> str:
    """The same edge, written from its other end."""
    return _MIRRORED[mark]


def normal(u: Vertex, mark: str, v: Vertex) -> tuple[Vertex, str, Vertex]:
    """The one way to write the edge: pointing right or, if its ends are alike, in their order."""
    other = _MIRRORED[mark]
    turn = v < u if other == mark else mark not in KINDS
    return (v, other, u) if turn else (u, mark, v)
