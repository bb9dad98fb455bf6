"""The top formula for PAGs, against brute force, and what the checker makes of its cuts."""

import copy
from itertools import combinations
from random import Random

import networkx
import pag_oracle
import pytest

import posetdist
from posetdist.encodings.ancestral.schedule import outline
from posetdist.encodings.ancestral.top import top_formula
from posetdist.graphs.ancestral.order import pairs_of
from posetdist.graphs.naming import indexed
from posetdist.solver.backends.cadical import Solver
from posetdist.solver.clock import Clock

# The seed cuts do not give its up-down distance.
PAIR = (
    "a -> e; b -> e; a o-> b; c o-> e; d o-> b",
    "e -> d; a o-> b; a o-> e; c o-> b; c o-> e; d o-> b; e o-> b",
)


@pytest.mark.parametrize("count", [150, pytest.param(10_000, marks=pytest.mark.slow)])
def test_the_formula_has_a_model_whenever_some_pag_is_above_both(count):
    poset, rng = pag_oracle.poset(4), Random(0)
    graphs = list(poset.model)
    names = sorted(graphs[0].vertices)
    marks = {graph: indexed(graph, names) for graph in graphs}
    above = {graph: networkx.descendants(poset.hasse, graph) | {graph} for graph in graphs}
    refuted = 0
    for _ in range(count):
        a, b = rng.sample([graph for graph in graphs if len(pairs_of(marks[graph])) < 5], 2)
        absent = set(combinations(range(4), 2)) - pairs_of(marks[a]) - pairs_of(marks[b])
        apart = {edge for edge in sorted(absent) if rng.random() < 0.8}
        exists = any(apart.isdisjoint(pairs_of(marks[top])) for top in above[a] & above[b])
        formula = top_formula(outline(marks[a]), outline(marks[b]), range(4), apart)
        has_model = Solver(formula, Clock()).solve()
        assert has_model or not exists, (a, b, apart)
        refuted += not has_model
    assert refuted


def test_a_top_cut_is_accepted_only_where_it_is_sound():
    result = posetdist.distance(*PAIR, graph_class="pag", measure="up-down", proof=True)
    by_layers = posetdist.distance(*PAIR, graph_class="pag", measure="up-down", engine="sat")
    assert result.distance == by_layers.distance == result.certificate["claim"]["lower"]
    assert result.certificate["version"] == 3
    assert not posetdist.verify(result.certificate).reason
    cuts = result.certificate["bound"]["cuts"]
    place = next(i for i, cut in enumerate(cuts) if "within" in cut)
    for change in (
        {"pairs": cuts[place]["pairs"][1:]},
        {"pairs": [*cuts[place]["pairs"], ["a", "b", 0]]},
        {"within": cuts[place]["within"][:2]},
        {"drup": []},
    ):
        forged = copy.deepcopy(result.certificate)
        forged["bound"]["cuts"][place] |= change
        assert posetdist.verify(forged).reason, change
    assert posetdist.verify(result.certificate | {"version": 2}).reason
