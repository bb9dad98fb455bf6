"""The CPDAG engines under tiers, against Hasse diagrams built from d-separation."""

import copy
import pickle
from functools import cache
from itertools import combinations, pairwise, permutations, product
from random import Random

import networkx as nx
import pytest

import posetdist
from posetdist.encodings.schedule import cut_formula
from posetdist.encodings.top_order import top_formula
from posetdist.graphs.classes.tiered import tiered
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed, letters, named
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.pdags.tiers import Tiers
from posetdist.proofs.format import certificate
from posetdist.proofs.tiers import tier_claim
from posetdist.solver import engines, relations
from posetdist.solver.backends import native
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock
from posetdist.solver.discoveries import Discoveries
from posetdist.solver.distance_proof import certify
from posetdist.solver.family import family_of
from posetdist.solver.routes import storable, trail_of
from posetdist.solver.sat_covers import SatCovers

ENGINES = ("auto", "sat", "astar")
MEASURES = ("model", "down-up", "up-down")
SPLITS = [
    Tiers((0, 1, 1, 1)),
    Tiers((5, 2, 2, 2)),
    Tiers((1, 0, 1, 0)),
    Tiers((2, 1, 0, 1)),
    Tiers((1, 0, 1, 0), frozenset({0})),
    Tiers((0, 0, 1, 1), frozenset({1})),
]


def independences(n, arcs):
    dag = nx.DiGraph(list(arcs))
    dag.add_nodes_from(range(n))
    return frozenset(
        (u, v, given)
        for u, v in combinations(range(n), 2)
        for size in range(n - 1)
        for given in combinations(sorted(set(range(n)) - {u, v}), size)
        if nx.is_d_separator(dag, u, v, set(given))
    )


def allowed(tiers, order):
    """The arcs along the order, once that is sorted by tier."""
    arcs = combinations(sorted(order, key=tiers.of.__getitem__), 2)
    return [
        (u, v) for u, v in arcs if tiers.of[u] != tiers.of[v] or tiers.of[u] not in tiers.closed
    ]


@cache
def diagram(tiers):
    """The order and its covers. A graph has the marks of all its DAGs."""
    n, marks = len(tiers.of), {}
    tops = {tuple(allowed(tiers, order)) for order in permutations(range(n))}
    for arcs in {
        frozenset(c) for top in tops for k in range(len(top) + 1) for c in combinations(top, k)
    }:
        marks.setdefault(independences(n, arcs), set()).update(arcs)
    models = {MarkGraph(n, frozenset(found)): model for model, found in marks.items()}
    graphs = sorted(models, key=lambda graph: sorted(graph.marks))
    order = nx.DiGraph((a, b) for a, b in product(graphs, repeat=2) if models[a] > models[b])
    return graphs, order, nx.transitive_reduction(order)


def true_distance(covers, a, b, measure):
    if measure == "model":
        return nx.shortest_path_length(covers.to_undirected(as_view=True), a, b)
    towards = covers if measure == "up-down" else covers.reverse(copy=False)
    here, there = (nx.single_source_shortest_path_length(towards, end) for end in (a, b))
    return min(here[turn] + there[turn] for turn in here.keys() & there.keys())


def solved(question, engine="auto", at_most=None):
    bounds = Bounds(Clock(), at_most)
    assert engines.run(question, engine, bounds, []) is None
    return bounds


def proof_of(question, engine="auto", at_most=None):
    bounds = solved(question, engine, at_most)
    return certify(question, engine, bounds, letters(question.a.n), Clock(), [])


def random_member(tiers, density, rng):
    n = len(tiers.of)
    arcs = [arc for arc in allowed(tiers, rng.sample(range(n), n)) if rng.random() < density]
    return completed(MarkGraph(n, frozenset(arcs)), tiers.of)


@pytest.mark.parametrize("tiers", SPLITS)
def test_distances_and_paths_are_those_of_the_diagram(tiers):
    (graphs, _, covers), rng = diagram(tiers), Random(1)
    for _, measure in product(range(6), MEASURES):
        a, b = rng.sample(graphs, 2)
        question, wanted = (
            Question(tiered(tiers), measure, a, b),
            true_distance(covers, a, b, measure),
        )
        for engine in ENGINES:
            route = solved(question, engine).route
            path = list(route.graphs())
            assert (path[0], path[-1], len(path) - 1) == (a, b, wanted)
            assert all(covers.has_edge(x, y) or covers.has_edge(y, x) for x, y in pairwise(path))
            stored = pickle.loads(pickle.dumps(storable(route)))
            assert path == list(trail_of(stored)()) == list(stored.graphs())
        for limit in (wanted - 1, wanted):
            found = posetdist.verify(proof_of(question, rng.choice(ENGINES), limit))
            assert found.verified and found.claim["holds"] == (limit == wanted)


@pytest.mark.parametrize("tiers", SPLITS)
def test_covers_and_order_are_those_of_the_diagram(tiers):
    (graphs, order, covers), kind, rng = diagram(tiers), tiered(tiers), Random(2)
    by_sat = SatCovers(kind, 4, Clock())
    for graph, upward in product(graphs, (True, False)):
        wanted = set(covers.successors(graph) if upward else covers.predecessors(graph))
        assert set(family_of(kind).covers(kind, graph, upward, 100, Clock())) == wanted
        if rng.random() < 0.15:
            assert set(by_sat.covers(graph, upward)) == wanted
    for _, engine in product(range(8), ENGINES):
        a, b = rng.sample(graphs, 2)
        found = relations.relate(Question(kind, "model", a, b), engine, Clock())
        assert (found.relation == "below") == order.has_edge(a, b)
        assert (found.relation == "above") == order.has_edge(b, a)
        assert found.cover == (covers.has_edge(a, b) or covers.has_edge(b, a))


def test_native_reading_is_the_class_s_own():
    rng, names, read = Random(3), letters(6), 0
    for _ in range(400):
        tiers = Tiers(tuple(rng.choices(range(3), k=6)), frozenset(rng.sample(range(9), 1)))
        marks = [mark for mark in permutations(range(6), 2) if rng.random() < 0.1]
        graph = random_member(tiers, 0.4, rng).toggled(marks)
        found = native.read_cpdag(named(graph, names), names, tiers)
        assert (found is None) == (tiers.extension(graph) is None)
        if found:
            read += 1
            assert found == (tiered(tiers).reading(graph), found[0] == graph)
    assert read > 40


def test_larger_pairs_agree_between_engines_and_verify():
    rng, refuted = Random(4), 0
    for _, measure in product(range(12), MEASURES):
        tiers = Tiers(tuple(rng.choices(range(3), (1, 4, 1), k=rng.randint(6, 8))))
        a, b = (random_member(tiers, 0.5, rng) for _ in "ab")
        question = Question(tiered(tiers), measure, a, b)
        claims = []
        for engine in ("auto", "sat"):
            document = proof_of(question, engine)
            assert posetdist.verify(document).verified
            claims.append(document["claim"])
            refuted += any("drup" in cut for cut in document["bound"]["cuts"])
        assert claims[0] == claims[1] and claims[0]["lower"] == claims[0]["upper"]
    assert refuted > 5


def question_of(tiers, measure, *texts):
    graphs = (indexed(posetdist.Graph.parse(text), letters(len(tiers.of))) for text in texts)
    return Question(tiered(tiers), measure, *graphs)


LENGTHENED = question_of(
    Tiers((0, 0, 1, 1, 1)), "up-down", "a--b; a->d; c->d; b->e", "a; b->d; d->c; d->e; c--e"
)


@pytest.mark.parametrize("engine", ENGINES)
def test_tiers_can_lengthen_an_up_down_distance(engine):
    kind, measure, a, b = LENGTHENED
    assert solved(Question(kind.plain, measure, *map(kind.to_cpdag, (a, b))), engine).lower == 6
    assert solved(LENGTHENED, engine).lower == 8
    found = posetdist.verify(proof_of(LENGTHENED, engine))
    assert found.verified and found.claim["lower"] == 8


@pytest.mark.slow
def test_the_diagram_on_five_vertices_has_that_longer_distance():
    kind, measure, a, b = LENGTHENED
    graphs, _, covers = diagram(kind.tiers)
    assert true_distance(covers, a, b, measure) == 8
    rng = Random(5)
    for _, measure in product(range(200), MEASURES):
        a, b = rng.sample(graphs, 2)
        assert solved(Question(kind, measure, a, b)).lower == true_distance(covers, a, b, measure)


@pytest.mark.parametrize("engine", ["auto", "sat"])
def test_a_cut_may_hold_only_under_the_tiers(engine):
    kind, measure, a, b = LENGTHENED

    def has_model(cut, tiers):
        if cut.reason:
            return Solver(top_formula(a, b, cut.reason, cut.extras, tiers), Clock()).solve()
        return Solver(cut_formula(a, b, measure, cut.extras, tiers), Clock()).solve()

    cuts = solved(LENGTHENED, engine).cuts
    assert not any(has_model(cut, kind.tier_of) for cut in cuts)
    assert any(has_model(cut, ()) for cut in cuts)


@pytest.fixture
def document():
    """From a -> b <- c to a -> b -> c, where a comes first."""
    ends = (MarkGraph(3, frozenset({(0, 1), arc})) for arc in ((2, 1), (1, 2)))
    return proof_of(Question(tiered(Tiers((0, 1, 1))), "model", *ends))


def test_a_certificate_states_its_tiers(document):
    assert (document["version"], document["claim"]["tiers"]) == (3, [["a"], ["b", "c"]])
    words = str(posetdist.verify(document))
    assert words.startswith("verified: under 2 tiers, the model-oriented distance")
    assert "earliest first: a | b, c" in words and "obeys the tiers" in words
    plain = posetdist.distance("a -> b", "a; b", proof=True).certificate
    assert plain["version"] == 2 and "tiers" not in plain["claim"]


@pytest.mark.parametrize(
    "steps",
    [
        [{"remove": ["a", "b"]}, {"reverse": [["c", "b"]], "add": ["a", "b"]}],
        [{"add": ["a", "c"]}, {"reverse": [["c", "b"]], "remove": ["a", "c"]}],
    ],
)
def test_a_path_that_breaks_the_tiers_is_rejected(document, steps):
    document["path"]["steps"] = steps
    assert posetdist.verify(document).verified
    document["claim"]["upper"] += 2
    for tail, head in ("ac", "ca"):  # a detour, and then one through an arc that leads backwards
        detour = [{"add": [tail, head]}, {"remove": [tail, head]}]
        document["path"]["steps"] = detour + steps
        found = posetdist.verify(document)
        assert found.reason == (None if tail == "a" else "the path breaks the tiers")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"tiers": [["b", "c"], ["a"]]}, "breaks the tiers"),
        ({"tiers": [["a"], ["c"], ["b"]]}, "breaks the tiers"),
        ({"closed_tiers": [1]}, "breaks the tiers"),
        ({"tiers": [["a", "b", "c"]]}, "does not end"),
        ({"tiers": None}, "does not end"),
        ({"tiers": None, "closed_tiers": []}, '"tiers" is missing'),
        ({"tiers": [["a"], ["b"]]}, "in no tier"),
        ({"tiers": [["a", "b"], ["b", "c"]]}, "in two tiers"),
        ({"tiers": [["a"], [], ["b", "c"]]}, "empty"),
        ({"tiers": [["a"], ["b", "c", "d"]]}, "unknown"),
        ({"tiers": "abc"}, "not a list"),
        ({"closed_tiers": [2]}, "not among"),
        ({"closed_tiers": [[]]}, "whole number"),
        ({"class": "polytree-cpdag"}, "only the class cpdag"),
    ],
)
def test_other_tiers_are_rejected(document, changes, reason):
    claim = document["claim"] | changes
    document["claim"] = {key: value for key, value in claim.items() if value is not None}
    found = posetdist.verify(document)
    assert found.verified is False and reason in found.reason


def test_the_other_claims_hold_only_under_their_tiers():
    tiers, names = Tiers((0, 0, 1), frozenset({0})), letters(3)
    a, b = MarkGraph(3, frozenset({(0, 2)})), MarkGraph(3, frozenset({(0, 2), (1, 2)}))
    stated = {"class": "cpdag", **tier_claim(tiers, names)}
    related = {"kind": "relation", "relation": "below", "cover": True}
    related |= {"a": str(named(a, names)), "b": str(named(b, names))}
    for document in (
        Discoveries(tiered(tiers), a, b, Clock(), []).certificate(names, Clock()),
        certificate(stated | {"kind": "validity", "valid": True, "graph": "a -> c; b"}),
        certificate(stated | related, order={}, cover={}),
    ):
        found = posetdist.verify(document)
        assert found.verified and found.statement.startswith("under 2 tiers, ")
        assert "a, b (no edges inside) | c" in str(found)
        plain = copy.deepcopy(document)
        del plain["claim"]["tiers"], plain["claim"]["closed_tiers"]
        assert posetdist.verify(plain).verified is False
