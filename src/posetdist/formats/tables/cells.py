"""Rows of cells, from text as spreadsheets, R and NumPy save it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from posetdist.errors import ReadError

_HEAD = 40  # rows that decide the layout
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMAS = re.compile(r"[^,]*(?:\s[-+]?\d+,\d+(?![\d,])[^,]*)+")
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
# A spreadsheet runs a cell that starts like this, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Row(NamedTuple):
    line: int
    cells: list[str]


def shield(name: str) -> str:
    return "'" + name if _FORMULA.match(name) else name


def unshield(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end


def _delimiter(text: str) -> str:
    """The separator that most of the first rows have, or "" for white space."""
    lines = (line.strip(" \n") for line in _lines(text) if line.strip())
    head = [_QUOTED.sub("q", line) for line in islice(lines, _HEAD) if not line.startswith("#")]
    if head and re.fullmatch("sep=.", head[0]):
        return head[0][-1]
    if any("{" in line for line in head[-1:]):  # the attributes in a networkx edge list
        return ""
    for delimiter in ";\t|,":
        having = [line for line in head if delimiter in line.strip("\t") or line[:1] == delimiter]
        if 2 * len(having) >= len(head) > 0:
            decimal = delimiter == "," and all(_DECIMAL_COMMAS.fullmatch(x) for x in having)
            return "" if decimal and len(having[-1].split()) > 2 else delimiter
    return ""


def _split(text: str) -> Iterator[Row]:
    delimiter = _delimiter(text)
    if not delimiter:
        for number, line in enumerate(_lines(text), 1):
            if '"' in line:
                words = [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]
                yield Row(number, words)
            else:
                yield Row(number, line.split())
        return
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield Row(reader.line_num, list(map(str.strip, cells)))
    except csv.Error as error:
        raise ReadError(f"line {reader.line_num}: {error}; check the quotes") from None


def rows(text: str) -> Iterator[Row]:
    """The rows that are not blank, less any columns that are blank on the left or the right."""
    filled = (row for row in _split(text) if any(row.cells) and not row.cells[0].startswith("sep="))
    head = list(islice(filled, _HEAD))
    left = min((next(i for i, c in enumerate(row.cells) if c) for row in head), default=0)
    right = max((_width(row.cells) for row in head), default=0)
    for source in (head, filled):
        for line, cells in source:
            if any(cells[:left]):
                raise ReadError(f"line {line}: this row starts left of the others; align it")
            yield Row(line, cells[left : max(right, _width(cells))])


def _width(cells: list[str]) -> int:
    width = len(cells)
    while not cells[width - 1]:
        width -= 1
    return width
