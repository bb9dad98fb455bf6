"""The Makefile's real rules, in a copy, with programs that only log their arguments."""

import os
import shutil
import subprocess
from itertools import permutations
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
ORDERS = list(permutations(["demo", "test", "docs"]))
pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


@pytest.fixture
def tree(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    for name in ("pyproject.toml", "CMakeLists.txt", "native/bindings.cpp"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (1, 1))
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name in ("pip", "python", "posetdist", "pytest", "mkdocs"):
        (program := tmp_path / ".venv/bin" / name).write_text(
            f'#!/bin/sh\necho {name} "$@" >>log\n'
        )
        program.chmod(0o755)
    return tmp_path


def compilations(tree, *targets):
    """How many there have been after making these, one after another."""
    for target in targets:
        plain = {"PATH": os.environ["PATH"]}  # without the flags of a make that runs the tests
        subprocess.run(["make", target], cwd=tree, env=plain, check=True, capture_output=True)
    return (tree / "log").read_text().count("--editable")


@pytest.mark.parametrize("targets", ORDERS, ids="-".join)
def test_the_core_is_compiled_once_in_any_order(tree, targets):
    assert [compilations(tree, target) for target in targets] == [1, 1, 1]


@pytest.mark.parametrize("target", ["demo", "test", "docs"])
def test_a_changed_source_is_compiled_again(tree, target):
    assert compilations(tree, target) == 1
    os.utime(tree / ".venv/core", (2, 2))
    os.utime(tree / "native/bindings.cpp", (3, 3))
    assert compilations(tree, target) == 2
    assert compilations(tree, "demo", "test", "docs") == 2
