"""The rows of a matrix in text, without their zeros."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from posetdist.formats.builder import Builder
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import cells as tables
from posetdist.formats.tables.cells import Row

_NUMBER = re.compile(tables.DECIMAL, re.ASCII)
_WORDS = {
    "true": 1.0, "false": 0.0, ".": 0.0, "inf": math.inf, "-inf": -math.inf,
    **dict.fromkeys(("nan", "na", "<na>", "n/a", "#n/a", ""), math.nan),
}  # fmt: skip
_ZEROS = frozenset(
    ("0", "0.", "0.0", "0,0", "0.00", "0.000000", ".", "FALSE", "False", "0.000000000000000000e+00")
)
HEAD = 12  # rows that decide the layout
_WIDE = 256  # cells in a row, from which skipping runs of zeros pays
_RUN = 64
_LABEL = re.compile(r'"([^"]*)"')


class SparseRow(NamedTuple):
    line: int
    width: int
    first: str
    cells: dict[int, str]  # those that are not the background
    background: str  # "0", or "" in a row that writes no zero after its first cell

    def full(self) -> Row:
        rest = (self.cells.get(i, self.background) for i in range(1, self.width))
        return Row(self.line, [self.first, *rest])


def value(cell: str) -> float | None:
    cell = cell.replace("\u2212", "-")
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return _WORDS.get(cell.lower())


def _sparse(row: Row) -> SparseRow:
    line, cells = row
    if _ZEROS.isdisjoint(cells[1:]):
        return SparseRow(line, len(cells), cells[0], {i: x for i, x in enumerate(cells) if x}, "")
    kept = {i: cell for i, cell in enumerate(cells) if cell not in _ZEROS}
    return SparseRow(line, len(cells), cells[0], kept, "0")


def _skim(number: int, line: str, delimiter: str, zero: str) -> SparseRow | None:
    """Split a line that has quotes around its first cell at most, stepping over runs of zeros."""
    label = _LABEL.match(line)
    start = label.end() if label else line.find(delimiter)
    has_quotes = line.find('"', start if label else 0) >= 0
    if start < 0 or line[start : start + 1] != delimiter or has_quotes:
        return None
    first = (label[1] if label else line[:start]).strip()
    cells = {} if first in _ZEROS else {0: first}
    run, width = (zero + delimiter) * _RUN, 1
    start += 1
    while start <= len(line):
        if line.startswith(run, start):
            start, width = start + len(run), width + _RUN
            continue
        end = line.find(delimiter, start + len(run))
        end = len(line) if end < 0 else end
        piece = line[start:end].split(delimiter)
        cells.update((i, cell.strip()) for i, cell in enumerate(piece, width) if cell != zero)
        start, width = end + 1, width + len(piece)
    return SparseRow(number, width, first, cells, "0")


def _skimmed(text: str, model: Row) -> Iterator[SparseRow]:
    """The rows after `model`, for as long as they are as plain as it is."""
    zero = next((cell for cell in model.cells[1:] if cell in _ZEROS), None)
    if zero is None or len(model.cells) < _WIDE:
        return
    numbered = enumerate((line.removesuffix("\n") for line in tables.lines(text)), 1)
    lines = islice(numbered, model.line - 1, None)
    number, line = next(lines, (0, ""))
    for delimiter in ",;\t ":
        if _skim(number, line, delimiter, zero) == _sparse(model):
            for number, line in lines:
                row = _skim(number, line, delimiter, zero)
                if row is None or row.width != len(model.cells) or "" in row.cells.values():
                    return
                yield row
            return


def _rest(sheet: Sheet, last: Row) -> Iterator[SparseRow]:
    done = last.line
    for row in _skimmed(sheet.text, last):
        done = row.line
        yield row
    if done == last.line or any(map(str.strip, islice(tables.lines(sheet.text), done, None))):
        yield from (_sparse(row) for row in sheet.rows() if row.line > done)


def sparse_rows(sheet: Sheet) -> list[SparseRow]:
    first_rows = sheet.head(HEAD)
    rows, kept, limit = list(map(_sparse, first_rows)), 0, Builder()
    if len(first_rows) == HEAD:
        for row in _rest(sheet, first_rows[-1]):
            rows.append(row)
            kept += len(row.cells)
            limit.reserve(kept // 2)
    return rows
