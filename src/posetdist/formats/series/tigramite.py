"""tigramite's graph array, its results, and its links of a model."""

import json
import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from posetdist.errors import LimitError, ReadError, UsageError
from posetdist.formats.builder import Options
from posetdist.formats.object_types import lagged_parent
from posetdist.formats.series.folding import CONFLICT, hidden_causes
from posetdist.formats.series.links import Window
from posetdist.formats.tables.cells import csv_text, shield
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import at_lag, split, variables
from posetdist.spelling import option

_MARKS = {"-->": "->", "<--": "<-", "o-o": "o-o", "---": "--", CONFLICT: "--"}
_OPPOSITE = {"-->": "<--", "<--": "-->"}
_OF_LPCMCI = {"graph", "p_matrix", "val_matrix"}  # the other methods return more than these
_MOST_CELLS = 50_000_000


def _refusal(cell: str, place: str) -> ReadError:
    if len(cell) == 3 and cell[0] in "<ox-" and cell[1] in "-!LR" and cell[2] in ">ox-":
        return hidden_causes(f"the cell {place} holds {cell}")
    return ReadError(
        f"the cell {place} holds {cell[:20]!r}, which is no link; "
        f"write -->, <--, o-o, {CONFLICT} or nothing there"
    )


def from_marks(array: Any, names: Sequence[object] | None = None) -> Graph:
    """The cell [i, j, k] is the link from i at lag k to j."""
    if array.ndim != 3 or array.shape[0] != array.shape[1] or not array.size:
        raise ReadError(
            f"tigramite's graph has shape (N, N, lags + 1), and this has shape {array.shape}; "
            "give one stationary graph"
        )
    window = Window(len(array), array.shape[2] - 1, names)
    places = (array != "").nonzero()
    window.builder.reserve(len(places[0]) // 2)
    cells = zip(*(axis.tolist() for axis in places), array[places].tolist(), strict=True)
    for i, j, lag, cell in cells:
        if cell not in _MARKS:
            raise _refusal(cell, f"[{i}, {j}, {lag}]")
        back = "" if lag or i == j else str(array[j, i, 0])
        if back in _MARKS and back != _OPPOSITE.get(cell, cell):
            raise ReadError(
                f"the cells [{i}, {j}, 0] and [{j}, {i}, 0] hold {cell} and {back}, which are "
                f"different links; write {_OPPOSITE.get(cell, cell)} opposite {cell}"
            )
        if i < j or not back:
            window.add(i, lag, _MARKS[cell], j)
            if cell == CONFLICT:
                window.builder.conflicts.append((at_lag(window.names[i], lag), window.names[j]))
    return window.graph()


def require_no_lpcmci(results: Mapping[Any, Any]) -> None:
    """Its graph may have only marks that PCMCI+ has too, where o-o means something else."""
    if results.keys() == _OF_LPCMCI:
        error = hidden_causes("these results have only a graph, a p_matrix and a val_matrix")
        raise ReadError(f'{error}. If they are from another method, give their "graph" alone')


def from_links(source: Mapping[Any, Any], options: Options) -> Graph:
    size = len(source)
    if set(map(str, source)) != set(map(str, range(size))):
        raise ReadError(f"the links need a list for each variable from 0 to {size - 1}; add them")
    links, weighted = [], False
    for effect, entries in source.items():
        for entry in entries:
            cause, lag = lagged_parent(entry) or (-1, 0)
            if lag < 0 or not 0 <= cause < size:
                raise ReadError(
                    f"variable {effect} has the parent ({cause}, {-lag}); give a variable from 0 "
                    f"to {size - 1}, and a lag of 0 or less"
                )
            weight = entry[1] if len(entry) > 1 and isinstance(entry[0], list | tuple) else None
            if isinstance(weight, Real):
                if math.isnan(weight):
                    raise ReadError(f"a link into variable {effect} has NaN; give its coefficient")
                weighted = True
                if abs(float(weight)) <= (options.threshold or 0):
                    continue
            links.append((cause, lag, int(effect)))
    window = Window(size, max((lag for _, lag, _ in links), default=0))
    window.builder.weighted = weighted
    for cause, lag, effect in links:
        window.add(cause, lag, "->", effect)
    return window.graph()


def _links(graph: Graph, format: str) -> list[tuple[str, int, str, str]]:
    if not graph._origin.lagged:
        raise UsageError(
            f"the {format} format is for time series; if this is one, read it with "
            f"{option('lagged', True)}"
        )
    return [(*split(u), mark, v) for u, mark, v in graph._marked_edges()]


def to_lists(graph: Graph) -> list[list[list[str]]]:
    links = _links(graph, "tigramite")
    place = {name: i for i, name in enumerate(variables(graph))}
    depth = 1 + max((split(vertex)[1] for vertex in graph.vertices), default=0)
    if len(place) ** 2 * depth > _MOST_CELLS:
        raise LimitError(
            f"the array would have over {_MOST_CELLS:,} cells; use the lag-table format"
        )
    cells = [[[""] * depth for _ in place] for _ in place]
    for cause, lag, mark, effect in links:
        i, j = place[cause], place[effect]
        cell = cells[i][j][lag] = {"->": "-->", "--": "o-o", "<->": CONFLICT}[mark]
        if not lag:
            cells[j][i][0] = _OPPOSITE.get(cell, cell)
    return cells


def write(graph: Graph, format: str) -> str:
    rows = ",\n  ".join(map(json.dumps, to_lists(graph)))
    names = json.dumps(variables(graph), ensure_ascii=False)
    return f'{{"var_names": {names},\n "graph": [\n  {rows}]}}\n'


def write_table(graph: Graph, format: str) -> str:
    """A variable with no link has a row to itself."""
    links = _links(graph, format)
    linked = {name for cause, _, _, effect in links for name in (cause, effect)}
    # Words, as a spreadsheet takes --> for a formula.
    words = {"->": "directed", "--": "undirected", "<->": CONFLICT}
    rows = [(shield(x), shield(y), lag, words[mark]) for x, lag, mark, y in links]
    lone = [(shield(x), "", "", "") for x in variables(graph) if x not in linked]
    return csv_text([("from", "to", "lag", "type"), *rows, *lone])
