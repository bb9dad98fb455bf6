"""Splits BIF and Hugin text into blocks of the form `header { body }`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from posetdist.errors import ReadError
from posetdist.graphs.text import error_at


class Block(NamedTuple):
    header: str  # without its comments
    start: int  # the place of {
    end: int  # the place of }


def blocks(
    text: str, format: str, comment: str, string: str, within: Block | None = None
) -> Iterator[Block]:
    """The outermost blocks. `comment` and `string` are the patterns that can hide a brace."""
    tokens = re.compile(rf"(?P<comment>{comment})|{string}|[{{}}]", re.DOTALL)
    position, end = (within.start + 1, within.end) if within else (0, len(text))
    depth = start = 0
    header: list[str] = []
    for token in tokens.finditer(text, position, end):
        if not depth and (token["comment"] or token.group() == "{"):
            header.append(text[position : token.start()])
            start, position = token.start(), token.end()
        if token.group() == "{":
            depth += 1
        elif token.group() == "}":
            depth -= 1
            if depth < 0:
                raise error_at(text, token.start(), "this } closes nothing; remove it")
            if not depth:
                yield Block(" ".join(header).strip(), start, token.start())
                header, position = [], token.end()
    rest = "".join(header) + text[position:end]
    if depth or (rest.strip() and not (within and rest.rstrip().endswith(";"))):
        raise ReadError(f"the {format} text ends inside a block; fetch the whole file")
    if within and rest.strip():
        yield Block(rest.strip(), end, end)
