"""This build beside an earlier one. Both run today's workloads, in turns."""

import compileall
import math
import os
import re
import select
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.common import COMPARING, ROOT, shown, table

SLOWER = 1.2
_ROUNDS, _MORE_ROUNDS = 3, 4  # of a sample; the first loads libraries, and the best one counts
_PATIENCE = 60  # seconds for one round of a sample
_TIME = re.compile(r"(\d[\d.]*(?:e[-+]\d+)?) (ms|s)")
_EARLIER, _NOW = 0, 1

Times = dict[tuple[str, int, int], float]  # by table, row and column


class Outcome(NamedTuple):
    name: str
    earlier: float = math.nan  # seconds
    now: float = math.nan
    remark: str = ""
    is_broken: bool = False

    @property
    def is_slower(self) -> bool:
        return self.now >= SLOWER * self.earlier

    def cells(self) -> list[str]:
        if math.isnan(self.now):
            return [self.name, "", "", "", self.remark]
        times = shown(self.earlier), shown(self.now), f"{self.now / self.earlier:.2f}"
        return [self.name, *times, f"{'**slower** ' * self.is_slower}{self.remark}".strip()]


class _RunError(Exception):
    def __init__(self, side: int, errors: str) -> None:
        self.side, self.cause = side, (errors.strip().splitlines() or ["no answer"])[-1][:100]

    def outcome(self, name: str) -> Outcome:
        if self.side == _EARLIER:
            return Outcome(name, remark=f"skipped, as the earlier build fails: {self.cause}")
        return Outcome(name, remark=f"**fails**: {self.cause}", is_broken=True)


def _git(*words: object) -> str:
    return subprocess.check_output(["git", *map(str, words)], cwd=ROOT, text=True).strip()


def built(commit: str) -> str:
    """The interpreter of an environment with that commit in it, which is kept for the next time."""
    try:
        name = _git("rev-parse", "--verify", "--quiet", "--end-of-options", f"{commit}^{{commit}}")
    except subprocess.CalledProcessError:
        sys.exit(f"{commit} is no commit of this repository; name one that git log shows")
    home = ROOT / "build" / "against" / name[:12]
    python, done = str(home / "bin" / "python"), home / "installed"
    if not done.exists():
        print(f"Building {commit}. This takes a few minutes.", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", home], check=True)
        with tempfile.TemporaryDirectory() as scratch:
            tree = Path(scratch, "tree")
            _git("worktree", "add", "--quiet", "--detach", tree, name)
            try:
                status = subprocess.call([python, "-m", "pip", "install", "-q", f"{tree}[dev]"])
            finally:
                _git("worktree", "remove", "--force", tree)
        if status:
            sys.exit(f"{commit} could not be built; install it yourself, and give its --python")
        done.touch()
    return python


def _package_of(python: str) -> str:
    try:
        code = "import posetdist; print(posetdist.__path__[0])"
        return subprocess.check_output([python, "-c", code], cwd=ROOT, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        sys.exit(f"{python} cannot import posetdist; give an interpreter that has it installed")


def _turns(number: int) -> tuple[int, int]:
    """Each side goes first in turn, so that a drift in the machine's speed favours neither."""
    return (_NOW, _EARLIER) if number % 2 else (_EARLIER, _NOW)


@contextmanager
def _sampler(side: int, python: str, name: str) -> Iterator[Callable[[], float]]:
    """A function that times the sample once more, in a process of its own."""
    code = f"from benchmarks.samples import serve; serve({name!r})"
    with (
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(
            [python, "-c", code], 0, None, subprocess.PIPE, subprocess.PIPE, errors,
            cwd=ROOT, start_new_session=True,
        ) as process,
    ):  # fmt: skip

        def once() -> float:
            assert process.stdin and process.stdout
            with suppress(BrokenPipeError):
                process.stdin.write(b"\n")
            if not select.select([process.stdout], [], [], _PATIENCE)[0]:
                raise _RunError(side, f"no answer in {_PATIENCE} s")
            if not (line := process.stdout.readline()):
                errors.seek(0)
                raise _RunError(side, errors.read())
            return float(line)

        try:
            yield once
        except BaseException:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            raise


def _sample(name: str, pythons: list[str]) -> Outcome:
    best = [math.inf, math.inf]
    with ExitStack() as stack:
        sides = [stack.enter_context(_sampler(*side, name)) for side in enumerate(pythons)]
        for number in range(_ROUNDS + _MORE_ROUNDS):
            for side in _turns(number):
                best[side] = min(best[side], sides[side]())
            outcome = Outcome(name, best[_EARLIER], best[_NOW])
            if number + 1 >= _ROUNDS and not outcome.is_slower:
                break
    return outcome


def times_in(tables: str) -> Times:
    """The cells that hold a time and nothing else."""
    found, title, row = {}, "", 0
    for line in tables.splitlines():
        title, row = (line, 0) if line.startswith("#") else (title, row + 1)
        for column, cell in enumerate(line.split("|")):
            if (time := _TIME.fullmatch(cell.strip())) and float(time[1]):
                found[title, row, column] = float(time[1]) / (1000 if time[2] == "ms" else 1)
    return found


def _run_part(side: int, python: str, part: Callable[[], None]) -> Times:
    code = f"from {part.__module__} import {part.__name__} as run; run()"
    before = os.times()
    done = subprocess.run([python, "-c", code], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise _RunError(side, done.stderr)
    print(f"\n## {('Earlier', 'Now')[side]}\n{done.stdout}", end="", flush=True)
    spent = sum(os.times()[2:4]) - sum(before[2:4])
    return times_in(done.stdout) or {("", 0, 0): spent}


def _part(name: str, pythons: list[str], parts: Mapping[str, Callable[[], None]]) -> Outcome:
    """By the geometric mean of the times in its tables, or by its processor time if it has none."""
    best: list[Times] = [{}, {}]
    for number in range(2):
        for side in _turns(number):
            for cell, seconds in _run_part(side, pythons[side], parts[name]).items():
                best[side][cell] = min(seconds, best[side].get(cell, math.inf))
        if not (cells := best[_EARLIER].keys() & best[_NOW].keys()):
            return Outcome(name, remark="skipped, as the tables have no time in common")
        earlier, now = (geometric_mean(times[cell] for cell in cells) for times in best)
        slower = sum(best[_NOW][cell] >= SLOWER * best[_EARLIER][cell] for cell in cells)
        outcome = Outcome(name, earlier, now, f"{slower} of {len(cells)} times rose by a fifth")
        if not outcome.is_slower:
            break
    return outcome


def _outcomes(names: Iterable[str], measure: Callable[[str], Outcome]) -> Iterator[Outcome]:
    for name in names:
        try:
            yield measure(name)
        except _RunError as error:
            yield error.outcome(name)


def compare(python: str, parts: Mapping[str, Callable[[], None]], quick: bool) -> bool:
    """Whether something was compared, and nothing is slower or broken."""
    pythons, found = [python, sys.executable], list[Outcome]()
    earlier, now = map(_package_of, pythons)
    print(f"Earlier: {earlier}\nNow: {now}", flush=True)
    compileall.compile_dir(now, quiet=2)  # as pip does; Python may be told to keep no bytecode
    os.environ[COMPARING] = "1"
    outcomes: Iterable[Outcome]
    if quick:
        from benchmarks.samples import SAMPLES

        names = [name for name in SAMPLES if name.partition(":")[0] in parts]
        outcomes = _outcomes(names, lambda name: _sample(name, pythons))
    else:
        outcomes = list(_outcomes(parts, lambda name: _part(name, pythons, parts)))

    def lines() -> Iterator[list[str]]:
        for outcome in outcomes:
            found.append(outcome)
            yield outcome.cells()

    title = "Samples, in processor time" if quick else "Parts, by the geometric mean of their times"
    table(title, ["part", "earlier", "now", "ratio", "remark"], lines())
    flagged = [outcome.name for outcome in found if outcome.is_slower or outcome.is_broken]
    compared = sum(not math.isnan(outcome.now) for outcome in found)
    print(f"\n{compared} compared. A fifth slower, or failing: {'; '.join(flagged) or 'none'}.")
    sampled = {outcome.name.partition(":")[0] for outcome in found}
    if unsampled := [part for part in parts if part not in sampled]:
        print(f"These parts have no sample: {', '.join(unsampled)}.")
    return bool(compared) and not flagged
