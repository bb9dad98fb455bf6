"""The plot of `adjust`, and the style that all charts share."""

import random
import struct
from itertools import combinations

import matplotlib
import pytest

import posetdist
from posetdist.api.plots import adjustment as adjustment_plot
from posetdist.api.reading import inputs
from posetdist.graphs.adjustment import Study, is_valid, single_breaks
from posetdist.graphs.classes.subgraph import ADMG, toggle
from posetdist.pictures.charts import style

TEX = r"$\nosuch{$"
FORK = "z -> x -> y; z -> y"
ODD = posetdist.Graph([TEX, "x", "y"], [(TEX, "x"), (TEX, "y"), ("x", "y")])
CHARTS = {
    "adjust": lambda path: posetdist.adjust(ODD, "x", "y", plot=path),
    "census": lambda path: posetdist.census(3, plot=path),
    "score": lambda path: posetdist.score(ODD, {TEX: ODD}, plot=path, jobs=1),
    "study": lambda path: posetdist.study(
        [{"method": TEX, "truth": ODD, "estimate": ODD}], by="method", plot=path, jobs=1
    ),
    "consensus": lambda path: posetdist.consensus([ODD, ODD], plot=path, jobs=1),
}


@pytest.mark.parametrize("name", CHARTS)
def test_a_pdf_has_no_type_3_font_and_no_raster_whatever_the_callers_style(name, tmp_path):
    with matplotlib.rc_context({"pdf.fonttype": 3, "text.usetex": True}):
        CHARTS[name](tmp_path / "p.pdf")
    data = (tmp_path / "p.pdf").read_bytes()
    assert b"/FontFile2" in data
    assert b"/Type3" not in data
    assert b"/Subtype /Image" not in data


def test_a_png_has_300_dots_an_inch(tmp_path):
    with matplotlib.rc_context({"savefig.dpi": 72}):
        CHARTS["census"](tmp_path / "p.png")
    data = (tmp_path / "p.png").read_bytes()
    [per_metre] = struct.unpack_from(">I", data, data.index(b"pHYs") + 4)
    assert round(per_metre * 0.0254) == 300


def test_single_breaks_agree_with_trying_each_edge():
    rng, broken, kept = random.Random(0), 0, 0
    for _ in range(600):
        names = list("abcdefgh"[: rng.randint(3, 8)])
        density = rng.choice([0.15, 0.3, 0.5])
        arcs = [x for x in combinations(rng.sample(names, len(names)), 2) if rng.random() < density]
        links = [x for x in combinations(names, 2) if rng.random() < density / 4]
        _, graph, _ = inputs.one_graph(posetdist.Graph(names, arcs, (), links), ADMG)
        x, y, *others = rng.sample(range(len(names)), len(names))
        given = frozenset(v for v in others if rng.random() < 0.4)
        if is_valid(graph, x, y, given):
            study = Study(graph, x, y, frozenset(), frozenset())
            edges = study.additions()
            expected = [e for e in edges if not is_valid(toggle(graph, e), x, y, given)]
            assert single_breaks(study, given, edges) == expected
            broken, kept = broken + len(expected), kept + len(edges) - len(expected)
    assert min(broken, kept) > 500


@pytest.fixture
def drawn(monkeypatch, tmp_path):
    def draw(*arguments, **options):
        charts = []
        monkeypatch.setattr(style, "save_chart", lambda build, _: charts.append(build))
        posetdist.adjust(*arguments, plot=tmp_path / "p.pdf", **options)
        with matplotlib.rc_context(style.STYLE):
            return charts[0]()

    return draw


def words(chart):
    return [text.get_text().replace("\n", " ") for text in chart.texts]


def marks(chart, marker):
    return [list(x.get_xdata()) for x in chart.axes[0].lines if x.get_marker() == marker]


def test_the_best_set_comes_first_with_its_guarantee_and_its_edges(drawn):
    chart = drawn(FORK, "x", "y", sets=[[], ["z"]], forbid="x <-> y")
    assert [text for text in words(chart) if text.startswith("{")] == ["{z}", "{}"]
    assert (marks(chart, "o"), marks(chart, "X")) == ([[0, 1], []], [[2], [0]])
    [edges] = [text for text in words(chart) if text.startswith("all of ")]
    assert {frozenset(x.split(" ↔ ")) for x in edges[7:].split(", ")} == {
        frozenset("xz"),
        frozenset("yz"),
    }


def test_a_time_out_is_drawn_as_neither_a_break_nor_a_guarantee(drawn, monkeypatch):
    monkeypatch.setattr("posetdist.api.adjustments._SECONDS_EACH", 0)
    chart = drawn(FORK, "x", "y", sets=[["z"]])
    assert (marks(chart, "o"), marks(chart, "X"), marks(chart, ">")) == ([[0]], [], [])
    assert {"not decided in time", "?"} <= set(words(chart))


def test_many_sets_with_long_names_fit_a_page_and_no_text_covers_another(drawn):
    causes = [f"{'W' * 30}{i}" for i in range(5)]
    graph = "x -> y; " + "; ".join(f"{v} -> x; {v} -> y" for v in causes)
    chart = drawn(graph, "x", "y")
    assert "Not drawn: 16 more sets, 0 of them valid." in words(chart)
    assert chart.get_figheight() <= 9.5
    boxes = [text.get_window_extent() for text in chart.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(chart.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize("name", ["p.dot", "p.svg"])
def test_adjust_plots_without_matplotlib(name, monkeypatch, tmp_path):
    monkeypatch.setattr(adjustment_plot, "find_spec", lambda _: None)
    posetdist.adjust(FORK, "x", "y", plot=tmp_path / name)
    assert "breaks at 1 added edge: x ↔ y" in (tmp_path / name).read_text()
