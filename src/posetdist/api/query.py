"""`Query`: the one value that carries the options of a call."""

from collections.abc import Mapping
from typing import Any

from posetdist.api.reading.background import Background
from posetdist.api.reading.options import Reading, require_renamed
from posetdist.api.reading.sources import graph_of, load
from posetdist.choices import DEFAULT_CLASS, MEGABYTES, Engine
from posetdist.errors import UsageError
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import DECLARATIONS, Declaration, Measure
from posetdist.graphs.graph import Graph
from posetdist.solver.clock import Clock
from posetdist.spelling import audience, option


def measure_of(kind: Declaration, asked: Measure | None) -> Measure:
    """The measure that was asked for, or else the class's default."""
    if asked is None:
        return kind.measures[0]
    if asked not in kind.measures:
        having = [other for other in DECLARATIONS.values() if asked in other.measures]
        titles = " and ".join(f"{other.title}s" for other in having)
        raise UsageError(
            f"the {asked} distance is for {titles} only, so class {kind.name} has none; "
            f"use {option('graph_class', having[0].name)}, or {option('measure', kind.measures[0])}"
        )
    return asked


def require_one_standard_input(*sources: object) -> None:
    if [source for source in sources if isinstance(source, str)].count("-") > 1:
        raise UsageError("standard input holds one graph only; give the other as a file or as text")


class Query:
    """Checked options, and what follows from them. It serves any number of graphs.

    A `background` takes the place of the one in the options.
    """

    def __init__(self, options: Mapping[str, Any], background: Background | None = None) -> None:
        self.options = options
        self.kind = class_named(options.get("graph_class", DEFAULT_CLASS))
        self.measure = measure_of(self.kind, options.get("measure"))
        self.engine: Engine = options.get("engine", "auto")
        self.background = (background or Background.in_options(options)).under(self.kind)
        self.reading = Reading.in_options(options).repairing(options.get("repair", False))

    def reading_of(self, side: str) -> Reading:
        """For the graph "a" or "b" of a pair."""
        return self.reading.overridden(self.options.get(f"reading_{side}"))

    def clock(self, default_seconds: float | None = None) -> Clock:
        """It starts now."""
        seconds = self.options.get("time_limit")
        return Clock(
            default_seconds if seconds is None else seconds,
            self.options.get("progress"),
            self.options.get("memory_limit", MEGABYTES),
        )

    def read_one(self, source: object) -> Graph:
        reading = self.reading_of("a") if self.options.get("reading_a") else self.reading
        if audience() == "command":  # its errors name the file, and there is no other graph
            graph = graph_of(source, reading)
        else:
            graph = load(source, "the graph", reading)
        require_renamed([graph], reading.shared_rename)
        return graph

    def read_pair(self, a: object, b: object) -> tuple[Graph, Graph]:
        require_one_standard_input(a, b)
        first, second = self.reading_of("a"), self.reading_of("b")
        graphs = load(a, "graph A", first), load(b, "graph B", second)
        require_renamed(graphs, first.shared_rename)
        return graphs
