import random
from itertools import combinations, permutations

import networkx
import pytest
from helpers import ROOT, run, run_json, slow
from oracle import subsets

import posetdist
from posetdist import Graph

EXAMPLE = ("v3->v1, v3->v4, v4->v2, v1->v2", "--treatment", "v1", "--outcome", "v2")


def is_valid(vertices, arcs, links, x, y, given):
    """The adjustment criterion by networkx, with a hidden parent for each bidirected edge."""
    dag = networkx.DiGraph(list(arcs))
    dag.add_nodes_from(vertices)
    causal = networkx.descendants(dag, x) & (networkx.ancestors(dag, y) | {y})
    if any(given & (networkx.descendants(dag, v) | {v}) for v in causal):
        return False
    dag.remove_edges_from((x, v) for v in causal)
    dag.add_edges_from((link, end) for link in links for end in link)
    return networkx.is_d_separator(dag, {x}, {y}, set(given))


def by_enumeration(graph, x, y, before, given, banned):
    names = sorted(graph.vertices)
    new_arcs = set(permutations(names, 2)) - graph.directed - banned.directed
    new_arcs -= {(v, u) for u, v in graph.directed}
    new_links = set(combinations(names, 2)) - graph.bidirected - banned.bidirected
    valid, invalid = [], []
    for arcs in subsets(new_arcs):
        dag = networkx.DiGraph([*arcs, *graph.directed, *((v, x) for v in before)])
        for links in subsets(new_links) if networkx.is_directed_acyclic_graph(dag) else ():
            holds = is_valid(names, arcs | graph.directed, links | graph.bidirected, x, y, given)
            (valid if holds else invalid).append(len(arcs) + len(links))
    return min(invalid, default=None), max(valid, default=None)


def test_the_papers_example():
    answer = run_json("adjust", *EXAMPLE, "--before", "v3", "v4")
    found = [
        [s[key] for key in ("set", "valid_in", "valid_up_to", "breaks_at")] for s in answer["sets"]
    ]
    assert found == [
        [["v3", "v4"], 64, 5, 1],
        [["v3"], 20, 4, 1],
        [["v4"], 16, 4, 1],
        [[], 0, None, 0],
    ]
    assert answer["supergraphs"] == 256


def test_ruling_out_confounding_changes_the_guarantee(tmp_path):
    options = ("--before", "v3,v4", "--set", "v3,v4", "--set", "v3", "--forbid", "v1<->v2")
    answer = run_json("adjust", *EXAMPLE, *options, "--plot", tmp_path / "p.svg")
    assert [s["breaks_at"] for s in answer["sets"]] == [2, 1]
    assert "Adjustment sets for v1 → v2" in (tmp_path / "p.svg").read_text()


@pytest.mark.parametrize(("n", "count"), [(4, 12), (5, 3), slow(4, 40), slow(5, 300)])
def test_agreement_with_enumeration(n, count):
    rng, names = random.Random(count), list("abcde"[:n])
    while count:
        order = rng.sample(names, n)
        arcs = [arc for arc in combinations(order, 2) if rng.random() < 0.4]
        links = [link for link in combinations(names, 2) if rng.random() < 0.15]
        graph, (x, y) = Graph(names, arcs, (), links), rng.sample(names, 2)
        before = [v for v in order[: order.index(x)] if rng.random() < 0.5]
        given = {v for v in names if v not in (x, y) and rng.random() < 0.5}
        banned = Graph(
            names,
            [p for p in permutations(names, 2) if p not in arcs and rng.random() < 0.15 * (n - 2)],
            (),
            [p for p in combinations(names, 2) if p not in links and rng.random() < 0.25 * (n - 2)],
        )
        forbid = [line for line in str(banned).splitlines() if ">" in line]
        [found] = posetdist.adjust(graph, x, y, before=before, sets=[given], forbid=forbid).sets
        assert found.valid == is_valid(names, arcs, links, x, y, given)
        if found.valid:
            assert (found.breaks_at, found.valid_up_to) == by_enumeration(
                graph, x, y, before, given, banned
            )
            count -= 1


def test_one_set_on_alarm():
    graph = posetdist.read(ROOT / "examples" / "alarm-true.txt")
    given = {"HYPOVOLEMIA", "LVFAILURE"}
    [found] = posetdist.adjust(
        graph, "STROKEVOLUME", "BP", sets=[given], forbid="STROKEVOLUME<->BP"
    ).sets
    for added, holds in ((found.breaking_edges, False), (found.farthest_edges, True)):
        larger = Graph.parse("\n".join([str(graph), *added]))
        assert (
            is_valid(
                graph.vertices, larger.directed, larger.bidirected, "STROKEVOLUME", "BP", given
            )
            == holds
        )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--before", "v2"), "descendant"),
        (("--set", "v9"), "no vertex v9"),
        (("--set", "v1"), "treatment"),
        (("--forbid", "v1->v2"), "in the graph"),
    ],
)
def test_bad_studies_are_refused(options, cause):
    result = run("adjust", *EXAMPLE, *options)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_out_of_time_is_not_never():
    [found] = run_json("adjust", *EXAMPLE, "--set", "v3", "--time-limit", 0, status=3)["sets"]
    assert found["undecided"] == ["breaks_at", "valid_up_to"]
