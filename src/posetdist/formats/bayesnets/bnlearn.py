"""bnlearn's model strings, such as `[A][B|A][C|A:B]`, alone or as R prints a whole network."""

import re

from posetdist.errors import ReadError
from posetdist.formats.bayesnets.network import SEVERAL_GRAPHS, Network
from posetdist.formats.builder import Options
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import error_at, quote

_OPENING = re.compile(
    r"""(?:\s++|\#[^\n]*+)*+
    (?:\[1\]\s*+(?=")|(?:[\w.]++\s*+(?:<-|=)\s*+)?(?:bnlearn::)?model2network\(\s*+)?["']?""",
    re.VERBOSE,
)
_CLOSING = re.compile(r"""\s*+["']?\s*+\)?(?:\s++|#[^\n]*+)*+""")
_FAMILY = re.compile(r"\s*+\[([^\[\]|]++)(?:\|([^\[\]|]++))?\]")
_MODEL = re.compile(r"(?m)^[ \t]*+model:")
_COUNT = re.compile(r"(?m)^[ \t]*+(nodes|arcs):[ \t]*+(\d{1,9})\b")
_KNITTED = re.compile(r"(?m)^(?:##|#>)")


def _families(text: str, position: int) -> tuple[Network, int]:
    network = Network()
    while family := _FAMILY.match(text, position):
        child = family[1].strip()
        parents = [name.strip() for name in family[2].split(":")] if family[2] else []
        if any("\n" in name for name in (child, *parents)):
            raise error_at(text, family.start(1), "a name is broken over two lines; join them")
        network.variables.append(child)
        network.add_family(child, parents)
        position = family.end()
    for name, parents in network.parents.items():
        _, *rest = re.split(r"[,;:\t]", name)
        if rest and not parents and all(part.strip() in network.parents for part in rest):
            raise ReadError(
                f"{quote(name[:60])} looks like a child and its parents; "
                "write [child|parent:parent]"
            )
    return network, position


def _read_printed(text: str) -> Graph:
    first, *others = _MODEL.finditer(text)
    if others:
        raise ReadError(SEVERAL_GRAPHS)
    network, end = _families(text, first.end())
    if network.variables in (["partially directed graph"], ["undirected graph"]):
        raise ReadError(
            "R prints no edges for a network that has undirected ones; "
            'save it with write.csv(amat(network), "graph.csv")'
        )
    if not re.match(r"\s*+(?:nodes:|\Z)", text[end:]):
        raise error_at(text, end, "expected [child] or [child|parent:parent]")
    found = {"nodes": len(network.variables), "arcs": sum(map(len, network.parents.values()))}
    for what, count in _COUNT.findall(text, end):
        if int(count) != found[what]:
            raise ReadError(
                f"the summary counts {count} {what} and the model has {found[what]}; copy all of it"
            )
    if re.search(r"\]\s*+\[", text[: first.start()] + text[end:]):
        raise ReadError(SEVERAL_GRAPHS)
    return network.graph()


def read(text: str, options: Options) -> Graph:
    if _MODEL.search(unknitted := _KNITTED.sub("  ", text)):
        return _read_printed(unknitted)
    opening = _OPENING.match(text)
    network, end = _families(text, opening.end() if opening else 0)
    if not _CLOSING.fullmatch(text, end):
        if re.search(r"""["']\[""", text[end:]):
            raise ReadError(SEVERAL_GRAPHS)
        raise error_at(text, end, "expected [child] or [child|parent:parent]")
    if len(network.variables) == 1 and re.search(r"""[,"']|->""", network.variables[0]):
        raise ReadError("this is a list, not a model string such as [A][B|A]; name another format")
    return network.graph()
