"""Against causal-learn's FCI and its `dag2pag`."""

import random
from collections import Counter
from itertools import combinations, product

import networkx
import numpy
import pag_oracle
import pytest
from helpers import random_dag, slow

import posetdist


def their_pag(dag, latent):
    from causallearn.graph.Dag import Dag
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.DAG2PAG import dag2pag

    nodes = {name: GraphNode(name) for name in dag.vertices}
    theirs = Dag(list(nodes.values()))
    for u, v in sorted(dag.directed):
        theirs.add_directed_edge(nodes[u], nodes[v])
    return posetdist.read(dag2pag(theirs, [nodes[name] for name in latent]))


def brute_force_pag(dag, latent):
    """The marks shared by all the ancestral graphs that have the DAG's observed separations."""
    names = sorted(set(dag.vertices) - set(latent))
    whole = networkx.DiGraph(list(dag.directed))
    whole.add_nodes_from(dag.vertices)
    model = frozenset(
        (u, v, given)
        for u, v in combinations(names, 2)
        for given in pag_oracle.subsets([w for w in names if w not in (u, v)])
        if networkx.is_d_separator(whole, {u}, {v}, set(given))
    )
    apart = {(u, v): given for u, v, given in model}
    pairs = [pair for pair in combinations(names, 2) if pair not in apart]
    # An unshielded triple is a collider just when a set without its middle separates its ends.
    triples = [
        (u, w, v, w not in given)
        for (u, v), given in apart.items()
        for w in names
        if {tuple(sorted((u, w))), tuple(sorted((v, w)))} <= set(pairs)
    ]
    marks = {}
    for choice in product(("->", ">-", ">>"), repeat=len(pairs)):
        mag = {}
        for (u, v), ends in zip(pairs, choice, strict=True):
            mag[u, v], mag[v, u] = ends
        if any((mag[w, u] == mag[w, v] == ">") != collider for u, w, v, collider in triples):
            continue
        shared = {end: mark if marks.get(end, mark) == mark else "o" for end, mark in mag.items()}
        news = shared != marks and pag_oracle.is_ancestral(mag)
        if news and pag_oracle.separations(mag, names) == model:
            marks = shared
    return pag_oracle.as_graph(marks, names)


def agreement(seeds):
    counts = Counter()
    for seed in seeds:
        rng = random.Random(seed)
        dag = random_dag(rng, rng.randint(5, 7), rng.uniform(0.25, 0.5))
        latent = rng.sample(dag.vertices, rng.randint(1, 2))
        ours = posetdist.complete(dag, graph_class="pag", latent=latent)
        agrees = ours == their_pag(dag, latent)
        assert agrees or ours == brute_force_pag(dag, latent), seed
        counts[agrees] += 1
    return counts


@pytest.mark.parametrize("rounds", [15, slow(300)])
def test_complete_agrees_with_dag2pag_or_else_with_brute_force(rounds):
    assert agreement(range(rounds))[True] >= 0.8 * rounds


def test_the_brute_force_finds_a_known_pag():
    dag = posetdist.Graph.parse("a -> b <- L -> c <- d; b -> e")
    assert brute_force_pag(dag, ["L"]) == posetdist.Graph.parse("a o-> b <-> c <-o d; b -> e")


def test_a_run_of_fci_is_scored_and_certified():
    from causallearn.search.ConstraintBased.FCI import fci

    a, d, hidden, *noise = numpy.random.default_rng(0).normal(size=(6, 3000))
    b, c = a + hidden + noise[0], d + hidden + noise[1]
    data = numpy.column_stack([a, b, c, d, b + noise[2]])
    truth = networkx.DiGraph(["ab", "Lb", "Lc", "dc", "be"])
    options = {"graph_class": "pag", "latent": ["L"], "proof": True}
    learned = fci(data, alpha=0.01, node_names=list("abcde"), show_progress=False)
    assert posetdist.distance(truth, learned, **options).distance == 0
    truth.add_edge("a", "d")
    result = posetdist.distance(truth, learned, **options)
    assert (result.measure, result.distance) == ("pseudo", 1)
    assert posetdist.verify(result.certificate).verified
    with pytest.raises(posetdist.VertexMismatchError, match="rename"):
        posetdist.distance(truth, fci(data, alpha=0.01, show_progress=False), **options)
