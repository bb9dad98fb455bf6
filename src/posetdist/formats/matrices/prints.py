"""Matrices as R, pandas and Julia print them: titles, footers, and blocks of columns."""

import re
from typing import NamedTuple

from posetdist.errors import ReadError
from posetdist.formats.pasted import unknitted

_LONGEST = 20_000_000  # characters; no console shows more
_AMAT = re.compile(r"Adjacency Matrix .amat. \(\d+ x \d+\) of type .(cpdag|pag).:")
_PAG_LEGEND = "G[i,j] = 1/2/3 if edge mark of edge i-j at j is circle/head/tail."
_SPARSE = re.compile(r"\d+ x \d+ sparse Matrix of class .\w+.")
_JULIA = re.compile(
    r"\d+×\d+ (?:\w+\.)*(?:BitMatrix|(?:\w*(?:Matrix|Array|Triangular)\w*|Adjoint|Transpose"
    r"|Symmetric|adjoint|transpose)[{(].*):"
)
# As Julia and MATLAB write a matrix on one line: [0 1; 0 0].
_LITERAL = re.compile(
    r"\s*+(?:\w++ *+= *+)?(?:Bool|U?Int\d*+|Float\d++)?"
    r"\[([-+.\deE ,]++(?:;[-+.\deE ,\n]++)++)\];?\s*+"
)
_DECORATION = re.compile(
    r"Adjacency Matrix G:|\[\d+ rows x \d+ columns\]|> [\w.]+(?:[(@$].*)?"
    r"|\[\[ suppressing \d+ column names .*\]\]"
)
_CUT = re.compile(
    r"(?:^|[\s\[])(?:\.\.\.|…),?(?:\s|$)|reached .{0,12}max\.print|suppressing \d+ (?:rows|columns)"
    r"|[⋮⋱\u2800-\u28ff]"  # Julia draws a large sparse matrix in Braille
)
_ARRAY = re.compile(r"\s*(?:\w+\()?\[\[\s*(?:[-\d]|True|False|nan)")
_ROW_LABEL = re.compile(r"\s*\[\d+,\]")


class Print(NamedTuple):
    text: str  # a plain table, in which each row keeps its line number
    titles: list[str]  # the coding that each title names; "matrix" stands for no claim


def _blocks(lines: list[str]) -> list[list[int]]:
    """The lines of each block of columns. Only its header is indented."""
    blocks: list[list[int]] = []
    for number, line in enumerate(lines):
        if not line.strip():
            continue
        if not blocks or (line[0] == " " and not _ROW_LABEL.match(line)):
            blocks.append([])
        blocks[-1].append(number)
    return blocks


def _unwrap(lines: list[str]) -> None:
    """Join blocks of columns that have the same row labels and add up to a square."""
    blocks = _blocks(lines)
    if len(blocks) < 2 or len(blocks[0]) < 3 or len(set(map(len, blocks))) > 1:
        return
    words = [[lines[n].rstrip().removesuffix("\\").split() for n in block] for block in blocks]
    labels = {tuple(" ".join(row[:1]) for row in block[1:]) for block in words}
    if len(labels) > 1 or sum(len(block[0]) for block in words) != len(blocks[0]) - 1:
        return
    for block in blocks[1:]:
        for number in block:
            lines[number] = ""
    lines[blocks[0][0]] = " " + " ".join(name for block in words for name in block[0])
    for i, number in enumerate(blocks[0][1:], 1):
        lines[number] = " ".join(words[0][i][:1] + [x for block in words for x in block[i][1:]])


def plain(text: str) -> Print:
    if len(text) > _LONGEST:
        return Print(text, [])
    if literal := _LITERAL.fullmatch(text):
        return Print(literal[1].replace(",", " ").replace(";", "\n"), ["matrix"])
    lines = unknitted(text).split("\n")
    titles, sparse, julia = [], False, False
    for number, line in enumerate(map(str.strip, lines)):
        if amat := _AMAT.fullmatch(line):
            titles.append("pcalg" if amat[1] == "cpdag" else "pcalg-pag")
        elif line == _PAG_LEGEND:
            titles.append("pcalg-pag")
        elif _SPARSE.fullmatch(line):
            titles.append("matrix")
            sparse = True
        elif _JULIA.fullmatch(line):
            if is_cut(text):
                raise cut_short()
            titles.append("matrix")
            julia = True
        elif not _DECORATION.fullmatch(line):
            if julia:
                lines[number] = line.replace("⋅", "0")
            if sparse:  # a logical sparse matrix shows TRUE as a bar, and FALSE as a colon
                lines[number] = lines[number].replace(" |", " 1").replace(" :", " 0")
            continue
        lines[number] = ""
    _unwrap(lines)
    return Print("\n".join(lines), titles)


def is_cut(text: str) -> bool:
    return (
        len(text) <= _LONGEST
        and (not text.isascii() or "..." in text or "max.print" in text)
        and (_CUT.search(text) is not None)
    )


def is_cut_array(text: str) -> bool:
    return _ARRAY.match(text) is not None and is_cut(text)


def cut_short() -> ReadError:
    return ReadError(
        "this print of a matrix is cut short, so some of its cells are missing; save the whole "
        "matrix with write.csv, DataFrame.to_csv, numpy.savetxt or Julia's writedlm"
    )
