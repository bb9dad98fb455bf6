"""Checks that some graphs make a claim of `search` false."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from posetdist.encodings.nonexistence import Wanted, wanted_graph
from posetdist.errors import UsageError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.hamming import shd1
from posetdist.graphs.marks import MarkGraph, pair
from posetdist.graphs.pdags import dags
from posetdist.proofs import distance
from posetdist.proofs.audit import Audit
from posetdist.proofs.format import (
    Json,
    Rejected,
    Vertices,
    claimed_vertices,
    field,
    only_keys,
    require,
)
from posetdist.proofs.members import claimed_class, member
from posetdist.proofs.order import order_of
from posetdist.proofs.theorems.conjecture import DISTANCES, Conjecture, Number, Quantity
from posetdist.proofs.tree import check_tree

MOST_VERTICES = 12
# The quantities that need no search.
DIRECT: dict[str, Callable[..., int]] = {
    "shd1": lambda _, a, b: shd1(a, b),
    "shd2": lambda graph_class, a, b: graph_class.shd2(a, b),
    "rank": lambda graph_class, a: graph_class.rank(a),
}


def seed_problem(a: MarkGraph, b: MarkGraph) -> dict[int, dict[tuple[int, int], int]]:
    triples = dags.differing_triples(a, b)
    return {
        number: dict.fromkeys((pair(x, middle), pair(y, middle), pair(x, y)), 1)
        for number, (x, middle, y) in enumerate(triples)
    }


def _lower(a: MarkGraph, b: MarkGraph, proof: Any, at: Vertices) -> int:
    """The paper's bound: some pairs meet every seed cut, and the tree shows that no fewer do."""
    problem, chosen = seed_problem(a, b), set(map(at.pair, field(proof, "pairs", list)))
    require(all(chosen & cut.keys() for cut in problem.values()), "the pairs miss a triple")
    check_tree(field(proof, "tree", list), problem, len(chosen), at)
    return len(a.skeleton ^ b.skeleton) + 2 * len(chosen)


def _distance(kind: GraphClass, measure: str, texts: list[str], proof: Any, audit: Audit) -> int:
    value = field(proof, "value", int)
    claim = {"class": kind.name, "measure": measure, "a": texts[0], "b": texts[1]}
    distance.check(proof | {"claim": claim | {"lower": value, "upper": value}}, audit)
    return value


def _value(
    kind: GraphClass, name: str, texts: Sequence[str], proof: Any, at: Vertices, audit: Audit
) -> Number:
    graphs = [member(text, kind, at, "a graph") for text in texts]
    if name == "n":
        return len(at.names)
    if name in DIRECT:
        return DIRECT[name](kind, *graphs)
    if name == "lower":
        return _lower(graphs[0], graphs[1], proof, at)
    if name not in DISTANCES:
        relation, cover = field(proof, "relation", str), field(proof, "neighbours", bool)
        order_of(kind, at, audit).relation(graphs[0], graphs[1], relation, cover, proof)
        return relation in ("equal", "below") or (name, relation) == ("comparable", "above")
    if name == "up_down" and isinstance(proof, dict) and "unbounded" in proof:
        logic, _ = wanted_graph(kind, Wanted(graphs))
        audit.refutation("unbounded", logic.formula, proof["unbounded"])
        return math.inf
    return _distance(kind, DISTANCES[name], list(texts), proof, audit)


def value_words(values: dict[Quantity, Number]) -> str:
    shown = (f"{q} = {'infinite' if x == math.inf else int(x)}" for q, x in values.items())
    return ", ".join(shown)


def check(document: Json, audit: Audit) -> None:
    claim = document["claim"]
    kind, proofs = claimed_class(claim), field(document, "quantities", dict)
    version = {"version": document["version"]}  # which governs each part of the file
    proofs = {key: part | version if type(part) is dict else part for key, part in proofs.items()}
    at = claimed_vertices(claim)
    require(len(at.names) <= MOST_VERTICES, f"the graphs have more than {MOST_VERTICES} vertices")
    try:
        conjecture = Conjecture(field(claim, "refutes", str), kind)
        only_keys(claim, "refutes", *conjecture.roles)
        for role in conjecture.roles:
            member(field(claim, role, str), kind, at, f"graph {role}")
        values = {
            q: _value(
                kind, q.name, [claim[role] for role in q.graphs], proofs.get(str(q)), at, audit
            )
            for q in conjecture.quantities
        }
        require(not conjecture.holds(values), "the claim is true of these graphs")
    except UsageError as error:
        raise Rejected(str(error)) from None
    finally:
        audit.statement = ""  # the distances' checks have written their own
    audit.statement = f"these {kind.title}s refute `{conjecture.text}`: {value_words(values)}"
