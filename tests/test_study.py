"""The study in examples/, against the tutorial that explains it."""

import re
import runpy

from helpers import ROOT

STUDY = ROOT / "examples" / "study.py"


def shown(language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text())


def test_the_tutorial_quotes_the_study():
    assert [code in STUDY.read_text() for code in shown("py")] == [True] * 2


def test_the_study_gives_what_the_tutorial_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    result = runpy.run_path(str(STUDY))["result"]
    [table] = shown("text")
    assert table in capsys.readouterr().out
    assert (tmp_path / "study.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "study.tex").read_text().count("GES") == 3
    for n in (50, 500, 5000):
        groups = {group["method"]: group for group in result.summary if group["n"] == n}
        means = {method: group["distance_mean"] for method, group in groups.items()}
        assert min(means, key=means.get) == "GES"
        gap = max(means.values()) - means["GES"]
        assert all(group["distance_sd"] > gap for group in groups.values())
