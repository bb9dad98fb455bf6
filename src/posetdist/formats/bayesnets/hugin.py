"""The structure in a Hugin .net file, which the headers `potential ( child | parents )` give."""

import re
from collections.abc import Iterator

from posetdist.errors import ReadError
from posetdist.formats.bayesnets.blocks import Block, blocks
from posetdist.formats.bayesnets.network import SEVERAL_GRAPHS, TIME_SERIES, Network
from posetdist.formats.builder import Options
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import error_at

_COMMENT = r"%[^\n]*|(?m:^[ \t]*+(?:#|//)[^\n]*)"
_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_NAME = r'[^\s(){}|";=,]++'
_NODE = re.compile(
    rf"(?:(?:discrete|continuous)\s++)?(node|decision|utility|function)\s++({_NAME})"
)
_POTENTIAL = re.compile(rf'potential\s*+\(\s*+({_NAME})\s*+(?:\|([^()|";=]*+))?\)')
_CLASS_ATTRIBUTES = re.compile(rf'(?:\s*+\w++\s*+=(?:{_STRING}|[^";])*+;)*+\s*+', re.DOTALL)


def _statements(text: str) -> Iterator[Block]:
    """The blocks of a plain network, or those inside its only class."""
    outermost = list(blocks(text, "Hugin", _COMMENT, _STRING))
    if sum(bool(re.match(r"net$|class\s", block.header)) for block in outermost) > 1:
        raise ReadError(SEVERAL_GRAPHS)
    for block in outermost:
        if not re.match(r"class\s", block.header):
            yield block
            continue
        for inner in blocks(text, "Hugin", _COMMENT, _STRING, block):
            attributes = _CLASS_ATTRIBUTES.match(inner.header)
            if header := inner.header[attributes.end() if attributes else 0 :]:
                yield inner._replace(header=header)


def read(text: str, options: Options) -> Graph:
    if re.search(r"(?m)^net \w++\s*+\{", text):
        raise ReadError("this is GeNIe's old DSL format, which is not read; save it as .xdsl")
    network = Network()
    for header, start, _ in _statements(text):
        if node := _NODE.fullmatch(header):
            network.variables.append(node[2])
            if node[1] in ("decision", "utility"):
                network.not_random.append(node[2])
        elif potential := _POTENTIAL.fullmatch(header):
            network.add_family(potential[1], re.findall(_NAME, potential[2] or ""))
        elif header.startswith("instance"):
            raise error_at(text, start, "this is an instance of another class; save a flat network")
        elif header.startswith("temporal"):
            raise ReadError(TIME_SERIES)
        elif header != "net":
            raise error_at(text, start, "expected `node name` or `potential ( child | parents )`")
    return network.graph()
