"""The kinds of picture: one graph, two compared, a path, and a part of a Hasse diagram."""

import math
import textwrap
from collections.abc import Sequence

from posetdist.errors import LimitError
from posetdist.graphs.graph import Graph, edges_by_pair, has_circles
from posetdist.pictures import layout as layouts
from posetdist.pictures.figure import FADED, GONE, NEW, PLAIN, TURNED, Figure, Panel, Stroke, Style
from posetdist.pictures.layout import Layout
from posetdist.spelling import audience, option

MAX_VERTICES = 2000
MAX_EDGES = 20_000
_WHOLE_PATH_VERTICES = 15
_STRIP_WIDTH = 1200
PADDING, LINE = 10.0, 13.0


class _Stage:
    """Fixed places for some vertices, on which several graphs are drawn."""

    def __init__(self, names: Sequence[str], graphs: Sequence[Graph]) -> None:
        self._of_pags = any(map(has_circles, graphs))
        self.names, self._place = names, {name: i for i, name in enumerate(names)}
        pairs = {(s.u, s.v) for graph in graphs for s in self.strokes(graph._marked_edges(), PLAIN)}
        if len(names) > MAX_VERTICES or len(pairs) > MAX_EDGES:
            to_dot = option("to", "dot")
            convert = f"convert({to_dot})" if audience() == "python" else f"convert {to_dot}"
            raise LimitError(
                f"a picture holds {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges at most; "
                f"use {convert}, and Graphviz"
            )
        first = self.strokes(graphs[0]._marked_edges(), PLAIN)
        arcs = [(s.u, s.v) for s in first if s.mark in ("->", "o->")]
        self.layout = layouts.layout(names, arcs, sorted(pairs))

    def strokes(self, edges: list[tuple[str, str, str]], style: Style) -> list[Stroke]:
        place = self._place
        return [
            Stroke(place[u], m, place[v], style) for u, m, v in edges if u in place and v in place
        ]

    def against(self, graph: Graph, other: Graph, own: Style) -> list[Stroke]:
        """The graph's edges, styled by what the other graph has there."""
        theirs, strokes = edges_by_pair(other), []
        for ends, edges in edges_by_pair(graph).items():
            for edge in edges:
                there = theirs.get(ends, [])
                if not self._of_pags:  # in an ADMG, a bidirected edge is an edge of its own
                    there = [e for e in there if (e[1] == "<->") == (edge[1] == "<->")]
                strokes += self.strokes(
                    [edge], FADED if edge in there else TURNED if there else own
                )
        return sorted(strokes, key=lambda stroke: stroke.style.width)

    def grid(self, title: str, panels: list[Panel]) -> Figure:
        width = max(self.layout.width + 2 * PADDING, 170 if len(panels) > 1 else 0)
        columns = max(2, int(_STRIP_WIDTH // width), math.isqrt(len(panels)))
        columns = math.ceil(len(panels) / math.ceil(len(panels) / columns))
        wrapped = [
            textwrap.wrap(p.title, int(width / 6.6), max_lines=3, placeholder=" …") for p in panels
        ]
        height = self.layout.height + 2 * PADDING + LINE * max(map(len, wrapped))
        placed = [
            panel._replace(
                title="\n".join(lines), x=i % columns * (width + 8), y=i // columns * (height + 8)
            )
            for i, (panel, lines) in enumerate(zip(panels, wrapped, strict=True))
        ]
        return Figure(title, self.names, self.layout, placed, (width, height))


def one_graph(graph: Graph) -> Figure:
    stage = _Stage(sorted(graph.vertices), [graph])
    return stage.grid("", [Panel("", stage.strokes(graph._marked_edges(), PLAIN))])


def two_graphs(a: Graph, b: Graph, title: str) -> Figure:
    stage = _Stage(sorted({*a.vertices, *b.vertices}), [a, b])
    panels = [Panel("A", stage.against(a, b, GONE)), Panel("B", stage.against(b, a, NEW))]
    figure = stage.grid(title, panels)
    figure.legend = [
        (GONE, "only in A"),
        (NEW, "only in B"),
        (TURNED, "oriented differently"),
        (FADED, "in both"),
    ]
    return figure


def path(graphs: Sequence[Graph], captions: Sequence[str], title: str) -> Figure:
    names = sorted(graphs[0].vertices)
    edges = [set(graph._marked_edges()) for graph in graphs]
    touched = {end for u, _, v in set.union(*edges) - set.intersection(*edges) for end in (u, v)}
    if len(names) > _WHOLE_PATH_VERTICES and 0 < len(touched) < len(names):
        title += f"; the {len(touched)} of {len(names)} vertices that the steps shown touch"
        names = sorted(touched)
    stage = _Stage(names, graphs)
    panels = [Panel(captions[0], stage.strokes(graphs[0]._marked_edges(), PLAIN))]
    for old, new, caption in zip(graphs, graphs[1:], captions[1:], strict=False):
        removed = [stroke for stroke in stage.against(old, new, GONE) if stroke.style == GONE]
        panels.append(Panel(caption, stage.against(new, old, NEW) + removed))
    figure = stage.grid(title, panels)
    figure.legend = [
        (NEW, "added"),
        (GONE, "removed"),
        (TURNED, "reoriented"),
        (FADED, "unchanged"),
    ]
    return figure


def _stacked(
    panels: list[Panel],
    heights: Sequence[int],
    links: list[tuple[int, int]],
    size: tuple[float, float],
    gap: float,
) -> list[Panel]:
    levels = sorted(set(heights), reverse=True)
    rows = [levels.index(height) for height in heights]
    widths = [size[0] * 1.15] * len(panels)
    # A link that skips a level keeps a lane free there.
    chained = []
    for lower, upper in links:
        lane = list(range(len(rows), len(rows) + max(0, rows[lower] - rows[upper] - 1)))
        rows += range(rows[upper] + 1, rows[upper] + 1 + len(lane))
        widths += [size[0] * (1.15 if len(panels) < 12 else 0)] * len(lane)
        chained += list(zip([upper, *lane], [*lane, lower], strict=True))
    x = layouts.arrange(rows, widths, chained)
    left = min(x)
    return [p._replace(x=x[i] - left, y=rows[i] * (size[1] + gap)) for i, p in enumerate(panels)]


def hasse(
    graphs: Sequence[Graph],
    captions: Sequence[str],
    heights: Sequence[int],
    links: list[tuple[int, int]],
    title: str,
) -> Figure:
    stage = _Stage(sorted(graphs[0].vertices), graphs)
    size = (
        stage.layout.width + 2 * PADDING,
        stage.layout.height + 2 * PADDING + LINE * any(captions),
    )
    panels = [
        Panel(c, stage.strokes(g._marked_edges(), PLAIN))
        for g, c in zip(graphs, captions, strict=True)
    ]
    gap = 36 + 9 * max(map(heights.count, heights))
    return Figure(
        title, stage.names, stage.layout, _stacked(panels, heights, links, size, gap), size, links
    )


def dotted_hasse(
    dots: Sequence[tuple[str, str]],
    heights: Sequence[int],
    links: list[tuple[int, int]],
    title: str,
) -> Figure:
    panels, size = [Panel("", [], dot=dot) for dot in dots], (15.0, 15.0)
    return Figure(
        title, [], Layout(0, 0, [], [], {}), _stacked(panels, heights, links, size, 52), size, links
    )
