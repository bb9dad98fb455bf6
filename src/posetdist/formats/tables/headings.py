"""What the headings of an edge table say about its columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


_PAIRS = (
    ("from", "to"),
    ("source", "target"),
    ("cause", "effect"),
    ("parent", "child"),
    ("name", "to"),  # ggdag
)
_TAILS = vocabulary(
    "from source sources src cause causes parent regulator regulatory tf start origin predictor "
    "upstream sender driver exposure predecessor von quelle ursache origen causa"
)
_HEADS = vocabulary(
    "to target targets tgt trg dst dest destination effect effects child regulated end outcome "
    "response downstream receiver sink successor nach ziel wirkung destino efecto effet cible"
)
_VERTEX = vocabulary(
    "node nodes vertex variable var gene protein feature factor item entity interactor name id "
    "label symbol index idx genesymbol participant"
)
_PLACES = (("1", "2"), ("a", "b"), ("i", "j"), ("x", "y"), ("u", "v"), ("0", "1"))
_LETTERS = (("u", "v"), ("v", "w"), ("i", "j"), ("lhs", "rhs"), ("tail", "head"), ("row", "col"))
# Headings of lists: of the vertices with an arc into the row's vertex, and with one out of it.
_LISTS = (
    vocabulary(
        "parents parentset predecessors regulators causes sources depends_on dependent_on "
        "caused_by regulated_by influenced_by affected_by child_of target_of effect_of "
        "predictors pa_node pa_x pa_v parents_x parents_of_node"
    ),
    vocabulary("children successors targets effects parent_of cause_of regulator_of"),
)
_LIST_WORDS = vocabulary("list set direct names nodes variables")


class Ends(NamedTuple):
    """The two columns of names."""

    first: int
    second: int
    directed: bool  # the headings say that an edge leads from the first to the second


def words(heading: str) -> list[str]:
    """The words of "edge_type", "edgeType" or "Edge type"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])
    return re.findall(r"[^\W\d_]+|\d+", spaced.lower())


def side(heading: str) -> int | None:
    """0 if a heading speaks of an edge's first vertex, and 1 if of its second."""
    found = set(words(heading))
    first = bool(found & (_TAILS | {"1", "a", "u", "i", "tail", "arrowtail", "left"}))
    second = bool(found & (_HEADS | {"2", "b", "v", "j", "head", "arrowhead", "right"}))
    return None if first == second else int(second)


def _naming(split: list[list[str]], role: frozenset[str]) -> list[int]:
    """The columns headed "source", "source_node" or the like; names come before numbers."""
    found = [
        i
        for i, parts in enumerate(split)
        if role.intersection(parts) and all(part in role or part in _VERTEX for part in parts)
    ]
    return sorted(found, key=lambda i: bool({"id", "index", "idx"}.intersection(split[i])))


def directed_ends(header: Sequence[str]) -> Ends | None:
    split = [words(cell) for cell in header]
    for tail, head in _PAIRS:
        if [tail] in split and [head] in split:
            first, second = split.index([tail]), split.index([head])
            return Ends(first, second, True)
    tails, heads = _naming(split, _TAILS), _naming(split, _HEADS)
    return Ends(tails[0], heads[0], True) if tails and heads else None


def numbered_ends(header: Sequence[str]) -> Ends | None:
    """Headings such as "Node1" and "Node2", which name both ends but no direction."""
    split = [tuple(words(cell)) for cell in header]
    places = {parts: i for i, parts in reversed(list(enumerate(split)))}
    for i, parts in enumerate(split):
        if len(parts) > 1 and _VERTEX.issuperset(parts[:-1]):
            for one, other in _PLACES:
                if parts[-1] == one and (*parts[:-1], other) in places:
                    return Ends(i, places[*parts[:-1], other], False)
    return None


def lettered_ends(header: Sequence[str]) -> Ends | None:
    """Headings such as "u" and "v", which could as well be the names of vertices."""
    plain = [cell.lower() for cell in header]
    for one, other in _LETTERS:
        if one in plain and other in plain:
            return Ends(plain.index(one), plain.index(other), False)
    return None


def names_interactions(heading: str) -> bool:
    """Whether a heading is one such as "interaction type", which passes for a cell of SIF."""
    parts = words(heading)
    nouns = ("interaction", "interactions", "regulation", "influence")
    return bool(parts) and parts[0] in nouns and parts[-1] not in ("with", "of", "on", "by")


def _list_side(heading: str) -> int | None:
    parts = words(heading)
    core = [part for part in parts if part not in _LIST_WORDS and not part.isdecimal()]
    if core != parts and core in (["parent"], ["child"]):  # "parent set", or "parent 1"
        return int(core == ["child"])
    return next((end for end in (0, 1) if "_".join(core) in _LISTS[end]), None)


def lists(header: Sequence[str]) -> dict[int, int]:
    """The columns that list a vertex's parents (0) or its children (1), by their places."""
    sides = enumerate(map(_list_side, header))
    return {i: end for i, end in sides if end is not None}


def owners(header: Sequence[str]) -> list[int]:
    """The columns that may name the vertex whose parents or children a row lists."""
    listing = lists(header)
    known = _VERTEX | {"variables", "vertices", "genes", "trait", "phenotype", "attribute"}
    if set(listing.values()) != {0, 1}:
        known |= _HEADS if 0 in listing.values() else _TAILS
    split = enumerate(map(words, header))
    return [i for i, parts in split if parts and i not in listing and known.issuperset(parts)]


def in_order(header: Sequence[str], first: int, second: int) -> Ends:
    """Two columns of names, turned round if one heading says so, as in "node, parent"."""
    listing = lists([header[first], header[second]])
    if len(listing) == 1:  # "regulated by" says the opposite of "regulated"
        [(place, end)] = listing.items()
        return Ends(first, second, True) if place == end else Ends(second, first, True)
    one, other = set(words(header[first])), set(words(header[second]))
    forward, backward = one & _TAILS or other & _HEADS, one & _HEADS or other & _TAILS
    if backward and not forward:
        return Ends(second, first, True)
    return Ends(first, second, bool(forward and not backward))


def says_vertex(heading: str) -> bool:
    return bool(_VERTEX.intersection(words(heading)))


def speaks_of_vertices(heading: str) -> bool:
    return any(
        part in _TAILS or part in _HEADS or part in _VERTEX - {"name", "id", "label", "index"}
        for part in words(heading)
    )
