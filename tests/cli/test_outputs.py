"""Output that cannot be written, names that promise a format, and exceptions that travel."""

import gzip
import os
import pickle
import subprocess
import tomllib
from importlib.metadata import requires
from pathlib import Path

import pytest
from helpers import COMMAND, run
from packaging.requirements import Requirement

import posetdist
from posetdist import errors
from posetdist.cli.main import COMMANDS

A, B = "a->b<-c", "a--b--c"
needs_full = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")
PRINTING = [
    ["--version"], ["demo"], ["distance", A, B], ["score", A, B], ["validate", A],
    ["compare", A, B], ["neighbors", A], ["encode", "validity", A], ["census", "-n", "2"],
    ["convert", A], ["repair", A], ["batch", "--truth", A, B], ["batch", "--truth", A, B, "--json"],
    *([name, "--help"] for name in COMMANDS),
]  # fmt: skip


def redirected(redirection, *arguments):
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", *COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@needs_full
@pytest.mark.slow
@pytest.mark.parametrize("arguments", PRINTING, ids=" ".join)
def test_a_full_standard_output(arguments):
    done = redirected(">/dev/full", *arguments)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].startswith("error: cannot write standard output: No space")


@pytest.mark.parametrize(
    "how",
    [pytest.param(">/dev/full", marks=needs_full), pytest.param(">&-", marks=pytest.mark.slow)],
)
def test_the_certificate_outlives_standard_output(tmp_path, how):
    done = redirected(how, "compare", A, B, "--proof", tmp_path / "p.json")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 2)
    assert "cannot write standard output" in done.stderr
    assert posetdist.verify(tmp_path / "p.json").verified


@pytest.mark.parametrize(
    "how",
    [pytest.param("2>/dev/full", marks=needs_full), pytest.param("2>&-", marks=pytest.mark.slow)],
)
def test_the_answer_outlives_standard_error(tmp_path, how):
    done = redirected(how, "compare", A, B, "--proof", tmp_path / "p.json")
    assert (done.returncode, done.stdout) == (2, run("compare", A, B).stdout)


@pytest.mark.parametrize(
    "arguments",
    [
        ["distance", A, B, "--proof"],
        ["convert", A, "-o"],
        ["repair", A, "-o"],
        ["encode", "validity", A, "-o"],
    ],
)
def test_a_file_is_what_its_name_says(tmp_path, arguments):
    for name in ("x", "x.gz"):
        assert run(*arguments, tmp_path / name).exit_code == 0
    assert gzip.decompress((tmp_path / "x.gz").read_bytes()) == (tmp_path / "x").read_bytes()
    for name in ("x.xz", "x.XLSX", "x.png.gz", "x.tar.gz"):
        assert run(*arguments, tmp_path / name).exit_code == 2
    assert sorted(os.listdir(tmp_path)) == ["x", "x.gz"]
    misnamed = run(*arguments, tmp_path / "x.graphml")
    assert (misnamed.exit_code, "and not .graphml" in misnamed.stderr) == (0, True)
    assert (tmp_path / "x.graphml").read_bytes() == (tmp_path / "x").read_bytes()


@pytest.mark.parametrize(
    ("flag", "name"),
    [
        ("--condensed", "m.json"),
        ("-o", "x.csv.bz2"),
        ("-o", "x.parquet"),
        ("--condensed", "m.npy.gz"),
    ],
)
def test_a_batch_refuses_a_format_that_it_cannot_write(tmp_path, flag, name):
    done = run("batch", "--all-pairs", A, B, flag, tmp_path / name)
    assert (done.exit_code, "would hold" in done.stderr, os.listdir(tmp_path)) == (2, True, [])


def test_public_exceptions_pickle():
    found = [*vars(errors).values(), *(getattr(posetdist, name) for name in posetdist.__all__)]
    kinds = {x for x in found if isinstance(x, type) and issubclass(x, BaseException)}
    assert {posetdist.Interrupted, errors.UndecidedError, posetdist.InputWarning} < kinds
    for kind in kinds - {posetdist.Interrupted}:
        copy = pickle.loads(pickle.dumps(kind("why")))
        assert (type(copy), str(copy)) == (kind, "why")
    result = posetdist.distance(A, B, proof=True)
    copy = pickle.loads(pickle.dumps(posetdist.Interrupted(result)))
    assert (type(copy), copy.result.to_json()) == (posetdist.Interrupted, result.to_json())


def test_the_numpy_floor_suits_ortools():
    def numpy_in(lines):
        return next(r.specifier for r in map(Requirement, lines) if r.name == "numpy")

    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    [floor] = numpy_in(project["dependencies"])
    assert floor.version in numpy_in(requires("ortools"))
