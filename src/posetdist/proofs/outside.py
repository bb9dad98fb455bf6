"""Has another program check a refutation, in place of dratify."""

import math
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from posetdist.encodings.cnf import Formula
from posetdist.errors import UndecidedError, UsageError
from posetdist.files import on_temporary_disk
from posetdist.proofs.format import require
from posetdist.spelling import option
from posetdist.work import PastDeadline, spend

_YES = {b"s VERIFIED", b"s VERIFIED UNSAT"}  # drat-trim's words, and cake_lpr's
_NO = b"s NOT VERIFIED"
# cake_lpr says these on its standard error, and exits with 0.
_CAKE_NO = (b"c Checking failed at line", b"c empty clause not derived")


class _Answer(NamedTuple):
    verified: bool | None
    words: str  # what to tell of any other answer than yes


def _answer(output: Iterable[bytes], status: int) -> _Answer:
    verdicts, last = set(), b""
    for printed in output:
        spend(0)
        line = printed.rstrip().rpartition(b"\r")[2]  # drat-trim starts with a carriage return
        last = line or last
        if line == _NO or line.startswith(_CAKE_NO):
            return _Answer(False, _quoted(line))
        if line.startswith(b"s "):
            verdicts.add(line)
    # drat-trim exits with 1 after verifying a formula that needs no lemma.
    if verdicts and verdicts <= _YES and status in (0, 1):
        return _Answer(True, "")
    said = min(verdicts - _YES, default=last)
    return _Answer(None, f"exit status {status}" + (f", {_quoted(said)}" if said else ""))


def _quoted(line: bytes) -> str:
    return repr(line[:200].decode(errors="replace"))


def _dimacs(formula: Formula) -> Iterator[str]:
    """With no comment and no repeated literal, since not every checker takes them."""
    yield f"p cnf {formula.size} {len(formula.clauses)}\n"
    for clause in formula.clauses:
        yield " ".join(map(str, dict.fromkeys(clause))) + " 0\n"


def _is_whole(lrat: Path) -> bool:
    """drat-trim does not notice a full disk, and half a proof would pass for a false one."""
    with suppress(OSError), lrat.open("rb") as file:
        file.seek(-1, os.SEEK_END)
        return file.read() == b"\n"
    return False


def _converter(cake_lpr: str) -> str:
    found = shutil.which("drat-trim", path=os.path.dirname(cake_lpr)) or shutil.which("drat-trim")
    if not found:
        raise UsageError(
            "cake_lpr needs drat-trim to turn each proof into LRAT, and none was found; "
            "put drat-trim on the PATH or in the folder of cake_lpr"
        )
    return os.path.abspath(found)


def _write(path: Path, lines: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8") as file:
        for line in lines:
            spend(0)
            file.write(line)


class OutsideChecker:
    """Runs `program FORMULA.cnf PROOF.drat`, with no shell between.

    A program named cake_lpr reads LRAT, so it gets the proof that drat-trim makes of ours.
    """

    def __init__(self, program: object, deadline: float) -> None:
        found = shutil.which(program) if isinstance(program, str | os.PathLike) else None
        if not found:
            raise UsageError(
                f"{option('checker')} needs a program that can be run, and {program!r} is none; "
                "give its name or path alone, and put any arguments in a script"
            )
        self.program, self._deadline = os.path.abspath(found), deadline
        reads_lrat = Path(found).name.lower() in ("cake_lpr", "cake_lpr.exe")
        self.converter = _converter(self.program) if reads_lrat else None
        self.proofs = self.steps = 0  # those that have been handed over

    def to_json(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("program", "converter", "proofs", "steps")}

    def _run(self, command: list[str], output: IO[bytes]) -> int:
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        except OSError as error:
            raise UsageError(
                f"cannot run {command[0]}: {error.strerror}; give another {option('checker')}"
            ) from None
        try:
            left = self._deadline - time.monotonic()
            return process.wait(None if math.isinf(left) else left)
        except subprocess.TimeoutExpired:
            raise PastDeadline from None
        finally:
            if process.returncode is None:
                with suppress(AttributeError, OSError):  # a script's children go with it
                    os.killpg(process.pid, signal.SIGKILL)
                process.kill()
                process.wait()

    def _ask(self, folder: Path, *command: str | Path) -> _Answer:
        with (folder / "output").open("w+b") as output:
            status = self._run(list(map(str, command)), output)
            output.seek(0)
            return _answer(output, status)

    def _last_word(self, folder: Path) -> tuple[str, _Answer]:
        cnf, drat, lrat = (folder / name for name in ("formula.cnf", "proof.drat", "proof.lrat"))
        if not self.converter:
            return self.program, self._ask(folder, self.program, cnf, drat)
        answer = self._ask(folder, self.converter, cnf, drat, "-L", lrat)
        if not answer.verified:
            return self.converter, answer
        answer = self._ask(folder, self.program, cnf, lrat)
        if answer.verified is False and not _is_whole(lrat):
            raise UndecidedError(
                f"{self.converter} did not write a whole LRAT proof; see that TMPDIR has room"
            )
        return self.program, answer

    def __call__(self, name: str, formula: Formula, lines: list[str]) -> None:
        with on_temporary_disk(), tempfile.TemporaryDirectory(prefix="posetdist-") as place:
            folder = Path(place)
            _write(folder / "formula.cnf", _dimacs(formula))
            _write(folder / "proof.drat", (f"{line}\n" for line in lines))
            self.proofs += 1
            self.steps += len(lines)
            program, (verified, words) = self._last_word(folder)
        if verified is None:
            raise UndecidedError(
                f"{program} gave no clear verdict on the proof of {name} ({words}); give it more "
                'time or memory, or use a checker that prints "s VERIFIED" or "s NOT VERIFIED"'
            )
        require(verified, f"the proof of {name} fails, says {program}: {words}")
