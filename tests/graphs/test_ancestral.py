"""MAGs, PAGs and projections, against brute force from m-separation and against causal-learn."""

import random
from itertools import combinations, pairwise, product

import networkx
import pag_oracle
import pytest
from helpers import graphs_of, random_dag, rows

import posetdist
from posetdist import Graph
from posetdist.graphs.ancestral.completion import member, pag_of
from posetdist.graphs.ancestral.mags import is_mag
from posetdist.graphs.ancestral.projection import mag_of, without_latents
from posetdist.graphs.classes import class_named
from posetdist.graphs.naming import indexed, named

PAG = class_named("pag")
NAMES = "abcd"


def numbered(graph):
    return indexed(graph, sorted(graph.vertices))


def projected(graph, latent):
    names = sorted(graph.vertices)
    admg = without_latents(numbered(graph), [names.index(v) for v in latent])
    return mag_of(admg), [v for v in names if v not in latent]


def ends_of(mag, names):
    ends = {}
    for u, mark, v in named(mag, names)._marked_edges():
        ends[u, v], ends[v, u] = "->" if mark == "->" else ">>"
    return ends


def test_every_mag_on_four_vertices_is_read_as_its_class():
    poset = pag_oracle.poset(4)
    assert (len(poset.mags), sum(map(len, poset.mags.values()))) == (248, 2492)
    for pag, mags in poset.mags.items():
        assert ends_of(member(numbered(pag)), NAMES) in mags
        for mag in mags:
            assert PAG.reading(numbered(pag_oracle.as_graph(mag, NAMES))) == numbered(pag)


@pytest.mark.parametrize("step", [41, pytest.param(1, marks=pytest.mark.slow)])
def test_only_the_pags_are_valid(step):
    pags, pairs = pag_oracle.poset(4).mags, list(combinations(NAMES, 2))
    marks = [None, "->", "<-", "<->", "o->", "<-o", "o-o"]
    graphs = (
        Graph._of_edges(NAMES, [(u, m, v) for (u, v), m in zip(pairs, choice, strict=True) if m])
        for choice in list(product(marks, repeat=6))[::step]
    )
    for graph in (*pags, *graphs):
        assert posetdist.validate(graph, graph_class="pag").valid == (graph in pags), graph


def test_the_order_is_inclusion_of_m_separations():
    poset = pag_oracle.poset(4)
    graphs = {pag: numbered(pag) for pag in poset.mags}
    for a, b in random.Random(0).sample(list(product(graphs, repeat=2)), 6000):
        assert PAG.below(graphs[a], graphs[b]) == poset.below(a, b)


def test_the_reference_relations_and_members():
    for row in rows("pag-small"):
        a, b = map(numbered, graphs_of(row))
        assert PAG.reading(numbered(Graph.parse("\n".join(row["vertices"] + row["b_mag"])))) == b
        assert PAG.below(a, b) == (row["relation"] in ("below", "equal"))
        assert PAG.below(b, a) == (row["relation"] in ("above", "equal"))


@pytest.mark.parametrize("rounds", [25, pytest.param(1000, marks=pytest.mark.slow)])
def test_a_projection_keeps_the_separations_among_the_observed(rounds):
    rng = random.Random(rounds)
    for _ in range(rounds):
        dag = random_dag(rng, 9, rng.uniform(0.2, 0.5))
        mag, names = projected(dag, rng.sample(dag.vertices[:5], 3))
        whole = dag.to_networkx()
        expected = {
            (u, v, given)
            for u, v in combinations(names, 2)
            for given in pag_oracle.subsets([w for w in names if w not in (u, v)])
            if networkx.is_d_separator(whole, {u}, {v}, set(given))
        }
        assert is_mag(mag)
        for graph in (mag, member(pag_of(mag))):
            assert pag_oracle.separations(ends_of(graph, names), names) == expected
        for upper, lower in pairwise(PAG.descent(pag_of(mag))):
            assert PAG.fault(lower) is None and PAG.below(lower, upper)


@pytest.mark.parametrize("row", rows("fci"), ids=lambda row: row["id"])
def test_the_true_pags_of_real_networks(row):
    truth, learned = graphs_of(row)
    mag, names = projected(Graph.parse("\n".join(row["vertices"] + row["true_dag"])), row["latent"])
    assert named(pag_of(mag), names) == truth
    assert posetdist.validate(learned, graph_class="pag").valid == row["b_is_pag"]


@pytest.mark.parametrize(
    ("text", "cause", "vertices"),
    [
        ("a -> b -> c o-> a", "directed cycle a -> b -> c o-> a", "abc"),
        ("a -> b -> c <-> a", "almost directed cycle a -> b -> c <-> a", "abc"),
        ("a <-> b <-> c <-> d; b -> d; c -> a", "inducing path a <-> b <-> c <-> d", "abcd"),
        ("a o-o b o-o c o-o d o-o a", "no chord", "abcd"),
        ("a o-> b o-o c <-o d", "becomes a collider", "bcd"),
        ("a -> b", "the tail at a in a -> b is wrong", "ab"),
        ("a o-> b <-o c; b o-> d", "should be b -> d", "bd"),
        ("a o-- b", "selection bias", "ab"),
        ("a -- b", "selection bias", "ab"),
        ("a o-> b; a -> b", "joined twice", "ab"),
    ],
)
def test_the_offending_structure_is_named(text, cause, vertices):
    result = posetdist.validate(text, graph_class="pag")
    assert cause in result.reason and len(result.vertices) == len(vertices)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a <-o b o-o c o-> d", {("b", "o->", "a"), ("b", "o-o", "c"), ("c", "o->", "d")}),
        ("a <-o", {("o", "->", "a")}),
        ("o-> a <-o -> b", {("o", "->", "a"), ("o", "->", "b")}),
        ("o o-o a -> o-o", {("a", "o-o", "o"), ("a", "->", "o-o")}),
    ],
)
def test_o_is_a_circle_only_between_two_names(text, edges):
    graph = Graph.parse(text)
    assert set(graph._marked_edges()) == edges and Graph.parse(str(graph)) == graph
