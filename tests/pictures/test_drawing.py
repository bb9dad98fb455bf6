import math
import xml.etree.ElementTree as ElementTree
from itertools import combinations

import pytest
from helpers import ROOT, run

import posetdist
from posetdist.pictures import compose, graphviz, shapes
from posetdist.pictures.figure import GONE, NEW, TURNED

ALARM = [ROOT / "examples" / name for name in ("alarm-true.txt", "alarm-learned.txt")]
STARTS = {"svg": b"<svg", "png": b"\x89PNG", "pdf": b"%PDF", "dot": b"digraph"}


@pytest.mark.parametrize("suffix", STARTS)
@pytest.mark.parametrize(
    "arguments",
    [
        ("a->b<->c; a<->b",),
        ("a->b<-c", "a->b->c->a"),
        ("a->b<-c", "a--b--c", "--path"),
        ("--hasse", "-n", 3),
        ("--witness", "graded", "-c", "mpdag", "-n", 3),
        ("--witness", "meet-semilattice", "-n", 3),
    ],
)
def test_each_picture_in_each_format(arguments, suffix, tmp_path):
    assert run("draw", *arguments, "-o", tmp_path / f"p.{suffix}").exit_code == 0
    assert (tmp_path / f"p.{suffix}").read_bytes().startswith(STARTS[suffix])


def test_a_path_highlights_each_steps_change():
    figure = posetdist.draw("a--b; c", "a->b<-c", path=True)._figure
    assert {(s.u, s.mark, s.v, s.style) for s in figure.panels[1].strokes} == {
        (0, "->", 1, TURNED),
        (2, "->", 1, NEW),
    }
    figure = posetdist.draw("a--b", "a; b", path=True)._figure
    assert [stroke.style for stroke in figure.panels[1].strokes] == [GONE]


def test_the_vertices_of_alarm_do_not_overlap():
    layout = posetdist.draw(*ALARM)._figure.layout
    assert len(layout.centres) == 37
    for (p, g), (q, h) in combinations(zip(layout.centres, layout.halves, strict=True), 2):
        assert abs(p[0] - q[0]) >= g[0] + h[0] or abs(p[1] - q[1]) >= g[1] + h[1]


def test_graphs_and_results_display_in_notebooks():
    things = (
        posetdist.read(ALARM[0]),
        posetdist.distance(*ALARM),
        posetdist.certify("greatest", 2, graph_class="dag"),
    )
    for thing in things:
        assert ElementTree.fromstring(thing._repr_svg_()).tag.endswith("svg")
    assert posetdist.Graph(range(5000))._repr_svg_() is None


def test_the_census_plot(tmp_path):
    assert run("census", "-n", 4, "--plot", tmp_path / "joint.png").exit_code == 0
    assert (tmp_path / "joint.png").read_bytes().startswith(STARTS["png"])


@pytest.mark.parametrize(
    "arguments",
    [(), ("a->b", "--path"), ("--hasse",), ("--hasse", "-n", 5), ("--witness", "graded", "-n", 3)],
)
def test_bad_requests_write_nothing(arguments, tmp_path):
    assert run("draw", *arguments, "-o", tmp_path / "p.svg").exit_code == 2
    assert run("draw", "a->b", "-o", tmp_path / "p.jpg").exit_code == 2
    assert not list(tmp_path.iterdir())


def test_circles_are_drawn_at_their_own_ends():
    figure = compose.one_graph(posetdist.Graph.parse("a o-> b <-o c; c o-o d; b -> e"))
    drawn = shapes.canvas(figure).shapes
    names = {shape.text: (shape.x, shape.y) for shape in drawn if isinstance(shape, shapes.Text)}
    lines = [shape for shape in drawn if isinstance(shape, shapes.Line)]

    def owners(marks):
        return sorted(min(names, key=lambda v: math.dist(names[v], m.points[0])) for m in marks)

    rings = [line for line in lines if math.dist(line.points[0], line.points[-2]) < 1e-6]
    assert owners(ring for ring in rings if len(ring.points) > 3) == list("accd")
    assert owners(line for line in lines if line.filled) == list("bbe")


@pytest.mark.parametrize("suffix", STARTS)
def test_a_path_of_pags_in_each_format(suffix, tmp_path):
    target = tmp_path / f"p.{suffix}"
    result = run("draw", "a o-> b <-o c", "a o-o b o-o c", "--path", "-c", "pag", "-o", target)
    assert (result.exit_code, target.read_bytes().startswith(STARTS[suffix])) == (0, True)


def test_the_dot_picture_of_a_pag_reads_as_that_pag():
    graph = posetdist.Graph.parse("a o-> b <-> c <-o d o-o e; b -> f")
    assert posetdist.read(graphviz.dot(compose.one_graph(graph))) == graph


def test_between_pags_a_bidirected_edge_is_one_more_orientation():
    a, b = map(posetdist.Graph.parse, ("a o-> b", "a <-> b"))
    assert [p.strokes[0].style for p in compose.two_graphs(a, b, "").panels] == [TURNED, TURNED]
