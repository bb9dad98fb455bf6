"""The certificate's envelope, and strict access to its untrusted contents."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, TypeVar

from posetdist.errors import Error, ReadError
from posetdist.graphs.classes import GraphClass, all_classes
from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.naming import indexed

FORMAT = "posetdist-certificate"
VERSION = 1

Json = dict[str, Any]
Kind = TypeVar("Kind")
_KIND_WORDS = {int: "a whole number", str: "text", list: "a list", dict: "an object"}


class Rejected(Exception):  # noqa: N818 - a verdict, not an error
    """The certificate does not prove its claim. The message says where it fails."""


def certificate(claim: Json, **evidence: Any) -> Json:
    return {"format": FORMAT, "version": VERSION, "claim": claim, **evidence}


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
        raise ReadError(f"not a JSON certificate ({cause}); write one with --proof") from None


def check_envelope(document: Any) -> None:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ReadError(f'not a certificate: "format" is not "{FORMAT}"; write one with --proof')
    version = document.get("version")
    if type(version) is not int:
        raise ReadError('"version" is not a whole number; write the certificate again with --proof')
    if version != VERSION:
        raise ReadError(
            f"the certificate has version {str(version)[:20]} and this posetdist reads version "
            f"{VERSION}; upgrade posetdist"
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


def claimed_class(claim: Json) -> GraphClass:
    require(field(claim, "class", str) in all_classes(), "the class is unknown")
    return all_classes()[claim["class"]]


def parsed(text: Any, what: str) -> Graph:
    try:
        return Graph.parse(typed(text, str, what))
    except Error as error:
        raise Rejected(f"{what} cannot be read: {error}") from None


class Vertices:
    """Translates between the names in a certificate and vertex numbers."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = sorted(names)
        self._place = {name: i for i, name in enumerate(self.names)}

    def write(self, vertices: Sequence[int]) -> list[str]:
        return [self.names[v] for v in vertices]

    def read(self, names: Any, size: int | None = None) -> tuple[int, ...]:
        for name in typed(names, list, "a list of vertices"):
            require(typed(name, str, "a vertex") in self._place, "a vertex is unknown")
        require(size in (None, len(names)), f"expected {size} vertices, not {len(names)}")
        require(len(set(names)) == len(names), "a vertex is repeated")
        return tuple(self._place[name] for name in names)

    def pair(self, names: Any) -> Pair:
        u, v = self.read(names, 2)
        return u, v

    def member(self, text: Any, graph_class: GraphClass, what: str) -> MarkGraph:
        graph = parsed(text, what)
        require(sorted(graph.vertices) == self.names, f"{what} has other vertices")
        if fault := graph_class.fault_as_given(graph, self.names):
            raise Rejected(f"{what} is not {graph_class.one}: {fault.words(self.names)}")
        return indexed(graph, self.names)


def claimed_pair(claim: Json) -> tuple[GraphClass, Vertices, MarkGraph, MarkGraph]:
    graph_class = claimed_class(claim)
    vertices = Vertices(parsed(field(claim, "a", str), "graph a").vertices)
    a, b = (vertices.member(field(claim, key, str), graph_class, f"graph {key}") for key in "ab")
    return graph_class, vertices, a, b
