import json
import math
import pickle
import xml.etree.ElementTree as ElementTree
from itertools import combinations

import pytest
from helpers import ROOT, run

import posetdist
from posetdist.pictures import compose, graphviz, layers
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
    layout = posetdist.draw(*ALARM, whole=True)._figure.layout
    assert len(layout.centres) == 37
    for (p, g), (q, h) in combinations(zip(layout.centres, layout.halves, strict=True), 2):
        assert abs(p[0] - q[0]) >= g[0] + h[0] or abs(p[1] - q[1]) >= g[1] + h[1]


def test_graphs_and_results_display_in_notebooks():
    things = (
        posetdist.read(ALARM[0]),
        posetdist.distance("a -> b <- c", "a -- b -- c"),
        posetdist.certify("greatest", 2, graph_class="dag"),
    )
    for thing in things:
        assert ElementTree.fromstring(thing._repr_svg_()).tag.endswith("svg")
    assert posetdist.Graph(range(5000))._repr_svg_() is None


def test_a_large_distance_is_words_in_a_notebook():
    chain = " -> ".join(f"v{i}" for i in range(40))
    tall = posetdist.distance(chain, chain.replace(" -> ", "; ", 12), graph_class="dag")
    for result in (posetdist.distance(*ALARM), tall):
        assert result._repr_svg_() is None and len(str(result).splitlines()) < 30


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


def test_marks_are_drawn_at_their_own_ends():
    graph = posetdist.Graph.parse("c o-> b <-o a; c o-o d; b -> e")
    svg = ElementTree.fromstring(graphviz.svg(compose.one_graph(graph)))
    names = {e.text: (float(e.get("x")), float(e.get("y"))) for e in svg.findall(".//{*}text")}

    def owners(points):
        return sorted(min(names, key=lambda v: math.dist(names[v], p)) for p in points)

    rings = svg.findall(".//{*}g[@class='edge']/{*}ellipse")
    heads = svg.findall(".//{*}g[@class='edge']/{*}polygon")
    assert owners((float(e.get("cx")), float(e.get("cy"))) for e in rings) == list("accd")
    tips = (tuple(map(float, e.get("points").split()[1].split(","))) for e in heads)
    assert owners(tips) == list("bbe")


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


def texts(svg):
    return [e.text.replace("\xa0", " ") for e in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_pags_without_circles_are_still_pags():
    a, b = map(posetdist.Graph.parse, ("a -> b", "a <-> b"))
    for of_pags, styles in ((True, [TURNED, TURNED]), (False, [GONE, NEW])):
        panels = compose.two_graphs(a, b, "", of_pags=of_pags).panels
        assert [panel.strokes[0].style for panel in panels] == styles


@pytest.mark.parametrize(
    "name", ["\\N", "\\G\\l", "<b>x</b>", "&amp;", "&#65;", 'a", URL="x', "back\\", "%d", "é"]
)
def test_users_text_stays_text(name):
    graph = posetdist.Graph([], [(name, "two\nlines")])
    svg = posetdist.draw(graph, graph, title=name, panel_names=(name, "B"))._repr_svg_()
    shown = texts(svg)
    assert (shown.count(name), shown.count("lines")) == (4, 2)
    other = posetdist.Graph(graph.vertices)
    assert f"only in {name}" in texts(
        posetdist.draw(graph, other, panel_names=(name, "B"))._repr_svg_()
    )
    assert "href" not in svg


def test_no_attribute_of_a_file_is_drawn():
    svg = posetdist.draw('digraph { a [URL="x", color=red, image="y"]; a -> b }')._repr_svg_()
    assert svg == posetdist.draw("a -> b")._repr_svg_()


def test_causes_are_above_effects():
    for graph in (ALARM[0], "e -> d -> c -> b; a -> b"):
        figure = posetdist.draw(graph, graph_class="dag")._figure
        heights = [y for _, y in figure.layout.centres]
        assert all(heights[s.u] < heights[s.v] for s in figure.panels[0].strokes)


def test_a_title_shows_bounds_as_bounds():
    result = posetdist.distance(*ALARM, time_limit=0)
    assert result.distance is None
    assert "undecided" in posetdist.draw(*ALARM, time_limit=0)._figure.title


def test_the_options_on_the_command_line(tmp_path):
    places, png, svg = (tmp_path / name for name in ("places.json", "p.png", "p.svg"))
    places.write_text(json.dumps({"a": [0, 0], "b": [1, 0], "c": [1, 1]}))
    pair = "a->b<-c", "a--b--c"
    assert run("draw", *pair, "--size", 3, "--dpi", 100, "-o", png).exit_code == 0
    assert abs(int.from_bytes(png.read_bytes()[16:20]) - 300) <= 1
    options = "--positions", places, "--panel-names", "truth", "PC", "--no-caption"
    assert run("draw", *pair, *options, "-o", svg).exit_code == 0
    assert {"truth", "PC"} <= set(texts(svg.read_text()))
    assert "distance" not in svg.read_text()
    a, b, c = posetdist.draw(*pair, positions=places)._figure.layout.centres
    assert a[0] < b[0] == c[0]
    assert a[1] == b[1] > c[1]


@pytest.mark.parametrize(
    "options",
    [
        {"size": "big"},
        {"size": (1, 2, 3)},
        {"dpi": math.nan},
        {"size": 200, "dpi": 2400},
        {"panel_names": "AB"},
        {"positions": {"a": (0, 0)}},
        {"positions": {"a": (0, 0), "b": (0, 0)}},
        {"positions": {"a": (0, 0), "b": (0, math.inf)}},
        {"positions": "no such file"},
    ],
)
def test_bad_options_write_nothing(options, tmp_path):
    with pytest.raises((posetdist.UsageError, posetdist.LimitError)):
        posetdist.draw("a -> b", output=tmp_path / "p.png", **options)
    assert not list(tmp_path.iterdir())


def test_a_costly_layout_is_not_tried(monkeypatch):
    monkeypatch.setattr(layers, "_MOST_CROSSED", 3)
    picture = posetdist.draw("a -> b -> c; a -> c", graph_class="dag")
    assert "too many edges" in picture.notes[0]
    assert sorted(texts(pickle.loads(pickle.dumps(picture))._repr_svg_())) == list("abc")


@pytest.mark.parametrize(
    ("graph_class", "labelled", "shapes"), [("cpdag", 185, 20), ("dag", 543, 31)]
)
def test_a_large_hasse_diagram_is_drawn_up_to_relabelling(graph_class, labelled, shapes):
    panels = posetdist.draw(hasse=True, n=4, graph_class=graph_class)._figure.panels
    assert (len(panels), sum(int(p.title.split()[-1]) for p in panels)) == (shapes, labelled)
