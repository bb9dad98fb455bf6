"""Has another program check a refutation, in place of dratify."""

import math
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO

from posetdist.encodings.cnf import Formula
from posetdist.errors import UndecidedError, UsageError
from posetdist.files import on_temporary_disk
from posetdist.proofs.format import require
from posetdist.spelling import option
from posetdist.work import PastDeadline, spend

_YES = {b"s VERIFIED", b"s VERIFIED UNSAT"}  # drat-trim's words, and cake_lpr's
_NO = b"s NOT VERIFIED"


def _write(path: Path, lines: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8") as file:
        for line in lines:
            spend()
            file.write(line)


class OutsideChecker:
    """Runs `program FORMULA.cnf PROOF.drat`, with no shell between."""

    def __init__(self, program: object, deadline: float) -> None:
        found = shutil.which(program) if isinstance(program, str | os.PathLike) else None
        if not found:
            raise UsageError(
                f"{option('checker')} needs a program that can be run, and {program!r} is none; "
                "give its name or path alone, and put any arguments in a script"
            )
        self.program, self._deadline = os.path.abspath(found), deadline

    def _run(self, folder: Path, output: IO[bytes]) -> int:
        command = [self.program, str(folder / "formula.cnf"), str(folder / "proof.drat")]
        try:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, start_new_session=True
            )
        except OSError as error:
            raise UsageError(
                f"cannot run {self.program}: {error.strerror}; give another {option('checker')}"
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

    def __call__(self, name: str, formula: Formula, lines: list[str]) -> None:
        with on_temporary_disk(), tempfile.TemporaryDirectory(prefix="posetdist-") as place:
            folder = Path(place)
            # Comments are left out, since not every checker reads them.
            _write(folder / "formula.cnf", (x for x in formula.dimacs() if x[0] != "c"))
            _write(folder / "proof.drat", (f"{line}\n" for line in lines))
            with (folder / "output").open("w+b") as output:
                status = self._run(folder, output)
                output.seek(0)
                # drat-trim starts its verdict with a carriage return.
                said = (line.rstrip().rpartition(b"\r")[2] for line in output)
                verdicts = {line for line in said if line.startswith(b"s ")}
        require(_NO not in verdicts, f"the proof of {name} fails, says {self.program}")
        # Some versions of drat-trim exit with 1 after verifying a formula that needs no lemma.
        if not verdicts or not verdicts <= _YES or status not in (0, 1):
            raise UndecidedError(
                f"{self.program} gave no clear verdict on the proof of {name} (exit status "
                f'{status}); a checker must print "s VERIFIED" or "s NOT VERIFIED"'
            )
