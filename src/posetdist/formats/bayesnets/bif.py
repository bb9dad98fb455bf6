"""The structure in a BIF file, which the headers `probability ( child | parents )` give."""

import re
from collections.abc import Iterator

from posetdist.errors import ReadError
from posetdist.formats.bnlearn import from_families
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import error_at, name_list

_SKIPPED = r'//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"]*"?'
_BRACE = re.compile(rf"{_SKIPPED}|[{{}}]", re.DOTALL)
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_NAME = re.compile(r'"([^"]+)"|([^\s,|()"]+)')


def _headers(text: str) -> Iterator[tuple[int, str]]:
    """What stands before each outermost block."""
    depth = start = 0
    for token in _BRACE.finditer(text):
        if token.group() == "{":
            if not depth:
                yield token.start(), _COMMENT.sub(" ", text[start : token.start()])
            depth += 1
        elif token.group() == "}":
            depth, start = depth - 1, token.end()
            if depth < 0:
                raise error_at(text, token.start(), "this } closes nothing; remove it")
    if depth or _COMMENT.sub("", text[start:]).strip():
        raise ReadError("the BIF text ends inside a block; fetch the whole file")


def read(text: str) -> Graph:
    variables, parents = [], {}
    for position, header in _headers(text):
        keyword, *names = [quoted or bare for quoted, bare in _NAME.findall(header)] or [""]
        if keyword == "variable" and names:
            variables.append(" ".join(names))
        elif keyword == "probability" and names and names[0] not in parents:
            parents[names[0]] = names[1:]
        elif keyword != "network":
            raise error_at(text, position, "expected a variable, or one probability block for each")
    if odd := sorted(parents.keys() ^ set(variables)) if variables else []:
        raise ReadError(f"{name_list(odd)} needs both a variable and a probability block")
    return from_families([(name, parents[name]) for name in variables or parents])
