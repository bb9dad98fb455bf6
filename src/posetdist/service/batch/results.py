"""The output file of a batch, which is also its checkpoint."""

import fcntl
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import IO

from posetdist.api.arguments import argument
from posetdist.errors import UsageError
from posetdist.files import FilePath, cannot_write, check_writable, write_atomically
from posetdist.service.batch.rows import CSV_HEADER, Row, row_of

PIECE = 1 << 20  # bytes
# Quotes inside a JSON string are escaped, so none of these can occur in one.
_PATH = b', "path": [', b'], "notes": ['
_STEPS = b', "steps": [', b'], "regions": ['


def _emptied(pieces: Iterator[bytes], opens: bytes, closes: bytes) -> Iterator[bytes]:
    """The pieces without what lies between the two delimiters."""
    rest, inside = b"", False
    for piece in pieces:
        rest += piece
        if not inside and opens in rest:
            head, _, rest = rest.partition(opens)
            inside = True
            yield head + opens
        if inside and closes in rest:
            yield rest[rest.index(closes) :]
            yield from pieces
            return
        if not inside:
            yield rest[: -len(opens)]
        rest = rest[-len(closes if inside else opens) :]
    yield rest


def _less_long_path(pieces: Iterator[bytes]) -> bytes:
    """A line. If it is in several pieces, its path and steps are emptied, as they may be huge."""
    first, second = next(pieces), next(pieces, None)
    if second is None:
        return first
    return b"".join(_emptied(_emptied(chain([first, second], pieces), *_PATH), *_STEPS))


class ResultFile:
    """Rows are appended whole. A kill can leave at most the last one torn."""

    def __init__(self, path: FilePath, as_csv: bool) -> None:
        check_writable(path)
        self._path, self._as_csv = Path(path), as_csv
        if self._path.exists() and not self._path.is_file():
            raise cannot_write(path, "a batch resumes from its output, which must be a plain file")
        self._stream = self._locked()

    def _locked(self) -> IO[bytes]:
        try:
            stream = open(self._path, "ab")  # noqa: SIM115 - it is open for the whole run
        except OSError as error:
            raise cannot_write(self._path, error.strerror or str(error)) from None
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            stream.close()
            raise UsageError(f"another batch is writing {self._path}; wait for it to end") from None
        return stream

    def _pieces(self) -> Iterator[tuple[int, bytes]]:
        """The file in pieces of bounded size, each with the number of its line."""
        with open(self._path, "rb") as stream:
            number = 0
            while piece := stream.readline(PIECE):
                yield number, piece
                number += piece.endswith(b"\n")

    def _lines(self) -> Iterator[bytes]:
        for _, group in groupby(self._pieces(), itemgetter(0)):
            yield _less_long_path(piece for _, piece in group)

    def _is_ours(self, first: bytes) -> bool:
        if self._as_csv:
            return CSV_HEADER.encode().startswith(first)
        torn = (
            not first.endswith(b"\n")
            and first[:7] == b'{"id": '[: len(first)]
            and b"}" not in first
        )
        return torn or row_of(first, False) is not None

    def resume(self, still_holds: Callable[[Row], bool], notes: list[str]) -> int:
        """Keep the rows that still hold, and move the others aside. Returns how many were kept."""
        if not self._is_ours(next(self._lines(), b"")):
            raise UsageError(
                f"{self._path} holds something other than batch results; "
                f"choose another {argument('output')}"
            )
        keep, kept, whole = bytearray(), 0, 0
        for number, line in enumerate(self._lines()):
            whole += line.endswith(b"\n")
            if number == 0 and self._as_csv:
                keep.append(line.endswith(b"\n"))
                continue
            row = row_of(line, self._as_csv)
            keep.append(row is not None and still_holds(row))
            kept += keep[-1]
        if not all(keep):
            self._set_aside(keep, whole, notes)
        if self._as_csv and not any(keep):
            self.append([CSV_HEADER])
        return kept

    def _set_aside(self, keep: bytearray, whole: int, notes: list[str]) -> None:
        """The first `whole` lines are not torn."""
        aside, moved = Path(f"{self._path}.superseded"), 0
        try:
            for number, group in groupby(self._pieces(), itemgetter(0)):
                if not keep[number] and number < whole:
                    with open(aside, "ab") as stream:
                        stream.writelines(piece for _, piece in group)
                    moved += 1
        except OSError as error:
            raise cannot_write(aside, error.strerror or str(error)) from None
        write_atomically(self._path, (piece for number, piece in self._pieces() if keep[number]))
        old, self._stream = self._stream, self._locked()
        old.close()
        if moved:
            notes.append(
                f"{moved:,} rows no longer match the input or the options, "
                f"and were moved to {aside}"
            )

    def append(self, pieces: Iterable[str]) -> None:
        try:
            self._stream.writelines(piece.encode() for piece in pieces)
            self._stream.flush()
        except OSError as error:
            raise cannot_write(self._path, error.strerror or str(error)) from None

    def close(self) -> None:
        with suppress(OSError), self._stream:  # a failure to write has been reported by `append`
            os.fsync(self._stream.fileno())
