"""Whole commands, with start-up."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import posetdist
from benchmarks.common import (
    COMMAND,
    ROOT,
    graphs_of,
    rows,
    shown,
    table,
    timed,
)

ALARM = [str(ROOT / "examples" / f"alarm-{name}.txt") for name in ("true", "learned")]


def _seconds(*arguments: object, **variables: str) -> float:
    command = [*COMMAND, *map(str, arguments)]
    seconds, done = timed(subprocess.run, command, capture_output=True, env=os.environ | variables)
    assert done.returncode in (0, 1), done.stderr
    return seconds


def _cpu_seconds(*arguments: object) -> float:
    before = os.times()
    _seconds(*arguments)
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


def _lines(scratch: Path) -> Iterator[list[str]]:
    # An installed package has its bytecode, so the first run may write some.
    cached = {"PYTHONPYCACHEPREFIX": str(scratch), "PYTHONDONTWRITEBYTECODE": ""}
    for title, words in (("`--help`", ["--help"]), ("`distance` on ALARM", ["distance", *ALARM])):
        yield [title, shown(median(_seconds(*words, **cached) for _ in range(9)))]
    for line in (
        "certify table -n 4",
        "certify table -n 5",
        "certify table -n 4 --method sat",
        "census -n 5",
        "census -n 5 -c mpdag",
    ):
        yield [f"`{line}`", shown(_seconds(*line.split()))]
    proof, semimodular = scratch / "proof.json", ("lower-semimodular", "upper-semimodular")
    cells = [("mpdag", "graded"), *((c, p) for c in ("cpdag", "mpdag") for p in semimodular)]
    refuting = (
        _seconds("certify", p, "-c", c, "-n", 6, "--method", "sat", "--proof", proof)
        + _seconds("verify", proof)
        for c, p in cells
    )
    yield ["worst of five SAT refutations on 6 vertices, with `verify`", shown(max(refuting))]
    repairing = (
        _seconds("distance", *graphs_of(row), "--repair") for row in rows("learned-invalid")
    )
    yield ["worst `distance --repair` on learned-invalid", shown(max(repairing))]
    arcs = sorted(posetdist.read(ALARM[0]).directed)
    adjusting = (
        _cpu_seconds(
            "adjust",
            ALARM[0],
            "--treatment",
            x,
            "--outcome",
            y,
            "--forbid",
            f"{x}<->{y}",
            "--set",
            ",".join(u for u, v in arcs if v == x),
        )
        for x, y in (("VENTLUNG", "BP"), ("STROKEVOLUME", "BP"), ("ARTCO2", "HR"), ("HR", "CO"))
    )
    yield ["worst of four `adjust` runs on ALARM, one set each, in CPU time", shown(max(adjusting))]


def commands() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        table("Commands", ["command", "time"], _lines(Path(scratch)))


def census() -> None:
    seconds, found = timed(posetdist.census, 6)
    table(
        f"All pairs of 6-vertex CPDAGs, in {shown(seconds)}",
        ["distance", "pairs"],
        ((d, f"{count:,}") for d, count in found.pairs_by_distance.items()),
    )
