"""The tables and figures of `score` and `study`, and tables in a notebook."""

import csv
import random
import re
import shutil
import statistics
import string
import subprocess
from xml.etree import ElementTree

import pytest
from helpers import run

import posetdist
from posetdist import score, study
from posetdist.api.scoring.study_plot import figure
from posetdist.api.scoring.tables import save_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TRUTH, BAD = "a -> b <- c; b -> d", "a -> ; ->"
ESTIMATES = (TRUTH, "a -> b <- c; d", "a; b; c; d")  # at distances 0, 1 and 3
HOSTILE = "<script>&$x$\\input{y}"


def runs_of(methods=("pc", "ges"), sizes=(1000, 10, 100), **own):
    return [
        {"method": method, "n": n, "truth": TRUTH, "estimate": estimate, **own}
        for method in methods
        for n in sizes
        for estimate in ESTIMATES
    ]


def with_a_failure(**options):
    runs = runs_of()
    return study([*runs, runs[0] | {"estimate": BAD}], by=["method", "n"], jobs=1, **options)


def html_lines(result):
    page = ElementTree.fromstring(result._repr_html_())
    return [["".join(cell.itertext()) for cell in line] for line in page.iter("tr")]


def test_a_study_counts_what_its_means_leave_out():
    header, first, second, *_ = html_lines(with_a_failure(skip_failed=True))
    distance = f"{statistics.mean([0, 1, 3]):.2f} ± {statistics.stdev([0, 1, 3]):.2f}"
    assert dict(zip(header, first, strict=True)) == {
        "method": "pc†", "n": "1000", "runs": "4", "repaired": "0", "failed": "1",
        "distance": distance, "precision": "1.00 ± 0.00", "left out": "1", "recall": "0.56 ± 0.51",
    }  # fmt: skip
    assert second[0] == "pc"
    withheld = with_a_failure()
    assert not re.search(r"[1-9†]", "".join(html_lines(withheld)[1][5:]))
    assert withheld.rows[-1]["error"] in str(withheld)


def test_columns_are_chosen_for_every_form(tmp_path):
    result = score(TRUTH, [TRUTH, BAD], columns=["SHD2", "false"], output=tmp_path / "t.csv")
    assert html_lines(result)[0] == ["estimate", "SHD2", "false"]
    assert (tmp_path / "t.csv").read_text().startswith("id,measure,shd2,false_discoveries,error")
    assert "recall" in result.to_json()["rows"][0]
    assert "arrowhead recall" in run("score", TRUTH, TRUTH, "--columns", "all").stdout
    with pytest.raises(posetdist.UsageError, match="no column 'shd'"):
        score(TRUTH, TRUTH, columns=["shd"])
    runs = runs_of(["=1+1"], [5], seconds=0.00421)
    result = study(runs, by="method", columns=["seconds"], output=tmp_path / "s.csv", jobs=1)
    assert html_lines(result)[1][-1] == "0.00421 ± 0.00000"
    [line] = csv.DictReader((tmp_path / "s.csv").read_text().splitlines())
    assert (line["method"], line["runs"], line["seconds_count"]) == ("'=1+1", "3", "3")


def test_a_bound_is_never_shown_as_the_distance():
    result = score(TRUTH, TRUTH, graph_class="pag", columns=["distance"])
    result.rows[0] |= {"distance": None, "lower": 2, "upper": 5}
    assert html_lines(result) == [
        ["estimate", "pseudo distance", "lower", "upper"],
        ["0", "\N{EN DASH}", "2", "5"],
    ]


def test_tables_in_a_notebook_keep_names_as_text():
    for result in (
        score(TRUTH, {HOSTILE: TRUTH, "bad": HOSTILE}),
        study(runs_of([HOSTILE], [1]), by="method", jobs=1),
        posetdist.batch({HOSTILE: TRUTH, "other": ESTIMATES[1]}, all_pairs=True, jobs=1),
        posetdist.batch({HOSTILE: ESTIMATES[:2], "bad": (BAD, BAD)}, jobs=1),
    ):
        assert html_lines(result)[1][0] == HOSTILE and "<script" not in result._repr_html_()
    assert html_lines(posetdist.census(2))[:2] == [["distance", "pairs"], ["1", "1"]]
    assert html_lines(posetdist.certify("table", 2))[0][0] == "class"
    long = score("a", ["a"] * 70, jobs=1)
    assert len(html_lines(long)) == 61 and "60 of 70 rows" in long._repr_html_()


def test_the_figure_shows_the_means_in_order(tmp_path):
    picture = figure(with_a_failure(plot=tmp_path / "p.pdf"))
    assert b"/Type3" not in (tmp_path / "p.pdf").read_bytes()
    assert [text.get_text() for text in picture.legends[0].get_texts()] == ["pc", "ges"]
    for axes, mean in zip(picture.axes, (4 / 3, 0, 4 / 3), strict=True):
        xs, ys = axes.containers[0][0].get_data()
        assert list(xs) == [10, 100, 1000]
        assert list(ys) == pytest.approx([mean, mean, float("nan")], nan_ok=True)
    assert "1 of 6 groups" in picture.get_supxlabel()


@pytest.mark.slow
@pytest.mark.parametrize("by", [[], ["method"], ["n"], ["n", "method"], ["method", "n", "alpha"]])
@pytest.mark.parametrize("sizes", [[7], [0, -1.5, 3], [None, "x" * 90, 3], range(60)])
def test_a_figure_for_any_keys(by, sizes, tmp_path):
    runs = runs_of(["_$x_$", "long name " * 9], sizes, alpha=0.05)
    study(runs, by=by, plot=tmp_path / "p.png", jobs=1)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def every_kind_of_result():
    rng = random.Random(0)
    alphabets = (string.printable, "W", "m", "il ", "0.5_", "αéŁą漢\"'`-", string.ascii_letters)
    names = ["".join(rng.choices(x, k=k)) for x in alphabets for k in (3, 12, 30, 400)]
    yield with_a_failure()
    yield with_a_failure(skip_failed=True, aid=True)
    yield study(runs_of(), by=[], graph_class="pag", jobs=1)
    yield study(runs_of(sizes=range(50)), by=["method", "n"], jobs=1)
    yield score(TRUTH, [*ESTIMATES * 40, BAD, "a->b->c->a; d"], repair=True, aid=True, jobs=1)
    yield score(TRUTH, dict.fromkeys(names, TRUTH) | {"bad": names[3]}, jobs=1)
    for name in names:
        yield score(TRUTH, {name: TRUTH}, graph_class="mpdag", jobs=1)
    for count in (0, 1, 3, 9):
        keys = {name: name[::-1] for name in rng.sample(names, count)}
        runs = runs_of(rng.sample(names, 4), [10**9], **keys, **{names[-2]: -1.5e300})
        yield study(runs, by=["method", "n", *(x for x in keys if x != names[-2])], jobs=1)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs Debian's texlive-latex-base")
def test_every_table_fits_an_article_page(tmp_path):
    inputs = []
    for result in every_kind_of_result():
        for columns in (None, ["all"]):
            save_table(result, tmp_path / f"t{len(inputs)}.tex", columns)
            inputs.append(rf"\input{{t{len(inputs)}}}")
    inputs.append(r"\begin{table}\centering\input{t0}\caption{In a float}\end{table}")

    def complaints(size, body):
        page = rf"\documentclass[{size}pt]{{article}}\begin{{document}}{body}\end{{document}}"
        (tmp_path / "page.tex").write_text(page)
        command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "page.tex"]
        log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).stdout
        return re.findall(r"^(?:Overfull|!).*", log.decode("latin-1"), re.MULTILINE)

    assert complaints(10, r"\noindent\mbox{" + "wide " * 30 + "}")
    for size in (10, 11, 12):
        assert complaints(size, "\n".join(inputs)) == []
