"""A stationary time series as a graph: its links into the present.

The variable x is the vertex `x` in the present, and `x:2` two steps earlier. Only a graph whose
origin says `lagged` is a time series, since any other may have such names by chance.
"""

import re
from collections.abc import Iterable, Mapping

from posetdist.graphs.graph import Graph

_LAGGED = re.compile(r"(?sa)(.+):([1-9]\d{0,8})")


def at_lag(variable: str, lag: int) -> str:
    return f"{variable}:{lag}" if lag else variable


def split(vertex: str) -> tuple[str, int]:
    """The variable and the lag."""
    found = _LAGGED.fullmatch(vertex)
    return (found[1], int(found[2])) if found else (vertex, 0)


def variables(graph: Graph) -> tuple[str, ...]:
    """What users name and count: the present of a time series, or else all the vertices."""
    if not graph._origin.lagged:
        return graph.vertices
    return tuple(dict.fromkeys(split(vertex)[0] for vertex in graph.vertices))


def past_and_present(vertices: Iterable[str]) -> tuple[list[str], list[str]]:
    tiers: tuple[list[str], list[str]] = [], []
    for vertex in vertices:
        tiers[split(vertex)[1] == 0].append(vertex)
    return tiers


def at_every_lag(graph: Graph, names: Mapping[str, str]) -> dict[str, str]:
    """New names for the vertices, from new names for the variables."""
    parts = ((vertex, *split(vertex)) for vertex in graph.vertices)
    return {vertex: at_lag(names[variable], lag) for vertex, variable, lag in parts}


def as_series(graph: Graph) -> Graph:
    """For a graph that is known to consist of links into the present."""
    return graph._from(graph._origin._replace(lagged=True))
