"""The structure in a BIF file, which the headers `probability ( child | parents )` give."""

import re
import unicodedata

from posetdist.errors import ReadError
from posetdist.formats.bayesnets.blocks import blocks
from posetdist.formats.bayesnets.network import SEVERAL_GRAPHS, Network
from posetdist.formats.builder import Options
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import error_at, name_list

_COMMENT = r"//[^\n]*|/\*.*?(?:\*/|\Z)|(?m:^[ \t]*+#[^\n{}]*+$)"
_STRING = r'"[^"]*"?'
_WORD = re.compile(r'"([^"]+)"|([^\s,|()"]+)')
_ITEM = re.compile(r'(?:"[^"]*+"|[^,|()"])++|\|')


def _words(text: str) -> list[str]:
    return [unicodedata.normalize("NFC", quoted or bare) for quoted, bare in _WORD.findall(text)]


def _family(header: str, variables: set[str]) -> list[str]:
    """The child and then its parents; nothing if the header has several children."""
    names: list[str] = []
    for item in _ITEM.findall(header):
        if item != "|":
            words = _words(item)
            names += [" ".join(words)] if " ".join(words) in variables else words
        elif len(names) != 1:
            return []
    return names


def read(text: str, options: Options) -> Graph:
    network, tables, titles = Network(), [], 0
    for block in blocks(text, "BIF", _COMMENT, _STRING):
        keyword, *names = _words(block.header) or [""]
        if keyword == "variable" and names:
            network.variables.append(" ".join(names))
        elif keyword == "probability":
            tables.append(block)
        elif keyword != "network":
            raise error_at(text, block.start, "expected a variable or a probability block")
        elif (titles := titles + 1) > 1:
            raise ReadError(SEVERAL_GRAPHS)
    variables = set(network.variables)
    for block in tables:
        if not (family := _family(block.header.partition("probability")[2], variables)):
            raise error_at(text, block.start, "expected probability ( child | parents )")
        network.add_family(family[0], family[1:])
    if odd := sorted(network.parents.keys() ^ variables) if variables else []:
        raise ReadError(f"{name_list(odd)} needs both a variable and a probability block")
    network.variables = network.variables or list(network.parents)
    return network.graph()
