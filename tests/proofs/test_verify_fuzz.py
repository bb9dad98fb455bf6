"""Mutated certificates: the checker must not crash, and what it accepts must be true."""

import copy
import random
from functools import cache

import oracle
import pag_oracle
import pytest
from helpers import CLASSES, DATA, slow
from known_theorems import expected_table
from oracle import NAMES, relabelled

import posetdist
from posetdist import Graph
from posetdist.api.query import Query
from posetdist.api.scoring.rows import Scorer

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
COUNTS = ("true_discoveries", "false_discoveries", "missed")
# What each claim of `search` means, given the distance under each measure.
CONJECTURES = {
    "d <= 1": lambda d: d("model") <= 1,
    "d <= 3": lambda d: d("model") <= 3,
    "d >= 2": lambda d: d("model") >= 2,
    "down_up <= 2": lambda d: d("down-up") <= 2,
    "up_down <= d": lambda d: d("up-down") is not None and d("up-down") <= d("model"),
}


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
        elif key in COUNTS:  # so that they still add up to the two ranks
            shift = rng.choice([-1, 1])
            for name, sign in zip(COUNTS, (1, -1, -1), strict=True):
                claim[name] += sign * shift
        elif key == "table":
            row = rng.choice(list(claim[key].values()))
            row[name] = not row[name := rng.choice(list(row))]
        elif key == "refutes":
            claim[key] = rng.choice(list(CONJECTURES))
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


class Pags(oracle.Poset):
    """On up to four vertices every cover adds one edge, so every step is a unit step."""

    def __init__(self, n):
        pags = pag_oracle.poset(n)
        self.graphs = list(pags.model)
        self.index = {graph: i for i, graph in enumerate(self.graphs)}
        self.above = [[self.index[h] for h in pags.hasse.succ[g]] for g in self.graphs]
        self.below = [[self.index[h] for h in pags.hasse.pred[g]] for g in self.graphs]
        self._ranks = [len(pags.mags[graph][0]) // 2 for graph in self.graphs]

    def marks(self, i):
        return self._ranks[i]


@cache
def poset(graph_class, n):
    return Pags(n) if graph_class == "pag" else oracle.poset(graph_class, n)


def discoveries(graph_class, truth, i, j):
    by_marks = graph_class == "pag" or graph_class.endswith("mpdag")
    rank = truth.marks if by_marks else lambda k: len(truth.elements[k])

    @cache
    def reached(k):
        return {k}.union(*(reached(low) for low in truth.below[k] if rank(low) == rank(k) - 1))

    true = max(map(rank, reached(i) & reached(j)))
    return [true, rank(j) - true, rank(i) - true]


def is_true(claim):
    if claim["kind"] == "table":
        return claim["table"].items() <= expected_table(claim["n"]).items()
    if claim["kind"] == "theorem":
        return expected_table(claim["n"])[claim["class"]][claim["property"]] == claim["holds"]
    given = [Graph.parse(claim[key]) for key in ("a", "b", "graph") if key in claim]
    graphs = [
        g if claim["class"] == "pag" else relabelled(g, NAMES[: len(g.vertices)]) for g in given
    ]
    # The ADMGs are slow to list. Those without bidirected edges are the DAGs, in the same order.
    as_dags = claim["class"] == "admg" and not any(graph.bidirected for graph in graphs)
    truth = poset("dag" if as_dags else claim["class"], len(graphs[0].vertices))
    if claim["kind"] == "validity":
        return (graphs[0] in truth.index) == claim["valid"]
    if claim["kind"] == "distance":
        d = truth.distance(*graphs, claim["measure"])
        return claim["lower"] <= d <= claim["upper"] and claim.get("holds", True) == (
            d <= claim.get("at_most", d)
        )
    if claim["kind"] == "counterexample":
        return not CONJECTURES[claim["refutes"]](lambda measure: truth.distance(*graphs, measure))
    i, j = (truth.index[graph] for graph in graphs)
    if claim["kind"] == "discoveries":
        return [claim[key] for key in COUNTS] == discoveries(claim["class"], truth, i, j)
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


def basics(rng):
    return [proof for result in originals(rng) if len(str(proof := result.certificate)) < 20_000]


def counterexamples(_):
    cases = [(text, "cpdag") for text in CONJECTURES if text != "up_down <= d"]
    cases += [("up_down <= d", "dag"), ("d <= 1", "mpdag"), ("down_up <= 2", "polytree-mpdag")]
    return [posetdist.search(text, 4, graph_class=c, proof=True).certificate for text, c in cases]


def tables(_):
    return [posetdist.certify("table", n, proof=True).certificate for n in (1, 2)]


def counts_of_discoveries(rng):
    for name in ["dag", "pag", *CLASSES[3:]]:
        a, b = rng.sample(poset(name, 4).graphs, 2)
        scorer = Scorer(a, Query({"graph_class": name, "aid": False}), proof=True)
        yield scorer.score(b, None, None).certificates["discoveries"]


def pag_distances(rng):
    for measure in ["model", "pseudo", "down-up", "up-down"] * 2:
        pair = rng.sample(poset("pag", 4).graphs, 2)
        yield posetdist.distance(*pair, graph_class="pag", measure=measure, proof=True).certificate


def version_2_bounds(_):
    def proof(*graphs, **options):
        return posetdist.distance(*graphs, proof=True, **options).certificate

    top = proof("c->b<-d; c--a--d", "c->b<-d; b->a", measure="up-down")
    balls = proof("a->b; c->d", "b->a; d->c", graph_class="mpdag")
    balls["bound"] = {"balls": True}
    cases = proof("a->c->b; a--d--c", "a--b->d; c", graph_class="mpdag", time_limit=0)
    assert "within" in top["bound"]["cuts"][0] and "cases" in cases["bound"]
    stars = proof("b->a; c->a; d->a", "b--a--c; a--d")
    stars["bound"] = {
        "cuts": [],
        "stars": [{"middle": "a", "legs": list(legs), "order": 1} for legs in ("bc", "bd", "cd")],
        "caps": [["a", "b"]],
        "roundings": [{"weights": [[0, 1], [1, 1], [2, 1]], "divisor": 2}],
        "tree": [{"weights": [[4, 1]], "scale": 1}],
    }
    return top, balls, cases, stars


ROUNDS = {
    basics: 500,
    counterexamples: 200,
    tables: 30,
    counts_of_discoveries: 200,
    pag_distances: 200,
    version_2_bounds: 200,
}


@pytest.mark.parametrize(
    ("source", "rounds"),
    [*ROUNDS.items(), slow(basics, 60_000), *(slow(key, 30 * n) for key, n in ROUNDS.items())],
)
def test_no_false_claim_is_accepted(source, rounds):
    rng = random.Random(rounds)
    donors = list(source(rng))
    assert all(is_true(proof["claim"]) and posetdist.verify(proof).verified for proof in donors)
    accepted = 0
    for _ in range(rounds):
        document = copy.deepcopy(rng.choice(donors))
        mutate(rng, document, rng.choices(donors, k=3))
        result = posetdist.verify(document)
        assert str(result)
        if result.verified:
            assert is_true(document["claim"]), document
            accepted += 1
    assert 0 < accepted < rounds * 0.6


def test_an_enormous_cut_is_rejected_without_being_built():
    document = posetdist.distance("a->b<-c", "a--b--c", proof=True).certificate
    document["bound"]["cuts"].append({"pairs": [["a", "b", 10**15]], "drup": ["0"]})
    assert "too large" in posetdist.verify(document).reason
