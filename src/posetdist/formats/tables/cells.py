"""Rows of cells, from text as spreadsheets, R and NumPy save it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from posetdist.errors import ReadError
from posetdist.formats.tables import headings

_HEAD = 40  # rows that decide the layout
_QUOTED = re.compile(r'"[^"]*"')
DECIMAL = r"[-+]?(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[eE][-+]?\d++)?"  # with a point or a comma
# What may stand beside an edge as its weight. "1." is left out, as it numbers the lines of a list.
WEIGHT = re.compile(r"[-+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?|(?i:true|false)")
_DECIMAL_COMMAS = re.compile(r"[^,]*(?:\s[-+]?\d+,\d+(?![\d,])[^,]*)+")
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
_R_LABEL = re.compile(r"(?<!\S)\[(?:\d++,|,\d++)\](?!\S)")
# A tibble's title and column types, and the size that pandas prints under a frame.
_PRINTED_DECORATION = re.compile(
    r"# A tibble:[^\n]*+\n?|\s*+(?:<[a-z]{3,6}>\s*+)++|\[\d++ rows x \d++ columns\]\s*+"
)
# The line under a Markdown header, or a border of a table drawn in ASCII.
_MARKDOWN_RULE = re.compile(r"\|?(?: *+:?-++:? *+[|+])++(?: *+:?-++:? *+)?|\+(?:[-=]++\+)++")
_MARKDOWN_STYLE = re.compile(r"(\*\*|`)(.+)\1")
_MARKDOWN_ESCAPE = re.compile(r"\\([\\_*<>\[\]#`~&$])")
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


def lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end


def _delimiter_above_lists(header: str) -> str | None:
    """Lists of parents have a separator of their own, so the header alone must decide."""
    signs = [sign for sign in ";\t|," if sign in header]
    cells = header.split(signs[0], _HEAD) if len(signs) == 1 else []
    return signs[0] if headings.lists(cells) and headings.owners(cells) else None


def delimiter(text: str) -> str:
    """The separator that most of the first rows have, or "" for white space."""
    filled = (line.strip(" \n") for line in lines(text) if line.strip())
    head = [_QUOTED.sub("q", line) for line in islice(filled, _HEAD) if not line.startswith("#")]
    if head and re.fullmatch("sep=.", head[0]):
        return head[0][-1]
    if head and (own := _delimiter_above_lists(head[0])):
        return own
    if any("{" in line for line in head[-1:]):  # the attributes in a networkx edge list
        return ""
    if any(map(_MARKDOWN_RULE.fullmatch, head)):
        return "|"
    head = [_R_LABEL.sub("", line) for line in head]
    for sign in ";\t|,":
        having = [line for line in head if sign in line.strip("\t") or line[:1] == sign]
        if 2 * len(having) >= len(head) > 0:
            decimal = sign == "," and all(_DECIMAL_COMMAS.fullmatch(x) for x in having)
            return "" if decimal and len(having[-1].split()) > 2 else sign
    return ""


def _printed_rows(text: str) -> Iterator[Row]:
    """Cells between spaces, less the labels that R, tibble and pandas print round them."""
    for number, line in enumerate(lines(text), 1):
        if _PRINTED_DECORATION.fullmatch(line):
            continue
        if "[" in line:
            line = _R_LABEL.sub("", line)
        if '"' in line:
            words = [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]
            yield Row(number, words)
        else:
            yield Row(number, line.split())


def _markdown_cell(cell: str) -> str:
    cell = cell.strip().replace("\\|", "|")
    styled = _MARKDOWN_STYLE.fullmatch(cell)
    if styled and styled[1] == "`":
        return styled[2]
    return _MARKDOWN_ESCAPE.sub(r"\1", styled[2] if styled else cell)


def _markdown_rows(text: str) -> Iterator[Row]:
    rules = 0
    for number, line in enumerate(lines(text), 1):
        if _MARKDOWN_RULE.fullmatch(line.strip()):
            rules += "|" in line
            if rules > 1:
                raise ReadError(f"line {number}: a second table starts here; give one graph")
        elif "|" in line:
            inner = re.sub(r"^\||(?<!\\)\|$", "", line.strip())
            yield Row(number, [_markdown_cell(cell) for cell in re.split(r"(?<!\\)\|", inner)])
        elif line.strip():
            yield Row(number, [line.strip()])


def _split(text: str, sign: str) -> Iterator[Row]:
    if not sign:
        yield from _printed_rows(text)
    elif sign == "|" and any(
        _MARKDOWN_RULE.fullmatch(x.strip()) for x in islice(lines(text), _HEAD)
    ):
        yield from _markdown_rows(text)
    else:
        reader = csv.reader(lines(text), delimiter=sign, skipinitialspace=True)
        try:
            for cells in reader:
                yield Row(reader.line_num, list(map(str.strip, cells)))
        except csv.Error as error:
            raise ReadError(f"line {reader.line_num}: {error}; check the quotes") from None


def rows(text: str, sign: str) -> Iterator[Row]:
    """The rows that are not blank, less any columns that are blank on the left or the right."""
    split = _split(text, sign)
    filled = (row for row in split if any(row.cells) and not row.cells[0].startswith("sep="))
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
