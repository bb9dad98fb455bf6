"""Graphs as they arrive in JSON. Text is always the graph itself, and never the name of a file."""

import json
from typing import Any

from posetdist.api.reading.background import NO_BACKGROUND, Background
from posetdist.api.reading.options import Reading, adjusted
from posetdist.api.reading.sources import blaming, looks_like_file_name
from posetdist.errors import ReadError
from posetdist.formats import decoding
from posetdist.formats.builder import Options
from posetdist.formats.languages import native
from posetdist.formats.reading import format_name, from_text
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import past_and_present
from posetdist.graphs.text import name_list, quote
from posetdist.spelling import audience

_LONGEST_PATH = 4096  # characters


def _as_series(value: object, options: Options) -> Graph | None:
    from posetdist.formats.series import sources  # slow to load, and most graphs come as text

    return sources.from_object(value, options)


def _statement(edge: Any) -> str:
    if isinstance(edge, str):
        return edge
    if isinstance(edge, list) and len(edge) == 2 and all(type(end) in (str, int) for end in edge):
        return " -> ".join(quote(str(end)) for end in edge)
    raise ReadError('an edge is text such as "x -> y", or a pair of names')


def is_file_name(value: object, vertices: object) -> bool:
    """Whether a whole graph is just the name of a file, and not that of a listed vertex."""
    if isinstance(value, list) and len(value) == 1:
        [value] = value
    if not isinstance(value, str) or len(value) > _LONGEST_PATH:
        return False
    return looks_like_file_name(value) and not (isinstance(vertices, list) and value in vertices)


def _refusing_a_file_name(value: object) -> ReadError:
    remedy = {
        "service": "the service opens no files; send the file's text in its place",
        "command": "a line holds the graphs themselves; put the file's text in its place, or give "
        "the files as arguments, with --truth or --all-pairs",
        "python": "a line or a dict holds the graphs themselves; put the file's text in its place, "
        "or give the pair of files as a tuple (a, b)",
    }[audience()]
    return ReadError(
        f"{json.dumps(value, ensure_ascii=False)} looks like the name of a file, but {remedy}. "
        'If it is a vertex, list it under "vertices"'
    )


def graph_from(
    value: Any, label: str, vertices: Any, reading: Reading, background: Background = NO_BACKGROUND
) -> Graph:
    """From graph text in any format, or a list of edges. `vertices` may omit latent ones."""
    with blaming(label):
        if vertices is not None and not (
            isinstance(vertices, list) and all(type(name) in (str, int) for name in vertices)
        ):
            raise ReadError('"vertices" must be a list of names')
        if is_file_name(value, vertices):
            raise _refusing_a_file_name(value)
        options = Options(format_name(reading.format), reading.threshold, reading.lagged)
        if isinstance(value, list | dict) and (found := _as_series(value, options)):
            graph = found
        elif isinstance(value, list) or (value == "" and vertices):
            graph = native.read("\n".join(map(_statement, value)), options)
        elif isinstance(value, str):
            graph = from_text(
                decoding.tidy(value), reading.format, reading.threshold, reading.lagged
            )
        else:
            raise ReadError("it is missing; give graph text, or a list of edges")
        if not (graph.vertices or vertices):
            raise ReadError('it has no vertices; list them under "vertices"')
        graph = adjusted(graph, reading)
        if vertices is None:
            return graph
        latent = set(graph._origin.latent).union(*background.latent)
        names = Graph([*vertices, *(v for v in graph.vertices if v in latent)]).vertices
        if graph._origin.lagged:  # it is enough to list the variables
            names = tuple(dict.fromkeys([*names, *past_and_present(graph.vertices)[0]]))
        if stray := set(graph.vertices).difference(names):
            raise ReadError(f'{name_list(sorted(stray))} is not among "vertices"; add it there')
        return graph._listing(names)
