"""Mutated certificates: the checker must not crash, and what it accepts must be true."""

import copy
import random

import pytest
from helpers import CLASSES, DATA
from known_theorems import expected_table
from oracle import NAMES, poset, relabelled

import posetdist
from posetdist import Graph

STORED = sorted((DATA / "certificates").glob("*.json"))
JUNK = [
    None,
    True,
    False,
    0,
    1,
    2,
    -1,
    10**30,
    1.5,
    "",
    "a",
    "0",
    "-1 0",
    [],
    {},
    [[]],
    ["a", "b"],
    *CLASSES,
]
JUNK += ["model", "pseudo", "down-up", "up-down", "below", "above", "equal", "graded", "greatest"]


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_stored_certificates_still_verify(path):
    """Each is in the format version of its day. They must never be regenerated."""
    assert posetdist.verify(path).verified


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def mutate(rng, document, donors):
    claim = document["claim"]
    if rng.random() < 0.6:  # a false claim, which the other changes might make pass
        key, donor = rng.choice(list(claim)), rng.choice(donors)["claim"]
        if key in ("lower", "upper"):
            claim["lower"] += rng.choice([1, 2])
            claim["upper"] += rng.choice([-2, 0, 0, 2])
        else:
            claim[key] = (
                not claim[key] if type(claim[key]) is bool else donor.get(key, rng.choice(JUNK))
            )
    for _ in range(rng.randrange(3)):
        node, key = rng.choice(list(places(document))[2:] or [({"claim": 0}, "claim")])
        source, other = rng.choice(list(places(rng.choice([document, *donors]))))
        if rng.random() < 0.3:
            del node[key]
        else:
            node[key] = copy.deepcopy(rng.choice([rng.choice(JUNK), source[other]]))


def is_true(claim):
    if claim["kind"] == "theorem":
        return expected_table(claim["n"])[claim["class"]][claim["property"]] == claim["holds"]
    given = [Graph.parse(claim[key]) for key in ("a", "b", "graph") if key in claim]
    graphs = [relabelled(graph, NAMES[: len(graph.vertices)]) for graph in given]
    truth = poset(claim["class"], len(graphs[0].vertices))
    if claim["kind"] == "validity":
        return (graphs[0] in truth.index) == claim["valid"]
    if claim["kind"] == "distance":
        d = truth.distance(*graphs, claim["measure"])
        return claim["lower"] <= d <= claim["upper"] and claim.get("holds", True) == (
            d <= claim.get("at_most", d)
        )
    i, j = (truth.index[graph] for graph in graphs)
    relation = ["incomparable", "below", "above", "equal"][
        (truth.up[i] >> j & 1) + 2 * (truth.up[j] >> i & 1)
    ]
    return (relation, j in truth.above[i] + truth.below[i]) == (claim["relation"], claim["cover"])


def originals(rng):
    for graph_class in CLASSES[3:] * 2 + ["dag"]:
        graphs, options = poset(graph_class, 4).graphs, {"graph_class": graph_class, "proof": True}
        for measure in ["model", "down-up"] + ["pseudo"] * graph_class.endswith("mpdag"):
            pair = rng.sample(graphs, 2)
            yield posetdist.distance(
                *pair, measure=measure, at_most=rng.choice([None, None, 4]), **options
            )
        yield posetdist.compare(rng.choice(graphs[:30]), rng.choice(graphs), **options)
        yield posetdist.validate(rng.choice(graphs), **options)
        yield posetdist.certify(
            rng.choice(list(expected_table(3)["ug"])), 3, method="sat", **options
        )


@pytest.mark.parametrize("rounds", [2000, pytest.param(60_000, marks=pytest.mark.slow)])
def test_no_false_claim_is_accepted(rounds):
    rng = random.Random(rounds)
    donors = [result.certificate for result in originals(rng)]
    donors = [document for document in donors if len(str(document)) < 20_000]
    accepted = 0
    for _ in range(rounds):
        document = copy.deepcopy(rng.choice(donors))
        mutate(rng, document, rng.sample(donors, 3))
        result = posetdist.verify(document)
        assert str(result)
        if result.verified:
            assert is_true(document["claim"]), document
            accepted += 1
    assert 0 < accepted < rounds / 2


def test_an_enormous_cut_is_rejected_without_being_built():
    document = posetdist.distance("a->b<-c", "a--b--c", proof=True).certificate
    document["bound"]["cuts"].append({"pairs": [["a", "b", 10**15]], "drup": ["0"]})
    assert "too large" in posetdist.verify(document).reason
