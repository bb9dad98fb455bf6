"""Stars, caps and roundings: what the checker accepts is true, and the prover reaches it."""

import copy
import json
import random
from itertools import combinations, product

import pytest
from helpers import DATA, graphs_of, random_dag, row_named, rows, slow

import posetdist
from posetdist import Graph
from posetdist.graphs.marks import MarkGraph, pair
from posetdist.graphs.pdags.dags import differing_triples
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import DistanceClaim, check_budgets
from posetdist.proofs.cpdag.distance import check_cut
from posetdist.proofs.format import Rejected, Vertices, loads
from posetdist.proofs.tree import Sum, check_tree
from posetdist.solver.bound_proofs import evidence, groups, relaxation
from posetdist.solver.clock import Clock

LEAVES = list("abcde")


def transposed(dag):
    return dag, Graph(dag.vertices, [(v, u) for u, v in dag.directed])


def hubs(middles, leaves):
    names = [f"x{i}" for i in range(leaves)]
    return transposed(Graph([*middles, *names], list(product(names, middles))))


def proved(*graphs, **options):
    result = posetdist.distance(*graphs, proof=True, **options)
    assert posetdist.verify(result.certificate).verified
    assert result.certificate["claim"]["lower"] == result.distance
    return result.certificate


def with_bound(document, lower, **bound):
    """The same graphs and path, under a bound of stars that are given as (middle, legs, order)."""
    entries = [{"middle": m, "legs": list(s), "order": t} for m, s, t in bound.pop("stars")]
    document = copy.deepcopy(document)
    document["claim"]["lower"] = lower
    document["bound"] = {"cuts": [], "stars": entries, "caps": [], "roundings": [], **bound}
    return posetdist.verify(document)


def leaf(*weights, scale=1):
    return {"weights": [list(entry) for entry in enumerate(weights) if entry[1]], "scale": scale}


@pytest.fixture(scope="module")
def one_hub():
    """The legs a, b and c collide at m in one graph only, and so does d, which is joined to c."""
    return proved("a->m; b->m; c->m; d->m; c--d; e->m; m->f", "m--a; m--b; m--c--d--m; m--f; e")


@pytest.fixture(scope="module")
def two_hubs():
    return proved(
        "; ".join(f"{x}->m; {x}->n" for x in "abcde") + "; m--n",
        "; ".join(f"{x}--m; {x}--n" for x in "abcde") + "; m--n",
    )


def test_a_star_costs_all_its_legs_but_one(one_hub):
    assert with_bound(one_hub, 5, stars=[("m", "abc", 1)], tree=[leaf(1)]).verified
    assert "too little" in with_bound(one_hub, 5, stars=[("m", "ab", 1)], tree=[leaf(1)]).reason


@pytest.mark.parametrize(
    ("star", "reason"),
    [
        (("m", "abcd", 1), "are shielded"),
        (("m", "abe", 1), "not in both graphs"),
        (("m", "abm", 1), "not in both graphs"),
        (("m", "abf", 1), "do not collide"),
        (("m", "aab", 1), "repeated"),
        (("z", "ab", 1), "unknown"),
        (("m", "abc", 0), "order"),
        (("m", "abc", 3), "order"),
    ],
)
def test_a_false_star_is_rejected(one_hub, star, reason):
    assert reason in with_bound(one_hub, 1, stars=[star], tree=[leaf()]).reason


def test_legs_that_collide_in_both_graphs_are_no_star():
    document = proved("a->m<-b; c->m", "a->m<-b; m->c")
    assert with_bound(document, 2, stars=[("m", "ac", 1)], tree=[leaf(1)]).verified
    assert "collide" in with_bound(document, 2, stars=[("m", "abc", 1)], tree=[leaf(1)]).reason


def test_shared_shields_carry_the_weight_of_both_hubs(two_hubs):
    def both(order):
        return [("m", "abcde", order), ("n", "abcde", order)]

    assert two_hubs["claim"]["upper"] == 14
    assert with_bound(two_hubs, 14, stars=both(2), tree=[leaf(1, 1, scale=2)]).verified
    assert "overload" in with_bound(two_hubs, 14, stars=both(1), tree=[leaf(1, 1)]).reason
    split = {"split": [{"cuts": [0], "need": 4}, {"cuts": [1], "need": 4}]}
    tree = [split, leaf(1), leaf(0, 1)]
    assert "share a pair" in with_bound(two_hubs, 14, stars=both(1), tree=tree).reason


def test_partners_count_each_shield_once(two_hubs):
    def partners(document, lower, **changes):
        star = {
            "middle": "m",
            "legs": LEAVES,
            "order": 1,
            "partner": {"middle": "n", "legs": LEAVES},
        }
        bound = {"stars": [star | changes], "caps": [], "roundings": [], "cuts": []}
        claim = document["claim"] | {"lower": lower}
        return posetdist.verify(document | {"claim": claim, "bound": bound | {"tree": [leaf(1)]}})

    apart = proved(*transposed(Graph(list("abcdemn"), list(product(LEAVES, "mn")))))
    assert partners(apart, 16).verified
    assert "too little" in partners(apart, 16, legs=LEAVES[1:]).reason
    assert "order 1" in partners(apart, 0, order=2).reason
    assert "share an end" in partners(apart, 0, middle="a", legs=["m", "n"]).reason
    assert "order" in partners(apart, 0, middle="n").reason
    assert "shielded" in partners(two_hubs, 0).reason


def test_a_shield_that_a_cut_names_stays_in_its_star(two_hubs):
    bound = {"stars": [("m", "abc", 1)], "cuts": [{"triple": ["a", "n", "b"]}]}
    assert "overload" in with_bound(two_hubs, 6, **bound, tree=[leaf(1, 1)]).reason


def test_a_branch_lowers_the_need_of_a_star(two_hubs):
    bound = {"stars": [("m", "abc", 1)], "tree": [{"branch": ["a", "m"]}, leaf(1), leaf(1)]}
    assert with_bound(two_hubs, 4, **bound).verified
    bound["tree"][2] = leaf(2)  # which would do for the second case if the legs were not overloaded
    assert "too little" in with_bound(two_hubs, 6, **bound).reason


def test_nothing_is_dropped_from_a_sum_or_for_one():
    at, one, other = Vertices("abc"), (0, 1), (0, 2)
    tree = [{"drop": ["a", "b"], "for": ["a", "c"]}, leaf()]
    check_tree(tree, {0: {one: 1, other: 1}}, 0, at)
    for item in (one, other):
        with pytest.raises(Rejected, match="pair of a sum"):
            check_tree(tree, {0: {one: 1, other: 1}, 1: Sum({item: -1}, -1)}, 0, at)


def test_a_sum_of_two_pairs_is_no_edge_of_a_clique():
    tree = [{"cliques": [[["a", "b"], ["a", "c"]]]}]
    with pytest.raises(Rejected, match="form no cut"):
        check_tree(tree, {0: Sum({(0, 1): 1, (0, 2): 1}, 0)}, 1, Vertices("abc"))


def test_only_a_common_edge_has_a_cap(two_hubs):
    assert with_bound(two_hubs, 0, stars=[], caps=[["a", "m"]], tree=[leaf()]).verified
    assert "capped" in with_bound(two_hubs, 0, stars=[], caps=[["a", "b"]], tree=[leaf()]).reason


def test_a_pair_that_a_cut_wants_twice_has_no_cap():
    graph = MarkGraph(2, frozenset({(0, 1)}))
    claim = DistanceClaim(None, Vertices("ab"), graph, graph, "model", 0, 0)
    bound = {"cuts": [{}], "stars": [], "caps": [["a", "b"]], "roundings": [], "tree": [leaf()]}
    check_budgets(claim, bound, 0, lambda *_: {(0, 1): 1}, Audit(), True)
    with pytest.raises(Rejected, match="capped"):
        check_budgets(claim, bound, 0, lambda *_: {(0, 1): 2}, Audit(), True)


def test_an_odd_cycle_is_rounded_up_and_no_further(one_hub):
    def rounded(lower, divisor, weights=((0, 1), (1, 1), (2, 1))):
        rounding = {"weights": list(map(list, weights)), "divisor": divisor}
        cycle = [("m", legs, 1) for legs in ("ab", "bc", "ac")]
        return with_bound(
            one_hub, lower, stars=cycle, roundings=[rounding], tree=[leaf(0, 0, 0, 1)]
        )

    assert rounded(5, 2).verified
    assert "too little" in rounded(5, 3).reason
    assert "overload" in rounded(5, 1).reason
    assert "divisor" in rounded(1, 0).reason
    assert "not open" in rounded(1, 1, [(3, 1)]).reason
    assert "out of range" in rounded(1, 1, [(0, -1)]).reason


def test_sums_cannot_demand_unbounded_work(two_hubs, monkeypatch):
    both = [("m", "abcde", 1), ("n", "abcde", 1)]
    growing = [{"weights": [[n, 10**9]], "divisor": 1} for n in (1, 2, 3)]
    bound = {"stars": both, "roundings": growing, "tree": [leaf()]}
    assert "a number in a rounding" in with_bound(two_hubs, 0, **bound).reason
    monkeypatch.setattr("posetdist.proofs.checker._WORK_PER_CHARACTER", 0)
    monkeypatch.setattr("posetdist.proofs.checker._BASE_WORK", 5000)
    assert with_bound(two_hubs, 0, **bound).verified is False
    bound["roundings"] = [{"weights": [[0, 1]], "divisor": 1}] * 1000
    assert with_bound(two_hubs, 0, **bound).verified is None


def test_version_1_has_no_stars():
    document = loads((DATA / "certificates" / "distance-stars.json").read_text())
    assert all(document["bound"][key] for key in ("stars", "caps", "roundings"))
    assert "need version 2" in posetdist.verify(document | {"version": 1}).reason


def test_marks_have_no_stars():
    document = proved("a->b<-c", "a--b--c", graph_class="mpdag", measure="pseudo")
    document["bound"]["stars"] = []
    assert "CPDAGs or PAGs" in posetdist.verify(document).reason


def optimum(a, b, measure):
    """By trying every set of legs. The shields of the triples that they miss are then forced."""
    triples = differing_triples(a, b)
    legs = sorted({pair(v, m) for x, m, y in triples for v in (x, y)})
    bit = {leg: 1 << i for i, leg in enumerate(legs)}
    masks = [(bit[pair(x, m)] | bit[pair(y, m)], (x, y)) for x, m, y in triples]
    options = (
        (chosen.bit_count(), {shield for mask, shield in masks if not mask & chosen})
        for chosen in range(1 << len(legs))
    )
    return min(n + len(shields) for n, shields in options if measure == "model" or not shields)


@pytest.mark.parametrize("rounds", [60, slow(1000)])
def test_the_prover_reaches_the_optimum_and_the_checker_allows_no_more(rounds, monkeypatch):
    monkeypatch.setattr(evidence, "_FEW_SEEDS", 0)
    monkeypatch.setattr(evidence, "_LISTABLE_SEEDS", 0)
    rng, at, seen = random.Random(rounds), Vertices("abcdefgh"), set()
    for _ in range(rounds):
        crowd = rng.choice([2, 60, 60, 60])
        monkeypatch.setattr(groups, "_CROWD", crowd)
        monkeypatch.setattr(relaxation, "_SEVERAL", rng.choice([3, 9]))
        monkeypatch.setattr(evidence.BranchAndCut, "add_roundings", rng.choice(ROUNDING))
        edges = rng.sample(
            list(rng.choice([combinations(range(8), 2), product(range(3), range(3, 8))])), 11
        )
        a = MarkGraph(8, frozenset(edges))
        b = MarkGraph(8, frozenset((v, u) if rng.random() < 0.9 else (u, v) for u, v in edges))
        measure = rng.choice(["model", "model", "down-up"])
        prover = evidence.BoundProver(0, 22, lambda c: {"triple": at.write(c.reason)}, at, Clock())
        lower, bound = prover.from_hubs(a, b, measure, [], edges * 2)
        best = 2 * optimum(a, b, measure)
        assert lower == best or (lower < best and crowd == 2)
        bound = loads(json.dumps(bound))
        seen |= {key for part in (bound, *bound["tree"]) for key in part if part[key]}
        claim = DistanceClaim(None, at, a, b, measure, lower, 22)
        check_budgets(claim, bound, 0, check_cut, Audit(), True)
        for _ in range(8):
            with pytest.raises(Rejected):
                check_budgets(claim._replace(lower=best + 2), bound, 0, check_cut, Audit(), True)
            inflate(rng, bound)
    assert seen >= {"stars", "caps", "roundings", "branch", "split"}


ROUNDING = [evidence.BranchAndCut.add_roundings, lambda *_: ()]


def inflate(rng, bound):
    node = rng.choice(bound["tree"] + bound.get("roundings", []))
    if node.get("weights"):
        rng.choice(node["weights"])[1] += node.get("scale", 1)
        if "scale" in node and rng.random() < 0.5:
            node["scale"] += node["scale"] // 2
    elif node.get("split"):
        rng.choice(node["split"])["need"] += 1


@pytest.mark.parametrize(
    ("middles", "options", "distance"),
    [
        ("m", {}, 138),
        ("m", {"graph_class": "polytree-cpdag"}, 138),
        ("m", {"measure": "down-up"}, 138),
        ("mn", {}, 276),
        ("mn", {"measure": "down-up"}, 276),
    ],
)
def test_the_cuts_of_large_hubs_are_not_listed(middles, options, distance):
    document = proved(*hubs(middles, 70), **options)
    assert document["claim"]["lower"] == distance
    assert document["bound"]["stars"]
    assert len(document["bound"]["cuts"]) <= 70


def test_a_hub_of_a_pag_is_a_star():
    document = proved(*hubs("m", 20), graph_class="pag", measure="pseudo")
    assert (document["claim"]["lower"], len(document["bound"]["stars"])) == (38, 1)


def test_up_down_pays_every_shield():
    assert proved(*hubs("m", 8), measure="up-down")["claim"]["lower"] == 8 * 7


@pytest.mark.parametrize("seed", [0, 1, *map(slow, range(2, 40))])
def test_transposed_graphs_are_certified(seed):
    proved(*transposed(random_dag(random.Random(seed), 36, 0.13)))


@pytest.mark.parametrize(
    "name", [slow(row["id"]) for row in rows("hard") if row["distance"]] + ["er2-n50-reversed"]
)
def test_hard_pairs_are_certified(name):
    row = row_named("hard", name)
    assert proved(*graphs_of(row))["claim"]["lower"] == row["distance"]
