"""bnlearn's model strings, such as `[A][B|A][C|A:B]`."""

import re

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import error_at, quote

_AS_R_PRINTS = re.compile(r'\s*(?:\[1\]\s*(?="))?"?')
_FAMILY = re.compile(r"\s*\[([^\[\]|]+)(?:\|([^\[\]|]+))?\]")


def from_families(families: list[tuple[str, list[str]]]) -> Graph:
    builder = Builder(child for child, _ in families)
    known = set(builder.vertices)
    for child, parents in families:
        for parent in parents:
            if parent not in known:
                raise ReadError(
                    f"the parent {quote(parent or '?')} has no entry of its own; add one"
                )
            builder.add(parent, "->", child)
    return builder.graph(lists_vertices=True)


def read(text: str) -> Graph:
    start = _AS_R_PRINTS.match(text)
    position, families = start.end() if start else 0, []
    while family := _FAMILY.match(text, position):
        parents = [name.strip() for name in family[2].split(":")] if family[2] else []
        families.append((family[1].strip(), parents))
        position = family.end()
    if text[position:].strip() not in ("", '"'):
        raise error_at(text, position, "expected [child] or [child|parent:parent]")
    return from_families(families)
