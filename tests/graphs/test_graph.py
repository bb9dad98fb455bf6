import copy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import posetdist
from posetdist import Graph

NAMES = st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=5)


def test_chains_separators_and_comments():
    graph = Graph.parse('# note\nsmoking -> cancer <- pollution\ncancer -- "chest x-ray"; a<->b, z')
    assert graph.directed == {("smoking", "cancer"), ("pollution", "cancer")}
    assert graph.undirected == {("cancer", "chest x-ray")}
    assert graph.bidirected == {("a", "b")}
    assert "z" in graph.vertices


def test_long_marks_mean_the_same_as_short_ones():
    assert Graph.parse("a-->b<--c---d") == Graph.parse("a -> b <- c -- d")


def test_hyphens_inside_names_are_not_edges():
    assert Graph.parse("x-ray->b-1--c").vertices == ("x-ray", "b-1", "c")


def test_order_does_not_matter_but_isolated_vertices_do():
    assert len({Graph.parse("a->b; c--d"), Graph.parse("d--c; b<-a")}) == 1
    assert Graph.parse("a->b") != Graph.parse("a->b; c")


def test_a_graph_is_immutable_and_copies():
    graph = Graph.parse("a->b")
    with pytest.raises(AttributeError):
        graph.directed = frozenset()
    assert copy.deepcopy(graph) == graph


@settings(derandomize=True, max_examples=200)
@given(st.lists(NAMES, max_size=3), st.lists(st.tuples(NAMES, NAMES, st.integers(0, 2))))
def test_text_round_trips(lone, edges):
    distinct = [e for e in edges if len(Graph(e[:2]).vertices) == 2]
    graph = Graph(lone, *([e[:2] for e in distinct if e[2] == kind] for kind in range(3)))
    assert Graph.parse(str(graph)) == graph


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a -> b\nc -> ", "line 2, column 6: expected a vertex name after ->"),
        ("-> b", "line 1, column 1"),
        ("a b", "line 1, column 3"),
        ("a => b", "line 1, column 3"),
        ("a ⇒ b", "line 1, column 3"),
        ('a -> "b', "never ends"),
        ("a-b", "single - is no edge"),
        ("a -> a", "self-loop at a"),
        ('"" -> b', "empty"),
    ],
)
def test_syntax_errors_say_where(text, message):
    with pytest.raises(posetdist.ReadError, match=message):
        Graph.parse(text)
