"""The output file of a batch, which is also its checkpoint."""

import errno
import fcntl
import json
import os
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import IO, NamedTuple

from posetdist.api.reading.cautions import caution
from posetdist.errors import UsageError
from posetdist.files import (
    FilePath,
    cannot_write,
    check_writable,
    gzipped,
    is_gzip,
    write_atomically,
    write_failure,
)
from posetdist.formats.tables.cells import csv_text
from posetdist.graphs.text import counted
from posetdist.service.batch.fingerprints import FAULT, Fingerprint
from posetdist.service.batch.members import holds_gzip, reopened, whole_members
from posetdist.service.batch.rows import Row, row_of
from posetdist.spelling import argument

Stored = tuple[int, Row, Fingerprint]  # with the number of its line
Sift = Callable[[Iterator[Stored]], Iterable[int]]  # to the lines of the rows that still hold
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


def _is_torn_row(line: bytes) -> bool:
    """A line of a pairs file begins alike, but is whole JSON."""
    if line.endswith(b"\n") or not b'{"id": '.startswith(line[:7]):
        return False
    with suppress(ValueError, RecursionError):
        json.loads(line)
        return False
    return b"}" not in line or b'"shd1": ' in line


class Words(NamedTuple):
    """What messages call the function, one of its tasks, and the argument that names the file."""

    command: str
    noun: str
    argument: str


_BATCH = Words("batch", "pair", "output")


class ResultFile:
    """Rows are appended whole. A kill can leave at most the last one torn.

    It is CSV if there are `columns`, and else JSON Lines. A row begins with its "id", and has a
    "fingerprint".
    """

    def __init__(self, path: FilePath, columns: Sequence[str] = (), words: Words = _BATCH) -> None:
        check_writable(path)
        self._path, self._columns, self._words = Path(path), columns, words
        self._header = csv_text([columns]) if columns else ""
        if self._path.exists() and not self._path.is_file():
            cause = (
                f"a {words.command} resumes from its {words.argument}, which must be a plain file"
            )
            raise cannot_write(path, cause)
        self._stream = self._locked()

    def _locked(self) -> IO[bytes]:
        command = self._words.command
        try:
            stream = open(self._path, "ab", 0)  # noqa: SIM115 - it is open for the whole run
        except OSError as error:
            raise write_failure(self._path, error) from None
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            stream.close()
            raise UsageError(
                f"another {command} is writing {self._path}; wait for it to end"
            ) from None
        except OSError as error:  # some network disks have no locks
            cause = f"{self._path} cannot be locked ({error.strerror})"
            try:
                caution(f"{cause}; make sure that no other {command} writes it", [])
            except BaseException:  # the caller may have made warnings errors
                stream.close()
                raise
        return stream

    def _pieces(self) -> Iterator[tuple[int, bytes]]:
        """The file in pieces of bounded size, each with the number of its line."""
        with reopened(self._path) as stream:
            number = 0
            while piece := stream.readline(PIECE):
                yield number, piece
                number += piece.endswith(b"\n")

    def _lines(self) -> Iterator[bytes]:
        for _, group in groupby(self._pieces(), itemgetter(0)):
            yield _less_long_path(piece for _, piece in group)

    def _is_ours(self, first: bytes) -> bool:
        if self._columns:
            return self._header.encode().startswith(first)
        return row_of(first.removesuffix(b"\n") + b"\n") is not None or _is_torn_row(first)

    def _foreign(self) -> UsageError:
        command, _, name = self._words
        kind = f"{command} results in CSV" if self._columns else f"{command} results"
        return UsageError(
            f"{self._path} holds something other than {kind}; choose another {argument(name)}"
        )

    def _drop_torn_member(self) -> None:
        try:
            whole, head = whole_members(self._path)
        except zlib.error as error:
            raise cannot_write(self._path, f"its gzip data is damaged ({error})") from None
        first = b"".join(head.partition(b"\n")[:2])
        if not is_gzip(self._path) or not (whole or self._is_ours(first)):
            raise self._foreign()
        if whole and not self._is_ours(self._first_line()):
            raise self._foreign()
        if whole < self._path.stat().st_size:
            # Whole rows of that member are computed again.
            self._stream.truncate(whole)

    def _first_line(self) -> bytes:
        """Reads no further, since what follows may be torn."""

        def pieces() -> Iterator[bytes]:
            for _, piece in self._pieces():
                yield piece
                if piece.endswith(b"\n"):
                    return
            yield b""

        try:
            return _less_long_path(pieces())
        except EOFError:  # a member ends inside it, which none of ours does
            raise self._foreign() from None

    def resume(self, sift: Sift, notes: list[str]) -> int:
        """Keep the rows that still hold, and move the others aside. Returns how many were kept."""
        try:
            return self._resume(sift, notes)
        except OSError as error:
            raise write_failure(self._path, error) from None

    def _resume(self, sift: Sift, notes: list[str]) -> int:
        if packed := holds_gzip(self._path):
            self._drop_torn_member()
        elif not self._is_ours(first := self._first_line()):
            if row_of(first):  # as release 0.1.0 wrote under a name like x.csv.gz
                raise UsageError(
                    f"{self._path} holds rows in JSON Lines, and not in CSV; to resume them, "
                    f"rename it to end in .jsonl and give that as {argument('output')}"
                )
            raise self._foreign()
        keep, kept, whole, faults = bytearray(), 0, 0, 0

        def stored() -> Iterator[Stored]:
            nonlocal whole, faults
            for number, line in enumerate(self._lines()):
                is_header, is_whole = number == 0 and bool(self._columns), line.endswith(b"\n")
                keep.append(is_header and is_whole)
                whole += is_whole
                if not is_header and (row := row_of(line, self._columns)):
                    fingerprint = Fingerprint.parse(row["fingerprint"])
                    if fingerprint.limits == FAULT:
                        faults += 1
                    else:
                        yield number, row, fingerprint

        for number in sift(stored()):
            keep[number] = True
            kept += 1
        if faults:
            tasks = counted(faults, self._words.noun)
            notes.append(f"{tasks} had failed for a temporary reason, and ran again")
        # Release 0.1.0 wrote plain text under a name that ends in .gz.
        if not all(keep) or (keep and is_gzip(self._path) and not packed):
            self._set_aside(keep, whole, faults, notes)
        if self._columns and not any(keep):
            self.append([self._header])
        return kept

    def _set_aside(self, keep: bytearray, whole: int, faults: int, notes: list[str]) -> None:
        """The first `whole` lines are not torn."""
        aside, moved = Path(f"{self._path}.superseded"), 0
        try:
            for number, group in groupby(self._pieces(), itemgetter(0)):
                if not keep[number] and number < whole:
                    with open(aside, "ab") as stream:
                        stream.writelines(piece for _, piece in group)
                    moved += 1
        except OSError as error:
            raise write_failure(aside, error) from None
        write_atomically(self._path, (piece for number, piece in self._pieces() if keep[number]))
        old, self._stream = self._stream, self._locked()
        old.close()
        if moved > faults:
            notes.append(
                f"{moved - faults:,} rows no longer match the input or the options, "
                f"and were moved to {aside}"
            )

    def append(self, pieces: Iterable[str]) -> None:
        chunks: Iterable[bytes] = (piece.encode() for piece in pieces)
        end = os.fstat(self._stream.fileno()).st_size
        try:
            for chunk in gzipped(chunks) if is_gzip(self._path) else chunks:
                rest = memoryview(chunk)
                while rest:
                    rest = rest[self._stream.write(rest) :]
        except OSError as error:
            with suppress(OSError):
                self._stream.truncate(end)  # so that the file can be read as it is
            raise self._stopped(error) from None

    def _stopped(self, error: OSError) -> UsageError:
        return UsageError(
            f"cannot write {self._path}: {error.strerror or error}; the rows so far are kept, "
            "so make room and run this again to resume"
        )

    def close(self) -> None:
        """A network disk may tell only now that it is full."""
        try:
            with self._stream:
                os.fsync(self._stream.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                raise write_failure(self._path, error) from None
