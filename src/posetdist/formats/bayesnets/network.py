"""What the files of Bayesian networks share: variables, and the parents of each.

Decision and utility nodes are read as vertices, and a variable with no distribution has no parents.
Both get a warning.
"""

from collections.abc import Iterable

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.formats.declared import Declared
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import name_list, quote

SEVERAL_GRAPHS = "the file holds several graphs; give one"
TIME_SERIES = (
    "this is a dynamic network, whose arcs cross time as in a time series; "
    "unroll it and save the result"
)


class Network:
    def __init__(self) -> None:
        self.variables: list[str] = []
        self.parents: dict[str, list[str]] = {}
        self.not_random: list[str] = []  # decisions and utilities
        self.ignored: set[str] = set()

    def add_family(self, child: str, parents: Iterable[str]) -> None:
        if child in self.parents:
            raise ReadError(
                f"{quote(child[:60])} is defined twice; define each variable once, "
                "and give several graphs in separate files"
            )
        self.parents[child] = list(parents)

    def graph(self) -> Graph:
        if not self.variables:
            raise ReadError("the network has no variables; give at least one")
        builder = Builder(self.variables)
        known = Declared(self.variables)
        for child, parents in self.parents.items():
            for name in (child, *parents):
                if name not in known:
                    role = "variable" if name == child else "parent"
                    raise ReadError(
                        f"the {role} {quote(name[:60] or '?')} has no entry of its own; add one"
                    )
            for parent in parents:
                builder.add(parent, "->", child)
        if self.not_random:
            builder.assume(
                "is an influence diagram, whose decision and utility nodes are read as vertices: "
                + name_list(self.not_random)
            )
        defined = Declared([*self.parents, *self.not_random])
        if bare := [name for name in self.variables if name not in defined]:
            builder.assume(f"has no distribution for {name_list(bare)}, read as having no parents")
        if self.ignored:
            builder.notes.append(f"has parts that are ignored: {name_list(sorted(self.ignored))}")
        return builder.graph(lists_vertices=True)
