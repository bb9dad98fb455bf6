"""Styles edges by how they change, and gives the panels of a series one set of places."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from posetdist.errors import LimitError
from posetdist.graphs.edges import ENDS
from posetdist.graphs.graph import Graph, edges_by_pair
from posetdist.graphs.marks import Pair, adjacency, pair
from posetdist.graphs.reachability import reachable
from posetdist.graphs.traversal import strong_components
from posetdist.pictures import lags, layers
from posetdist.pictures import layout as layouts
from posetdist.pictures.figure import (
    FADED,
    LETTER,
    LINE,
    PADDING,
    PLAIN,
    TURNED,
    Panel,
    Scene,
    Stroke,
    Style,
    routed,
)
from posetdist.spelling import audience, option
from posetdist.work import spend

MAX_VERTICES = 2000
MAX_EDGES = 20_000
_MOST_LATER_ARCS = 300
_CLEARANCE = 5.0  # points
_NARROWEST = 140.0  # of a panel with a sentence above it
Styled = tuple[str, str, str, Style]


def plain(graph: Graph) -> list[Styled]:
    return [(*edge, PLAIN) for edge in graph._marked_edges()]


def against(graph: Graph, other: Graph, own: Style, of_pags: bool) -> list[Styled]:
    """The graph's edges, styled by what the other graph has there."""
    spend(0)
    theirs, found = edges_by_pair(other), list[Styled]()
    for ends, edges in edges_by_pair(graph).items():
        for edge in edges:
            there = theirs.get(ends, [])
            if not of_pags:  # in an ADMG, a bidirected edge is an edge of its own
                there = [e for e in there if (e[1] == "<->") == (edge[1] == "<->")]
            found.append((*edge, FADED if edge in there else TURNED if there else own))
    return found


def _order(n: int, series: list[list[Stroke]], pairs: list[Pair]) -> list[int]:
    """Causes first: those of the first panel, then those of the rest that close no cycle."""
    arcs = [[(s.u, s.v) for s in strokes if s.mark in ("->", "o->")] for strokes in series]
    children: list[set[int]] = [set() for _ in range(n)]
    for u, v in arcs[0]:
        children[u].add(v)
    degree = Counter(v for ends in pairs for v in ends)
    later = dict.fromkeys(arc for some in arcs[1:] for arc in some)
    # Where no arc decides, the busier end goes above.
    later |= dict.fromkeys((u, v) if degree[u] >= degree[v] else (v, u) for u, v in pairs)
    open_arcs = [(u, v) for u, v in later if v not in children[u] and u not in children[v]]
    for u, v in open_arcs[:_MOST_LATER_ARCS]:
        if u not in reachable([v], children.__getitem__):
            children[u].add(v)
    heads = adjacency(n, ((u, v) for u in range(n) for v in children[u]))
    return [v for part in strong_components(heads) for v in part]


def _end_widths(series: list[list[Stroke]]) -> dict[layouts.End, float]:
    """The room that each end of an edge needs, for its widest mark in any panel."""
    widths: dict[layouts.End, float] = {}
    for strokes in series:
        for u, mark, v, style in strokes:
            for end, kind in zip(((u, v), (v, u)), ENDS[mark], strict=True):
                width = 4 + style.width if kind == "tail" else 9.5 + 1.5 * style.width
                widths[end] = max(width, widths.get(end, 0))
    return widths


def _marks_meet(series: list[list[Stroke]], layout: layouts.Layout) -> bool:
    """A tail under another edge's head makes -> read as <->."""
    for strokes in series:
        tips: dict[int, list[tuple[layouts.Point, str]]] = {}
        for (u, mark, v, _), route in routed(strokes, layout):
            if route:
                tips.setdefault(u, []).append((route[0], ENDS[mark][0]))
                tips.setdefault(v, []).append((route[-1], ENDS[mark][1]))
        for ends in tips.values():
            spend(0)
            for (p, one), (q, other) in combinations(ends, 2):
                if {one, other} != {"tail"} and math.dist(p, q) < _CLEARANCE:
                    return True
    return False


def _layout(
    names: Sequence[str],
    series: list[list[Stroke]],
    positions: layouts.Positions | None,
    notes: list[str],
    room: float,
) -> layouts.Layout:
    lanes = Counter[Pair]()
    for strokes in series:
        lanes |= Counter(pair(s.u, s.v) for s in strokes)
    if len(names) > MAX_VERTICES or len(lanes) > MAX_EDGES:
        to_dot = option("to", "dot")
        convert = f"convert({to_dot})" if audience() == "python" else f"convert {to_dot}"
        raise LimitError(
            f"a picture holds {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges at most; "
            f"use {convert}, and Graphviz"
        )
    pairs = sorted(lanes.elements())
    if positions is not None:
        layout = layouts.pinned(names, pairs, positions)
        if _marks_meet(series, layout):
            notes.append("at these positions some marks overlap; move those vertices out of line")
        return layout
    widths = _end_widths(series)
    if lags.is_series(names, pairs):
        return lags.in_columns(names, pairs, widths)
    order = _order(len(names), series, pairs)
    place = {v: i for i, v in enumerate(order)}
    edges = [(u, v) if place[u] < place[v] else (v, u) for u, v in pairs]
    if found := layers.in_rows(names, order, edges, widths, room):
        return found
    notes.append(
        "there are too many edges to draw in layers, "
        "so causes may lie below effects and marks may overlap"
    )
    return layouts.scattered(names, edges)


def panels(
    names: Sequence[str],
    series: Sequence[tuple[str, list[Styled]]],
    positions: layouts.Positions | None,
    notes: list[str],
    greyed: Sequence[str] = (),
    room: float = layouts.PAGE,
    narrowest: float = _NARROWEST,
) -> tuple[Scene, list[Panel]]:
    """A panel for each title, with all its edges among these vertices. It aims to fit `room`."""
    every = [*names, *greyed]
    place, own = {name: i for i, name in enumerate(every)}, len(names)
    strokes = [
        [
            Stroke(place[u], mark, place[v], style)
            for u, mark, v, style in sorted(edges, key=lambda edge: (edge[3].width, edge[:3]))
            if u in place and v in place
        ]
        for _, edges in series
    ]
    layout = _layout(every, strokes, positions, notes, room)
    longest = max(len(title) for title, _ in series) * 12 * LETTER
    width = max(layout.width, min(longest + 1, narrowest)) + 2 * PADDING
    zoom = layouts.zoom(width)
    letters = int(width / (12 * zoom * LETTER))
    titles = [textwrap.wrap(title, letters, max_lines=4, placeholder=" …") for title, _ in series]
    size = width, layout.height + 2 * PADDING + LINE * zoom * max(map(len, titles))
    scene = Scene(every, layout, size, frozenset(range(own, len(every))))
    return scene, [
        Panel("\n".join(lines), some, scene=scene)
        for lines, some in zip(titles, strokes, strict=True)
    ]
