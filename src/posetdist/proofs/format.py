"""The certificate's envelope, and strict access to its untrusted contents."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, TypeVar

from posetdist.errors import Error, LimitError, ReadError
from posetdist.graphs.declarations import DECLARATIONS, Declaration
from posetdist.graphs.edges import normal
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.text import MarkedEdge, parse
from posetdist.work import spend

FORMAT = "posetdist-certificate"
VERSION = 3

Json = dict[str, Any]
Kind = TypeVar("Kind")
_REMEDY = "give one that posetdist wrote when it was asked for a proof"
_KIND_WORDS = {int: "a whole number", str: "text", list: "a list", dict: "an object"}


class Rejected(Exception):  # noqa: N818 - a verdict, not an error
    """The certificate does not prove its claim. The message says where it fails."""


def holds_key(evidence: Json, key: str) -> bool:
    """In this object or one nested in it. Lists are not searched."""
    return key in evidence or any(holds_key(x, key) for x in evidence.values() if type(x) is dict)


def certificate(claim: Json, **evidence: Any) -> Json:
    """Version 3 is written only where it is needed, so that earlier releases can read the rest."""
    cuts = evidence.get("bound", {}).get("cuts", ()) if claim.get("class") == "pag" else ()
    is_new = "tiers" in claim or any("within" in cut for cut in cuts) or holds_key(evidence, "rule")
    version = VERSION if is_new else 2
    return {"format": FORMAT, "version": version, "claim": claim, **evidence}


def dumps(document: Json) -> str:
    """The claim is spread out for people to read, and the evidence is kept compact."""
    parts = (
        f'"{key}": '
        + json.dumps(value, indent=2 if key == "claim" else None, separators=(",", ": "))
        for key, value in document.items()
    )
    return "{\n" + ",\n".join(parts) + "\n}\n"


def _without_repeats(pairs: list[tuple[str, Any]]) -> Json:
    # With a repeated key, a reader could see one claim while another is checked.
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("an object repeats a key")
    return found


def loads(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise ReadError(f"not a JSON certificate ({cause}); {_REMEDY}") from None


def check_envelope(document: Any) -> None:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ReadError(f'not a certificate: "format" is not "{FORMAT}"; {_REMEDY}')
    version = document.get("version")
    if type(version) is not int:
        raise ReadError(f'"version" is not a whole number; {_REMEDY}')
    if not 1 <= version <= VERSION:
        raise ReadError(
            f"the certificate has version {str(version)[:20]} and this posetdist reads versions "
            f"1 to {VERSION}; upgrade posetdist"
        )


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def typed(value: Any, kind: type[Kind], what: str) -> Kind:
    require(type(value) is kind, f"{what} is not {_KIND_WORDS.get(kind, 'true or false')}")
    return value  # type: ignore[no-any-return]


def field(record: Any, key: str, kind: type[Kind]) -> Kind:
    require(key in typed(record, dict, f'the holder of "{key}"'), f'"{key}" is missing')
    return typed(record[key], kind, f'"{key}"')


def count(value: Any, what: str) -> int:
    require(0 <= typed(value, int, what) < 10**18, f"{what} is out of range")
    return int(value)


def only_keys(claim: Json, *keys: str) -> None:
    extra = [key for key in claim if key not in ("kind", "class", *keys)]
    require(not extra, f"the claim has keys that nothing checks: {str(extra)[:100]}")


class Vertices:
    """Translates between the names in a certificate and vertex numbers."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = sorted(names)
        self._place = {name: i for i, name in enumerate(self.names)}

    def write(self, vertices: Sequence[int]) -> list[str]:
        return [self.names[v] for v in vertices]

    def read(self, names: Any, size: int | None = None) -> tuple[int, ...]:
        spend(2)
        for name in typed(names, list, "a list of vertices"):
            require(typed(name, str, "a vertex") in self._place, "a vertex is unknown")
        require(size in (None, len(names)), f"expected {size} vertices, not {len(names)}")
        require(len(set(names)) == len(names), "a vertex is repeated")
        return tuple(self._place[name] for name in names)

    def pair(self, names: Any) -> Pair:
        u, v = self.read(names, 2)
        return u, v

    def graph(self, text: Any, what: str) -> MarkGraph:
        """The graph that the text states, which may or may not be a member of a class."""
        names, stated = _parsed(text, what)
        require(sorted(set(names)) == self.names, f"{what} has other vertices")
        edges = {normal(self._place[u], mark, self._place[v]) for u, mark, v in stated}
        graph = MarkGraph.of_edges(len(self.names), edges)
        require(graph.edges() == edges, f"{what} joins two vertices twice")
        return graph


def _parsed(text: Any, what: str) -> tuple[list[str], list[MarkedEdge]]:
    try:
        spend(len(typed(text, str, what)) // 2)
        return parse(typed(text, str, what).removeprefix("\ufeff"))
    except LimitError:
        raise
    except Error as error:
        raise Rejected(f"{what} cannot be read: {error}") from None


def claimed_vertices(claim: Json) -> Vertices:
    return Vertices(list(set(_parsed(field(claim, "a", str), "graph a")[0])))


def claimed_declaration(claim: Json) -> Declaration:
    require(field(claim, "class", str) in DECLARATIONS, "the class is unknown")
    return DECLARATIONS[claim["class"]]
