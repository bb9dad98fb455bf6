"""The examples in the README and the docs, run as a reader would."""

import doctest
import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from helpers import ROOT
from servers import serving

import posetdist

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands_print_what_is_shown(page, checkout):
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        command, _, shown = example.partition("\n")
        done = subprocess.run(command, shell=True, capture_output=True, text=True)
        assert done.returncode in (0, 1, 3), done.stderr
        assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS), (
            done.stdout
        )


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_snippets_hold(page, checkout):
    code = "\n".join(blocks(page, "python"))
    assert "assert" in code
    with ExitStack() as stack:
        if "http://127.0.0.1:8000" in code:
            code = code.replace(
                "http://127.0.0.1:8000", str(stack.enter_context(serving()).base_url)
            )
        subprocess.run([sys.executable, "-c", code], check=True)


def test_the_worked_certificate_verifies():
    [text] = blocks(ROOT / "docs" / "certificates.md", "json")
    assert posetdist.verify(json.loads(text)).verified


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_outside_the_checkout(source, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    tools, package = tmp_path / "venv" / "bin", f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run(
            [tools / "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT], check=True
        )
        [package] = tmp_path.glob("*.whl")
    subprocess.run([tools / "pip", "install", "-q", package], check=True)
    assert b"verified" in subprocess.check_output([tools / "posetdist", "demo"], cwd=tmp_path)
