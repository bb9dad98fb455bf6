"""The examples in the README and the docs, run as a reader would."""

import doctest
import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import pytest
from helpers import ROOT, run
from servers import serving

import posetdist
from posetdist.cli.main import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
filled = runpy.run_path(str(ROOT / "docs" / "site_commands.py"))["filled"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def as_typed(command):
    """The status, output and errors of a command: in this process, unless it needs a shell."""
    if re.fullmatch(r"""posetdist (?:[^"'|&;<>$*]|"[^"$`]*"|'[^']*')*""", command):
        done = run(*shlex.split(command, comments=True)[1:])
        return done.exit_code, done.stdout, done.stderr
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands_print_what_is_shown(page, checkout):
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        command, _, shown = example.partition("\n")
        status, printed, errors = as_typed(command)
        assert status in (0, 1, 3), errors
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_snippets_hold(page, checkout):
    code = "\n".join(blocks(page, "python"))
    assert "assert" in code
    with ExitStack() as stack:
        if "http://127.0.0.1:8000" in code:
            code = code.replace(
                "http://127.0.0.1:8000", str(stack.enter_context(serving()).base_url)
            )
            # urllib reads its proxy settings once in a process.
            subprocess.run([sys.executable, "-c", code], check=True)
        else:
            Path("snippets.py").write_text(code)
            runpy.run_path("snippets.py")


def test_the_worked_certificate_verifies():
    [text] = blocks(ROOT / "docs" / "certificate-format.md", "json")
    assert posetdist.verify(json.loads(text)).verified


@cache
def prose(page):
    return re.sub(r"(?s)```.*?```", "", filled(page.read_text()))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = (page.parent / name).resolve() if name else page
        assert target.exists(), name
        # The anchors of the API reference are generated, and `make docs` checks them.
        if anchor and target.name != "api.md":
            assert anchor in anchors(target), (name, anchor)


def test_every_page_has_a_link_from_another():
    for page in PAGES[1:]:
        link = re.compile(rf"\]\((docs/)?{re.escape(page.name)}")
        assert any(link.search(prose(other)) for other in PAGES if other != page), page.name


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_has_the_flags_that_help_shows(command):
    def flags(pattern, text):
        return set(re.findall(rf"(?m)^{pattern}(?:-\w, )?(--?[\w-]+)", text))

    sections = re.split(r"(?m)^#+ (.*)\n", prose(ROOT / "docs" / "options.md"))
    sections = dict(zip(sections[1::2], sections[2::2], strict=True))
    listed = flags(r"\| `", sections[command])
    shown = flags("  ", run(command, "--help").stdout.partition("\nOptions:")[2]) - {"--help"}
    if shared := re.search(r"It takes the \[reading options.*", sections[command]):
        listed |= flags(r"\| `", sections["Reading options"])
        listed -= set(re.findall(r"`(.*?)`", shared[0]))
        if "one graph alone" in shared[0]:
            shown = {re.sub("-[ab]$", "", flag) for flag in shown}
    assert listed == shown
