import xml.etree.ElementTree as ElementTree
from itertools import combinations

import pytest
from helpers import ROOT, run

import posetdist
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
