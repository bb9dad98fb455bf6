"""Where the rows of a batch go when there is no output file."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from posetdist.api.results.batches import BatchRow
from posetdist.files import FilePath, on_temporary_disk
from posetdist.service.batch.results import PIECE
from posetdist.service.batch.rows import Finished

Write = Callable[[Iterable[str]], None]


@dataclass(frozen=True)
class Piecewise:
    """An `emit` that takes lines in pieces, so that none is held whole. None makes no rows."""

    write: Write | None

    def __call__(self, text: str) -> None:
        if self.write:
            self.write([text])


class Spool:
    """Rows that wait on disk, since the JSON summary gives its counts before them."""

    def __init__(self) -> None:
        from tempfile import TemporaryFile

        with on_temporary_disk():
            self._file = TemporaryFile("w+", encoding="ascii")  # noqa: SIM115 - until `close`

    def write(self, pieces: Iterable[str]) -> None:
        with on_temporary_disk():
            self._file.writelines(pieces)
            self._file.flush()

    def items(self) -> Iterator[str]:
        """The inside of a JSON list."""
        self._file.seek(0)
        piece = self._file.read(PIECE)
        while following := self._file.read(PIECE):
            yield piece.replace("\n", ", ")
            piece = following
        yield piece.removesuffix("\n").replace("\n", ", ")

    def close(self) -> None:
        with suppress(OSError):  # a failure to write has been reported
            self._file.close()


def pieces_of(finished: list[Finished]) -> Iterator[str]:
    if all(row.path is None for row in finished):
        yield "".join(row.line for row in finished)
    else:
        for row in finished:
            yield from row.pieces()


def to_emit(emit: Callable[[str], None]) -> Write | None:
    return emit.write if isinstance(emit, Piecewise) else lambda pieces: emit("".join(pieces))


def to_list(rows: list[BatchRow]) -> Write:
    return lambda pieces: rows.extend(map(BatchRow, map(json.loads, "".join(pieces).splitlines())))


def same_file(source: object, output: FilePath) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    return os.path.realpath(source) == os.path.realpath(output)
