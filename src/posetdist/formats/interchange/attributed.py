"""What the interchange formats share: listed nodes, and edges that carry attributes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from posetdist.errors import LimitError, ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import Builder, Options
from posetdist.formats.declared import says_latent
from posetdist.formats.tables import marks
from posetdist.formats.tables.columns import cell_text, columns_of
from posetdist.formats.tables.edge_data import EdgeData, Link
from posetdist.formats.tables.headings import vocabulary
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list, quote

MAX_CHARACTERS = 100_000_000
Attributes = Mapping[str, Any]

_DECORATION = vocabulary(
    "id x y z pos position size width height color colour fillcolor r g b shape style graphics "
    "labelgraphics suid selected shared_name node_default edge_default hierarchic"
) | {"shared name"}


class Edge(NamedTuple):
    source: str
    target: str
    mark: str  # unless the attributes say otherwise
    attributes: Attributes


def check_length(format: str, text: str) -> None:
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"{format} is read up to {MAX_CHARACTERS:,} characters; use an edge list")


def several_graphs(count: int) -> ReadError:
    return ReadError(f"the file holds {count:,} graphs; save each in a file of its own")


class Network:
    """Nodes by their ids, and edges between the ids."""

    def __init__(self, *, keeps_zero_weights: bool = False) -> None:
        """A graph's edge is there whatever its weight. A dict of weights is more like a matrix."""
        self._keeps_zero_weights = keeps_zero_weights
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[Edge] = []
        self.assumptions: list[str] = []
        self.unread: list[str] = []  # attributes and sections of the graph as a whole
        self.latent: list[str] = []
        self.keeps_order = True  # whether an undirected edge remembers which end came first

    def add_node(self, key: str, attributes: Attributes) -> None:
        if key in self.nodes:
            raise ReadError(f"two vertices are named {quote(key)}; rename one of them")
        self.nodes[key] = attributes

    def drawn_mark(self, at_source: bool, at_target: bool) -> str:
        """The mark of an edge of yEd, which calls every graph directed whatever it draws."""
        mark = endpoints.between(">" if at_source else "-", ">" if at_target else "-")
        if mark != "->":
            self.assumptions.append("was read by the arrowheads that yEd draws")
        return mark

    def graph(self, options: Options, naming: Sequence[str] = ()) -> Graph:
        """The vertices are named by the first of `naming` that all nodes have, or by their ids."""
        key = next(
            (k for k in naming if all(cell_text(a.get(k)) for a in self.nodes.values())),
            None,
        )
        names = {n: cell_text(a[key]) if key else n for n, a in self.nodes.items()}
        builder = Builder(names.values())
        for note in dict.fromkeys(self.assumptions):
            builder.assume(note)
        self._note_attributes(names, builder)
        for end in (end for edge in self.edges for end in edge[:2] if end not in names):
            raise ReadError(f"an edge names the node {quote(end)}, which is not listed; add it")
        links = [Link(names[u], names[v], mark) for u, v, mark, _ in self.edges]
        columns = columns_of([edge.attributes for edge in self.edges])
        data = EdgeData(
            builder, links, columns, options, keeps_zero_weights=self._keeps_zero_weights
        )
        data.add_to_graph()
        for link, mark in zip(links, data.marks, strict=True):
            if link.mark == "--" and mark not in marks.SYMMETRIC:
                if not self.keeps_order:
                    raise link.error(
                        f"an undirected networkx graph does not keep the order of the ends that "
                        f"{mark} needs; use a DiGraph"
                    )
                builder.assume("is declared undirected, but its arrows were read source → target")
                break
        return builder.graph(lists_vertices=True)

    def _note_attributes(self, names: dict[str, str], builder: Builder) -> None:
        unread: dict[str, None] = {}
        for node, attributes in self.nodes.items():
            for key, value in attributes.items():
                text = cell_text(value)
                if said := says_latent(key, text):
                    builder.latent.append(names[node])
                elif said is None and text and text != names[node]:
                    unread[key] = None
        builder.latent += self.latent
        for owner, keys in (("node", _telling(unread)), ("graph", _telling(self.unread))):
            if keys:
                builder.notes.append(f"has {owner} attributes that are ignored: {name_list(keys)}")


def _telling(keys: Iterable[str]) -> list[str]:
    return [key for key in dict.fromkeys(keys) if key and key.lower() not in _DECORATION]
