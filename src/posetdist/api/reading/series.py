"""A time series brings its own two tiers: the past, with no edges inside it, and the present."""

import json
from collections.abc import Iterable
from operator import attrgetter

from posetdist.api.reading.roles import legend
from posetdist.errors import UsageError, VertexMismatchError
from posetdist.formats.series.folding import folded
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import as_series, past_and_present
from posetdist.graphs.text import quote
from posetdist.spelling import option

_IS_SERIES = attrgetter("_origin.lagged")


def any_series(graphs: Iterable[Graph]) -> bool:
    return any(map(_IS_SERIES, graphs))


def like(given: Graph, result: Graph) -> Graph:
    """A result is a time series if the graph that it was made from is one."""
    return as_series(result) if given._origin.lagged else result


def conflict_words(graph: Graph) -> str | None:
    if not (graph._origin.lagged and graph.bidirected):
        return None
    u, v = map(quote, min(graph.bidirected))
    return f"it has a conflict of orientations between {u} and {v}"


def require_class(kind: GraphClass) -> None:
    if not (kind.takes_tiers or kind.name in ("mpdag", "polytree-mpdag", "dag")):
        raise UsageError(
            f"class {kind.name} has no place for the order in time of a time series; "
            f"use {option('graph_class', 'cpdag', 'mpdag', 'dag')}"
        )


def beside_a_series(graph: Graph, label: str, variables: set[str]) -> Graph:
    """Vertices are matched by name, so its x:1 can only be the lagged x of the other graph."""
    if graph._origin.lagged:
        return graph
    past, _ = past_and_present(graph.vertices)
    if not past or not variables.issuperset(v.rpartition(":")[0] for v in past):
        raise VertexMismatchError(
            f"{label} is compared with a time series, but was not read as one; if it is one, "
            f"give {option('lagged', True)}{legend()}"
        )
    from posetdist.api.reading.sources import blaming  # `certify` needs no reader

    with blaming(label):
        return folded(graph, own_names=True)


def alike(graphs: dict[str, Graph], kind: GraphClass) -> dict[str, Graph]:
    """By their labels. If one is a time series, all must be."""
    if not any_series(graphs.values()):
        return graphs
    require_class(kind)
    present = {v for graph in graphs.values() if graph._origin.lagged for v in graph.vertices}
    return {label: beside_a_series(graph, label, present) for label, graph in graphs.items()}


def as_knowledge(vertices: Iterable[str]) -> str:
    """The two tiers, as a `Background` holds knowledge."""
    return json.dumps({"tiers": past_and_present(sorted(vertices)), "forbidden_within": [0]})
