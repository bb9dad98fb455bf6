"""Pictures fit a page and read in order, and they say what they leave out or change."""

import re

import pytest
from helpers import ROOT, run
from pypdf import PdfReader

import posetdist
from posetdist.pictures import graphviz
from posetdist.pictures.figure import FADED

ALARM = [ROOT / "examples" / name for name in ("alarm-true.txt", "alarm-learned.txt")]
CYCLE = "a -> b -> c -> a"


def chain_and_nothing(n):
    names = [f"v{i}" for i in range(n)]
    return " -> ".join(names), "; ".join(names)


def steps(figure):
    panels = sorted(figure.panels, key=lambda panel: (panel.y, panel.x))
    return [int(panel.title.split(".")[0]) for panel in panels if panel.title != "A"]


def differing(figure):
    return {
        frozenset((panel.scene.names[s.u], panel.scene.names[s.v]))
        for panel in figure.panels
        for s in panel.strokes
        if s.style != FADED
    }


def paper(path):
    pages = PdfReader(path).pages
    assert all(p.mediabox.width <= 7 * 72 + 1 and p.mediabox.height <= 9.5 * 72 + 1 for p in pages)
    return pages


def test_the_path_of_alarm_is_one_page_in_order(tmp_path):
    figure = posetdist.draw(*ALARM, path=True, output=tmp_path / "p.pdf")._figure
    assert steps(figure) == list(range(1, 17))
    assert len(paper(tmp_path / "p.pdf")) == 1
    titles = " ".join(panel.title for panel in figure.panels)
    assert "→" in titles and not re.search("->|<-|--", titles)


def test_arrows_in_names_are_left_alone():
    figure = posetdist.draw('"x->y" -> z', '"x->y"; z', path=True, graph_class="dag")._figure
    assert '"x->y" → z' in figure.panels[1].title.replace("\n", " ")


@pytest.mark.parametrize("n", [15, 70])
def test_a_long_path_goes_on_in_a_pdf_and_is_counted_elsewhere(n, tmp_path):
    picture = posetdist.draw(*chain_and_nothing(n), path=True, graph_class="dag", title="Mine")
    pages = [picture._figure, *picture._figure.further]
    assert [step for page in pages for step in steps(page)] == list(range(1, min(n, 61)))
    rest = n - 1 - len(steps(pages[0]))
    assert f"of {n - 1}; this page leaves out the last {rest}." in pages[0].footer
    assert f"the first of {len(pages)} pages" in picture.notes[-1]
    assert any("first 60 of the 69 steps" in note for note in picture.notes) == (n == 70)
    picture.save(tmp_path / "p.pdf")
    assert ["Mine" in p.extract_text() for p in paper(tmp_path / "p.pdf")] == [True] * len(pages)


def test_a_comparison_of_alarm_is_two_equal_panels_with_every_difference():
    figure = posetdist.draw(*ALARM)._figure
    first, second = figure.panels
    assert first.scene == second.scene and not figure.further
    assert len(differing(figure)) == posetdist.distance(*ALARM).shd1
    assert f"{len(first.scene.names)} of the 37 vertices" in figure.footer
    assert {style for style, _ in figure.legend} == {
        s.style for s in first.strokes + second.strokes
    }


def test_the_pages_of_a_comparison_have_every_difference():
    figure = posetdist.draw(*chain_and_nothing(70), graph_class="dag")._figure
    shown = [differing(page) for page in (figure, *figure.further)]
    assert len(set().union(*shown)) == sum(map(len, shown)) == 69
    assert f"leaves out the last {69 - len(shown[0])}." in figure.footer


def test_the_lines_of_a_large_hasse_diagram_show_on_paper():
    svg = graphviz.svg(posetdist.draw(hasse=True, n=4, graph_class="mpdag")._figure)
    scale = float(re.search(r"scale\(([\d.]+)", svg)[1])
    widths = re.findall(r'<path fill="none" stroke="#555555" stroke-width="([\d.]+)"', svg)
    assert len(widths) > 150 and min(map(float, widths)) * scale > 0.35


@pytest.mark.parametrize(
    ("graphs", "verdict", "labels"),
    [
        ((CYCLE, "a -> b; c"), "truth is not a CPDAG", "A"),
        (("a -> b; c", CYCLE), "PC is not a CPDAG", "B"),
        ((CYCLE, CYCLE), "neither is a CPDAG", "AB"),
    ],
)
def test_an_invalid_graph_is_named(graphs, verdict, labels):
    picture = posetdist.draw(*graphs, panel_names=("truth", "PC"))
    assert picture._figure.title.endswith(verdict)
    assert "".join(note[0] for note in picture.notes if "is not a CPDAG: " in note) == labels


def test_a_repaired_graph_is_called_so(tmp_path):
    distance = posetdist.distance("a -> b; c", CYCLE, repair=True).distance
    title = posetdist.draw("a -> b; c", CYCLE, repair=True)._figure.title
    assert title.startswith(f"A and B (repaired): distance {distance} ")
    for graphs in ((CYCLE,), (CYCLE, "a; b; c"), (CYCLE, "a; b; c", "--path")):
        assert run("draw", *graphs, "--repair", "-o", tmp_path / "p.svg").exit_code == 0
        assert "repaired" in (tmp_path / "p.svg").read_text().lower()
    long = posetdist.draw(f"{CYCLE}; {chain_and_nothing(20)[1]}", "a; b; c", path=True, repair=True)
    assert "from A (repaired) to B" in long._figure.title
    assert posetdist.draw("a -> b", repair=True) == posetdist.draw("a -> b")
