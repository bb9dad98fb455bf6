"""Checks the claims of `validate` and `compare`."""

from posetdist.errors import Error, LimitError
from posetdist.graphs.graph import Graph
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import TIER_KEYS
from posetdist.proofs.format import (
    Json,
    Rejected,
    Vertices,
    claimed_vertices,
    field,
    only_keys,
    require,
)
from posetdist.proofs.members import claimed_class, member, narrowed_class
from posetdist.proofs.order import order_of

_RELATIONS = {
    "equal": "equal to",
    "below": "below",
    "above": "above",
    "incomparable": "incomparable with",
}


def relation_words(relation: str, cover: bool) -> str:
    if relation not in ("below", "above"):
        return _RELATIONS[relation]
    return f"{relation}, and {'a' if cover else 'not a'} neighbour of,"


def check_validity(document: Json, audit: Audit) -> None:
    claim = document["claim"]
    only_keys(claim, "graph", "valid", *TIER_KEYS)
    graph_class, valid = claimed_class(claim), field(claim, "valid", bool)
    try:
        graph = Graph.parse(field(claim, "graph", str))
    except LimitError:
        raise
    except Error as error:
        raise Rejected(f"the graph cannot be read: {error}") from None
    audit.statement = f"the graph is {'' if valid else 'not '}{graph_class.one}"
    names = sorted(graph.vertices)
    fault = narrowed_class(claim, Vertices(names), audit).fault_as_given(graph, names)
    require((fault is None) == valid, fault.words(names) if fault else "the graph is valid")
    audit.note("decided by the checker from the definition")
    if fault:
        audit.note(fault.words(names))


def check_relation(document: Json, audit: Audit) -> None:
    claim = document["claim"]
    only_keys(claim, "a", "b", "relation", "cover", *TIER_KEYS)
    graph_class, vertices = claimed_class(claim), claimed_vertices(claim)
    relation, cover = field(claim, "relation", str), field(claim, "cover", bool)
    require(relation in _RELATIONS, "there is no such relation")
    audit.statement = f"among {graph_class.title}s, a is {relation_words(relation, cover)} b"
    graph_class = narrowed_class(claim, vertices, audit)
    a, b = (member(field(claim, key, str), graph_class, vertices, f"graph {key}") for key in "ab")
    order_of(graph_class, vertices, audit).relation(a, b, relation, cover, document)
