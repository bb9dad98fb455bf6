"""Small faulty certificates, each of which one check of the checker must stop, in its own words."""

import json

import pytest
from helpers import DATA

import posetdist
from posetdist.proofs.format import certificate

LEAF = {"weights": [], "scale": 1}
CHAIN, COLLIDER, TWO_EDGES = "a -- b -- c", "a -> b <- c", "a -- b; c -- d"
THIRTEEN = "; ".join("abcdefghijklm")


def pairs(text):
    return [list(word) for word in text.split()]


def stored(name, changes):
    """A stored certificate with new values at some places, such as "bound.cuts.0"."""
    document = json.loads((DATA / "certificates" / f"{name}.json").read_text())
    for place, value in changes.items():
        *way, last = (int(key) if key.isdigit() else key for key in place.split("."))
        holder = document
        for key in way:
            holder = holder[key]
        holder[last] = value
    return document


def claim(kind, graph_class, evidence=None, **stated):
    return certificate({"kind": kind, "class": graph_class, **stated}, **evidence or {})


def distance(graph_class, a, b=None, steps=(), start="", measure="model", lower=0, **bound):
    evidence = {
        "path": {"start": pairs(start), "steps": list(steps)},
        "bound": {"cuts": [], "tree": [LEAF]} | bound,
    }
    stated = {"a": a, "b": b or a, "measure": measure, "lower": lower, "upper": len(steps)}
    return claim("distance", graph_class, evidence, **stated)


def walk(step, graph_class="cpdag"):
    return distance(graph_class, CHAIN, steps=[step], start="ab bc")


def cut(measure="model", **entry):
    return distance("cpdag", CHAIN, start="ab bc", measure=measure, cuts=[entry])


def mark_cut(marks=(), patterns=()):
    entry = {"marks": list(marks), "patterns": list(patterns)}
    return distance("mpdag", CHAIN, measure="pseudo", cuts=[entry])


def facing(marks):
    return distance("polytree-mpdag", TWO_EDGES, cuts=[{"facing": pairs(marks)}])


def rise(a, marks, measure="model", **proof):
    return distance("mpdag", a, steps=[{"add": pairs(marks), **proof}], measure=measure)


def detour(graph_class, **options):
    steps = [{"add": pairs("ab")}, {"remove": pairs("ab")}]
    return distance(graph_class, "a; b", steps=steps, **options)


def relation(a, b, name, cover=False, graph_class="cpdag"):
    evidence = {"order": {}, "cover": {}}
    return claim("relation", graph_class, evidence, a=a, b=b, relation=name, cover=cover)


def discoveries(true, false, missed):
    counts = {"true_discoveries": true, "false_discoveries": false, "missed": missed}
    return claim("discoveries", "dag", a="a -> b", b="a -> b", **counts)


def hub(*nodes):
    """Three triples, on the legs ab, ac and ad. Two legs must be paid for."""
    drops = [
        {"drop": list(x), "for": list(y)} for x, y in (("bc", "ab"), ("bd", "ab"), ("cd", "ac"))
    ]
    return stored("counterexample", {"quantities.d(a,b).bound.tree": drops + list(nodes)})


def cliques(*texts):
    return {"cliques": list(map(pairs, texts))}


def term(**changes):
    entry = {"bases": [], "union": True, "marks": [], "bidirected": []} | changes
    return stored("theorem-refutation", {"refutations.long-cover.terms.0": entry})


def maximal(a, b):
    witness = {"kind": "two-maximal", "graphs": {"a": a, "b": b}}
    evidence = {"witness": witness, "relations": [], "absences": []}
    return claim("theorem", "ug", evidence, property="greatest", n=2, holds=False)


ONE_CHAIN = ["a; b; c", "a -> b; c"]
FAULTS = [
    # The envelope and the claim.
    ("the kind of claim is unknown", claim("riddle", "dag")),
    ("the class is unknown", distance("tree", "a")),
    ("the class has no such measure", distance("dag", "a", measure="pseudo")),
    ("the lower bound is above the upper bound", distance("dag", "a", lower=1)),
    ("no common upper bound", distance("dag", "a -> b", "b -> a", "..", measure="up-down")),
    ("true and missed discoveries do not add up", discoveries(0, 1, 0)),
    ("true and false discoveries do not add up", discoveries(1, 1, 0)),
    ("the graph is valid", claim("validity", "dag", graph="a -> b", valid=False)),
    # Paths and cuts of CPDAGs.
    ("expected 2 vertices, not 3", walk({"add": ["a", "b", "c"]})),
    ("adds an edge that is there", walk({"add": ["a", "b"]})),
    ("has a directed cycle", walk({"add": ["c", "a"]})),
    ("must add or remove one arc", walk({"add": ["a", "c"], "remove": ["a", "b"]})),
    ("leaves the polytrees", walk({"add": ["a", "c"]}, "polytree-cpdag")),
    ("not a collider in just one graph", cut(triple=["a", "b", "c"])),
    ("a cut is of two kinds", cut("up-down", triple=["a", "b", "c"], within=["a"])),
    ("a budget is not [u, v, extra]", cut(pairs=[["a", "b"]])),
    ("a cut repeats a pair", cut(pairs=[["a", "b", 0]] * 2)),
    ("not in the order of the names", cut(pairs=[["b", "a", 0]])),
    ("a line of cut-0 is malformed", cut(pairs=[["a", "b", 0]], drup=["1 0 2", "0"])),
    # Trees.
    ("two pairs of a clique form no cut", hub(cliques("ab ac bc"))),
    ("two cliques share a pair", hub(cliques("ab ac", "ac ad"))),
    ("the cliques prove too little", hub(cliques("ab ac"))),
    ("a weight is malformed", hub({"weights": [[0, 1, 1]], "scale": 1})),
    ("nodes left over", hub(cliques("ab ac ad"), LEAF)),
    # Paths and bounds of MPDAGs.
    ("does not end at graph b", distance("mpdag", "a; b", "a -> b")),
    ("a step is not a unit step", rise("a; b", "ab ba", "pseudo")),
    ("a graph of the path is not valid", rise("a -- b; c", "ca")),
    ("two graphs are not neighbours", rise("a -> b", "ab")),
    ("one mark apart, but not neighbours", rise(CHAIN, "ac")),
    ("a long step is no cover", rise("a; b; c", "ab ac")),
    ("a long step is no cover", rise("a; b; c; d", "ab ba cd")),
    ("a cut's extra is too large", mark_cut([["a", "b", 1]])),
    ("a pattern is malformed", mark_cut(patterns=[[]])),
    ("a pattern is not a forbidden one", mark_cut(patterns=[["meek1", "a", "b"]])),
    ("a mark outside its cut", mark_cut(patterns=[["meek1", "a", "b", "c"]])),
    ("a cut is not two common marks", facing("ab bc")),
    ("the marks of a cut can both stay", facing("ab dc")),
    ("an upper bound needs prove too little", detour("polytree-mpdag", measure="up-down", lower=2)),
    ("the graphs are equal", detour("mpdag", lower=1)),
    ("the lower bound has no evidence", detour("mpdag", balls=False)),
    # Relations.
    ("there is no such relation", relation(CHAIN, CHAIN, "beside")),
    ("there is no such relation", relation(CHAIN, CHAIN, "equal", cover=True)),
    ("the graphs are equal", relation(CHAIN, CHAIN, "below")),
    ("the graphs are not incomparable", relation(CHAIN, CHAIN, "incomparable")),
    ("the graphs are not equal", relation(CHAIN, COLLIDER, "equal")),
    ("the graphs are neighbours", relation("a; b", "a -- b", "below")),
    ("the one above it lacks", relation("a -> b", "b -> a", "below", graph_class="mpdag")),
    ("between is one of the two", stored("relation-between", {"cover.between": CHAIN})),
    ("not one of the graph's", stored("relation-incomparable", {"forward.dag": pairs("ab")})),
    ("the DAG does extend", stored("relation-incomparable", {"forward.dag": pairs("ab cd")})),
    # Counterexamples, theorems and tables.
    ("miss a triple", stored("counterexample", {"quantities.lower(a,b).pairs": pairs("ab")})),
    ("more than 12 vertices", stored("counterexample", {"claim.a": THIRTEEN, "claim.b": THIRTEEN})),
    ("n is out of range", stored("theorem-enumeration", {"claim.n": 0})),
    ("the property is unknown", stored("theorem-enumeration", {"claim.property": "modular"})),
    ("no proof that the property holds", stored("theorem-enumeration", {"enumeration": False})),
    ("there are not two chains", stored("theorem-chains", {"witness.chains": [ONE_CHAIN]})),
    ("do not refute a grading", stored("theorem-chains", {"witness.chains": [ONE_CHAIN] * 2})),
    ("are the same graph", stored("theorem-diamond", {"witness.graphs.b": "a -- b; c"})),
    ("between has no end", stored("theorem-diamond", {"between.0.end": "a; b; c"})),
    ("between has no end", stored("theorem-diamond", {"between.0.graph": "a -- b; c"})),
    ("the two maximal graphs are the same", maximal("a -- b", "a -- b")),
    ("a term's base is unknown", term(bases=[9])),
    ("a circle that is none of its marks", term(circles=pairs("ab"))),
    ("a term is no valid graph", term(marks=pairs("ab bc ca"))),
    ("a table has no one class", stored("table", {"claim.class": "dag"})),
    ("does not have the seven properties", stored("table", {"claim.table.ug.modular": True})),
]


@pytest.mark.parametrize(("words", "document"), FAULTS, ids=[words for words, _ in FAULTS])
def test_a_fault_is_named(words, document):
    result = posetdist.verify(document)
    assert not result.verified and words in result.reason


def test_a_true_clique_is_accepted():
    assert posetdist.verify(hub(cliques("ab ac ad"))).verified


def test_a_long_cover_in_a_large_bucket_is_refused():
    empty, path = "; ".join("abcdefghi"), " -- ".join("abcdefghi")
    order = posetdist.compare(empty, path, graph_class="mpdag", proof=True).certificate["order"]
    marks = " ".join(f"{u}{v} {v}{u}" for u, v in zip("abcdefgh", "bcdefghi", strict=True))
    assert (
        "more than 8 vertices" in posetdist.verify(rise(empty, marks, order=order["drup"])).reason
    )
