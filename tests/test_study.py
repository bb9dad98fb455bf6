"""The study in examples/, against the tutorial that explains it."""

import re
import runpy
import textwrap

from helpers import ROOT

import posetdist

STUDY = ROOT / "examples" / "study.py"


def shown(language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text())


def test_the_tutorial_quotes_the_study():
    assert [textwrap.indent(code, "    ") in STUDY.read_text() for code in shown("py")] == [
        True
    ] * 2


def test_the_study_gives_what_the_tutorial_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    estimates = runpy.run_path(str(STUDY))["estimates"]
    [table] = shown("text")
    assert table in capsys.readouterr().out
    for world in ("observed", "hidden"):
        assert (tmp_path / f"{world}.pdf").read_bytes().startswith(b"%PDF")
        assert (tmp_path / f"{world}.md").read_text().count("(n=") == 9
    assert (tmp_path / "observed.md").read_text().count("(n=5000) | 0 |") == 3
    for name in ("PC", "GES"):
        assert any(
            posetdist.read(text) == posetdist.read(estimates[f"{name} (n=5000)"])
            for text in re.findall(r'"(a -> [^"]*)"', shown("python")[-1])
        )
