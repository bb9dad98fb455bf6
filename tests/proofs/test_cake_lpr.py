"""drat-trim and then cake_lpr. The stand-ins print what those programs' sources print."""

import json

import pytest
from click.testing import CliRunner
from helpers import DATA

import posetdist
from posetdist.cli.main import cli

WITH_PROOFS = DATA / "certificates" / "distance-cpdag.json"
CONVERTS = r"""[ "$3" = -L ] && echo '9 0 1 2 0' > "$4" && printf '\rs VERIFIED\n'"""
ACCEPTS = """grep -q '^p cnf' "$1" && grep -qx '9 0 1 2 0' "$2" && echo s VERIFIED UNSAT"""
NO_EMPTY_CLAUSE = "echo c empty clause not derived at end of proof >&2"


def program(path, body):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(
    ("drat_trim", "cake_lpr", "verdict", "blamed"),
    [
        (CONVERTS, ACCEPTS, True, None),
        (CONVERTS, "echo 'c Checking failed at line: 1. Reason: x' >&2", False, "cake_lpr"),
        (CONVERTS, NO_EMPTY_CLAUSE, False, "cake_lpr"),
        (CONVERTS, "echo CakeML heap space exhausted. >&2; exit 1", None, "heap space"),
        (CONVERTS, "echo CakeML stack space exhausted. >&2; exit 2", None, "stack space"),
        (CONVERTS, "kill -9 $$", None, "cake_lpr"),
        (CONVERTS, "exit 0", None, "cake_lpr"),
        (r"printf '\ns NOT VERIFIED\n'; exit 1", "echo s VERIFIED UNSAT", False, "drat-trim"),
        ("echo s TIMEOUT", NO_EMPTY_CLAUSE, None, "TIMEOUT"),
        ("echo c MEMOUT: reallocation of proof list failed", NO_EMPTY_CLAUSE, None, "MEMOUT"),
        ("echo s MEMORY ALLOCATION ERROR; exit 1", NO_EMPTY_CLAUSE, None, "ALLOCATION"),
        ('printf "9 0 1" > "$4"; echo s VERIFIED', NO_EMPTY_CLAUSE, None, "whole LRAT"),
        (': > "$4"; echo s VERIFIED', NO_EMPTY_CLAUSE, None, "whole LRAT"),
    ],
)
def test_both_must_accept_and_only_a_bad_proof_is_rejected(
    tmp_path, drat_trim, cake_lpr, verdict, blamed
):
    program(tmp_path / "drat-trim", drat_trim)
    result = posetdist.verify(WITH_PROOFS, checker=program(tmp_path / "cake_lpr", cake_lpr))
    assert result.verified is verdict
    assert verdict or blamed in result.reason
    assert str(result).splitlines()[-1].strip().startswith("outside checker: ")


def test_a_script_that_ends_in_cake_lpr_can_reject(tmp_path):
    script = program(tmp_path / "both.sh", f"echo s VERIFIED; {NO_EMPTY_CLAUSE}")
    assert posetdist.verify(WITH_PROOFS, checker=script).verified is False


def test_drat_trim_is_also_sought_on_the_path(tmp_path, monkeypatch):
    checker = program(tmp_path / "one" / "cake_lpr", "echo s VERIFIED UNSAT")
    monkeypatch.setenv("PATH", str(tmp_path / "other"))
    with pytest.raises(posetdist.UsageError, match="needs drat-trim"):
        posetdist.verify(WITH_PROOFS, checker=checker)
    converter = program(tmp_path / "other" / "drat-trim", CONVERTS)
    result = posetdist.verify(WITH_PROOFS, checker=checker)
    assert result and result.outside["converter"] == str(converter)


@pytest.mark.parametrize("name", ["distance-cpdag", "validity"])
def test_the_steps_that_were_seen_are_counted(tmp_path, name):
    (seen := tmp_path / "seen").touch()
    checker = program(tmp_path / "checker", f"""cat "$2" >> '{seen}'; echo s VERIFIED""")
    command = ["verify", str(DATA / "certificates" / f"{name}.json"), "--checker", str(checker)]
    outside = json.loads(CliRunner().invoke(cli, [*command, "--json"]).stdout)["outside"]
    lines = seen.read_text().splitlines()
    assert bool(lines) == (name != "validity")
    assert (outside["proofs"], outside["steps"]) == (lines.count("0"), len(lines))
    assert f"saw {len(lines)} step" in CliRunner().invoke(cli, command).stdout
