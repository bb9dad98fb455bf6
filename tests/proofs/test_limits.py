"""The budget and the time limit of a verification, and checkers other than dratify."""

import json
import math
import os
import subprocess
import sys
import time

import pytest
from click.testing import CliRunner
from heavy_certificates import FORESEEN, HEAVY, theorem
from helpers import DATA, count_time

import posetdist
from posetdist import work
from posetdist.api import verification
from posetdist.cli.main import cli
from posetdist.proofs import checker

WITH_PROOFS = DATA / "certificates" / "distance-cpdag.json"


@pytest.mark.parametrize("name", FORESEEN)
def test_work_that_can_be_foreseen_is_not_begun(name):
    meter = work.Meter()
    verdict = verification._verdict(FORESEEN[name](), verification.Audit(), meter, 1)
    assert verdict[0] is None


@pytest.mark.slow
@pytest.mark.parametrize("name", HEAVY)
def test_heavy_certificates_are_settled_in_a_gigabyte(name, tmp_path):
    resource = pytest.importorskip("resource")
    (path := tmp_path / "heavy.json").write_text(json.dumps(HEAVY[name]()))
    run = subprocess.run(
        [sys.executable, "-m", "posetdist", "verify", path],
        capture_output=True,
        text=True,
        timeout=120,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
    )
    assert (run.returncode, run.stdout.split(":")[0]) in ((1, "rejected"), (3, "undecided"))
    assert "memory" not in run.stdout


def test_running_out_is_undecided_and_effort_is_the_remedy(monkeypatch):
    monkeypatch.setattr(checker, "_BASE_WORK", 100)
    monkeypatch.setattr(checker, "_WORK_PER_CHARACTER", 0)
    result = posetdist.verify(WITH_PROOFS)
    assert result.verified is None and not result and not result.checked
    assert str(result).startswith("undecided: ") and "effort=10" in result.reason
    assert posetdist.verify(WITH_PROOFS, effort=math.inf).verified is True
    assert CliRunner().invoke(cli, ["verify", str(WITH_PROOFS)]).exit_code == 3
    assert CliRunner().invoke(cli, ["verify", str(WITH_PROOFS), "--effort", "1e6"]).exit_code == 0


def test_the_budget_is_for_all_the_formulas_together(monkeypatch):
    document, meter = json.loads(WITH_PROOFS.read_text()), work.Meter()
    verification._verdict(document, verification.Audit(), meter, 1)
    monkeypatch.setattr(checker, "_BASE_WORK", 2 * meter.spent)
    monkeypatch.setattr(checker, "_WORK_PER_CHARACTER", 0)
    assert posetdist.verify(document).verified
    document["bound"]["cuts"] *= 50
    assert posetdist.verify(document).verified is None


def test_what_an_allowance_leaves_is_lost():
    with work.metered(work.Meter(10)):
        with work.allowance(1000):
            work.spend(500)
        work.spend(10)
        with pytest.raises(work.OutOfWork):
            work.spend(1)
    work.spend(10**9)


def test_a_long_search_cannot_be_repeated():
    with work.metered(work.Meter(10)):
        with work.own_search():
            work.spend(10**9)
        with pytest.raises(work.OutOfWork), work.own_search():
            work.spend(11)


def test_time_runs_out_inside_a_formula(monkeypatch):
    count_time(monkeypatch, 0.005, "work")
    result = posetdist.verify(theorem(), time_limit=0.05, effort=math.inf)
    assert result.verified is None and "time ran out" in result.reason
    run = CliRunner().invoke(cli, ["verify", str(WITH_PROOFS), "--time-limit", "0", "--json"])
    assert run.exit_code == 3 and json.loads(run.stdout)["verified"] is None


def test_time_runs_out_inside_a_drup_proof(monkeypatch):
    import dratify

    steps, check_step = [], dratify.DRATChecker.check_step

    def late(self, *step):
        steps.append(step)
        monkeypatch.setattr(work._meter.get(), "deadline", 0)
        return check_step(self, *step)

    monkeypatch.setattr(dratify.DRATChecker, "check_step", late)
    result = posetdist.verify(DATA / "certificates" / "relation-cover.json")
    assert "time ran out" in result.reason and len(steps) == 1


@pytest.mark.parametrize(
    "options",
    [{"effort": 0}, {"effort": math.nan}, {"time_limit": -1}, {"time_limit": "1"}, {"checker": 3}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(posetdist.UsageError, match=next(iter(options))):
        posetdist.verify(WITH_PROOFS, **options)


def script(folder, body):
    (path := folder / "my checker; $x").write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        (r"""grep -q '^p cnf' "$1" && grep -qx 0 "$2" && printf 'c x\n\rs VERIFIED\n'""", True),
        ("echo s VERIFIED UNSAT", True),
        ("echo s NOT VERIFIED", False),
        ("echo s VERIFIED; echo s NOT VERIFIED", False),
        ("exit 0", None),
        ("exit 1", None),
        ("echo c s VERIFIED", None),
        ("echo s VERIFIED SAT", None),
        ("echo s VERIFIED; kill -9 $$", None),
    ],
)
def test_only_a_line_that_says_so_verifies(tmp_path, body, verdict):
    result = posetdist.verify(WITH_PROOFS, checker=script(tmp_path, body))
    assert result.verified is verdict
    assert "my checker; $x" in (result.checked[-1] if verdict else result.reason)


def test_an_outside_checker_is_stopped_at_the_time_limit(tmp_path):
    program = script(tmp_path, f"echo $$ > '{tmp_path}/pid'; exec sleep 600")
    started = time.monotonic()
    result = posetdist.verify(WITH_PROOFS, checker=program, time_limit=0.3)
    assert "time ran out" in result.reason and time.monotonic() < started + 300
    for pid in tmp_path.glob("pid"):
        with pytest.raises(ProcessLookupError):
            os.kill(int(pid.read_text()), 0)


def test_a_checker_is_no_shell_command_and_is_named_only_for_what_it_did(tmp_path):
    with pytest.raises(posetdist.UsageError, match="name or path alone"):
        posetdist.verify(WITH_PROOFS, checker="echo s VERIFIED")
    result = posetdist.verify(DATA / "certificates" / "validity.json", checker=script(tmp_path, ""))
    assert result and "was not run" in result.checked[-1]
