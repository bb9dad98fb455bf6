"""The kinds of picture: one graph, two compared, a path, and a part of a Hasse diagram."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.marks import adjacency, both_ways, pair
from posetdist.graphs.traversal import strong_components
from posetdist.pictures import layout as layouts
from posetdist.pictures import scenes
from posetdist.pictures.figure import (
    AROUND,
    FADED,
    GONE,
    LETTER,
    NEW,
    NO_LAYOUT,
    TURNED,
    Figure,
    Label,
    Options,
    Panel,
    Scene,
)
from posetdist.pictures.scenes import Styled, against, plain

MOST_DRAWN_WHOLE = 15  # vertices
MOST_REGIONS = 16
MOST_NEIGHBOURS = 6
_GAP, _ROW = 8.0, 1.35 * layouts.PAGE
_EDGES_IN_A_PART = 14
_DEFAULTS = Options()
Series = list[tuple[str, list[Styled]]]
Block = tuple[str, Scene, list[Panel]]  # under a heading
Regions = Sequence[tuple[Sequence[str], int]]  # the vertices of each, and its steps


def _page(title: str, blocks: list[Block], notes: list[str]) -> Figure:
    """Each block is a grid of panels. Blocks fill rows as wide as a page."""
    placed, labels, x, y, bottom = list[Panel](), list[Label](), 0.0, 0.0, 0.0
    zoom = max(layouts.zoom(scene.size[0]) for _, scene, _ in blocks)
    for heading, scene, panels in blocks:
        width, height = scene.size[0] + _GAP, scene.size[1] + _GAP
        columns = max(1, int(_ROW // width))
        if height > width:
            columns = max(2, columns)
        rows = math.ceil(len(panels) / columns)
        columns = math.ceil(len(panels) / rows)
        extent = max(columns * width, len(heading) * 12 * zoom * LETTER)
        if x and x + extent > _ROW * zoom:
            x, y = 0.0, bottom + _GAP
        top = y + 22 * zoom if heading else y
        labels += [Label(x, y + 10 * zoom, heading, 12 * zoom)] if heading else []
        placed += [
            panel._replace(x=x + i % columns * width, y=top + i // columns * height)
            for i, panel in enumerate(panels)
        ]
        x, bottom = x + extent + 2 * _GAP, max(bottom, top + rows * height)
    names, layout, size, _ = blocks[0][1]
    notes = list(dict.fromkeys(notes))
    return Figure(title, names, layout, placed, size, labels=labels, notes=notes)


def _changed(edges: list[Styled]) -> list[tuple[str, str]]:
    return [(u, v) for u, _, v, style in edges if style in (NEW, GONE, TURNED)]


def _parts(names: Sequence[str], edges: set[tuple[str, str]]) -> list[list[str]]:
    """The ends of these edges, a few edges at a time. Edges that are connected come together."""
    place = {name: i for i, name in enumerate(names)}
    pairs = {pair(place[u], place[v]) for u, v in edges}
    groups = strong_components(adjacency(len(names), both_ways(pairs)))
    home = {v: i for i, group in enumerate(sorted(groups, key=len, reverse=True)) for v in group}
    ordered = sorted(pairs, key=lambda ends: (home[ends[0]], ends))
    return [
        sorted({names[v] for ends in ordered[i : i + _EDGES_IN_A_PART] for v in ends})
        for i in range(0, len(ordered), _EDGES_IN_A_PART)
    ]


def _region(
    heading: str, group: list[str], series: Series, options: Options, notes: list[str]
) -> Block:
    inside = set(group)
    ends = {(u, v) for _, edges in series for u, _, v, _ in edges if (u in inside) != (v in inside)}
    ties = Counter(v if u in inside else u for u, v in ends)
    moved = {v for _, edges in series for e in _changed(edges) if e in ends for v in e}
    around = sorted(ties, key=lambda v: (v not in moved, -ties[v], v))[:MOST_NEIGHBOURS]
    if len(around) < len(ties):
        heading += f" ({len(around)} of {len(ties)} neighbours)"
    return heading, *scenes.panels(group, series, options.positions, notes, around)


def _by_region(title: str, count: int, blocks: list[Block], notes: list[str]) -> Figure:
    if count > len(blocks):
        notes.append(f"only the first {len(blocks)} of {count} parts are drawn")
        title += f"; the first {len(blocks)} of {count} parts"
    figure = _page(title, blocks, notes)
    if any(scene.greyed for _, scene, _ in blocks):
        figure.legend = [(AROUND, "to a neighbour of the region")]
    return figure


def _whole(title: str, names: Sequence[str], series: Series, options: Options) -> Figure:
    notes: list[str] = []
    return _page(title, [("", *scenes.panels(names, series, options.positions, notes))], notes)


def _is_split(names: Sequence[str], options: Options) -> bool:
    return len(names) > MOST_DRAWN_WHOLE and not options.whole


def _heading(number: int, steps: int) -> str:
    return f"Region {number}: {steps} {'step' if steps == 1 else 'steps'}"


def one_graph(graph: Graph, options: Options = _DEFAULTS) -> Figure:
    return _whole("", sorted(graph.vertices), [("", plain(graph))], options)


def two_graphs(
    a: Graph,
    b: Graph,
    title: str,
    options: Options = _DEFAULTS,
    of_pags: bool = False,
    regions: Regions = (),
) -> Figure:
    """Differences that lie in none of the regions follow them, a few at a time."""
    names, (first, second) = sorted({*a.vertices, *b.vertices}), options.names
    of_pags = of_pags or has_circles(a) or has_circles(b)
    series = [(first, against(a, b, GONE, of_pags)), (second, against(b, a, NEW, of_pags))]
    differences = [ends for _, edges in series for ends in _changed(edges)]
    if differences and _is_split(names, options):
        notes, blocks, rest = list[str](), list[Block](), set(differences)
        for i, (some, steps) in enumerate(regions[:MOST_REGIONS], 1):
            blocks.append(_region(_heading(i, steps), list(some), series, options, notes))
            seen = blocks[-1][1].names
            rest -= {(seen[s.u], seen[s.v]) for panel in blocks[-1][2] for s in panel.strokes}
        parts = _parts(names, rest)
        count = len(regions) + len(parts)
        for part in parts[: MOST_REGIONS - len(blocks)]:
            heading = "Other differences" if regions else "Differences"
            blocks.append((heading, *scenes.panels(part, series, options.positions, notes)))
        figure = _by_region(title, count, blocks, notes)
    else:
        figure = _whole(title, names, series, options)
    figure.legend[:0] = [
        (GONE, f"only in {first}"),
        (NEW, f"only in {second}"),
        (TURNED, "oriented differently"),
        (FADED, "in both"),
    ]
    return figure


def path(
    graphs: Sequence[Graph],
    captions: Sequence[str],
    title: str,
    options: Options = _DEFAULTS,
    of_pags: bool = False,
    regions: Regions = (),
    sites: Sequence[str] = (),
) -> Figure:
    """Each step keeps its number in the whole path, and is drawn against the graph before it.

    `sites` has, for each step, a vertex of its region.
    """
    names, steps = sorted(graphs[0].vertices), Series()
    for (old, new), caption in zip(pairwise(graphs), captions[1:], strict=True):
        removed = [edge for edge in against(old, new, GONE, of_pags) if edge[3] == GONE]
        steps.append((caption, against(new, old, NEW, of_pags) + removed))
    start = captions[0], plain(graphs[0])
    if regions and _is_split(names, options):
        home = {v: i for i, (some, _) in enumerate(regions) for v in some}
        own: dict[int, Series] = {}
        for (caption, edges), site in zip(steps, sites, strict=True):
            at = home[site]
            beyond = sum(not home.get(u) == home.get(v) == at for u, v in _changed(edges))
            if beyond:
                caption += f" (reorients {beyond} outside)"
            own.setdefault(at, []).append((caption, edges))
        notes: list[str] = []
        blocks = [
            _region(
                _heading(i + 1, regions[i][1]),
                list(regions[i][0]),
                [start, *own[i]],
                options,
                notes,
            )
            for i in sorted(own)[:MOST_REGIONS]
        ]
        figure = _by_region(title, len(own), blocks, notes)
    else:
        figure = _whole(title, names, [start, *steps], options)
    figure.legend[:0] = [
        (NEW, "added"),
        (GONE, "removed"),
        (TURNED, "reoriented"),
        (FADED, "unchanged"),
    ]
    return figure


def _stacked(
    title: str,
    scene: Scene,
    panels: list[Panel],
    heights: Sequence[int],
    links: list[tuple[int, int]],
    gap: layouts.Point,
) -> Figure:
    found = layouts.stacked(scene.size, heights, links, gap)
    placed = [
        panel._replace(x=x - scene.size[0] / 2, y=y - scene.size[1] / 2)
        for panel, (x, y) in zip(panels, found.centres, strict=True)
    ]
    return Figure(title, scene.names, scene.layout, placed, scene.size, links, arrangement=found)


def hasse(
    graphs: Sequence[Graph],
    captions: Sequence[str],
    heights: Sequence[int],
    links: list[tuple[int, int]],
    title: str,
    options: Options = _DEFAULTS,
) -> Figure:
    """These graphs disagree on what causes what, so their vertices stand in a ring."""
    names = sorted(graphs[0].vertices)
    turns = [math.tau * (v - 0.5 * (1 - len(names) % 2)) / len(names) for v in range(len(names))]
    ring = {name: (math.sin(t), math.cos(t)) for name, t in zip(names, turns, strict=True)}
    series = list(zip(captions, map(plain, graphs), strict=True))
    scene, panels = scenes.panels(names, series, options.positions or ring, [])
    gap = 12, 24 + 5 * max(Counter(heights).values())
    return _stacked(title, scene, panels, heights, links, gap)


def dotted_hasse(
    dots: Sequence[tuple[str, str]],
    heights: Sequence[int],
    links: list[tuple[int, int]],
    title: str,
) -> Figure:
    panels, scene = [Panel("", [], dot=dot) for dot in dots], Scene([], NO_LAYOUT, (15.0, 15.0))
    widest = max(Counter(heights).values())
    return _stacked(title, scene, panels, heights, links, (2 if widest > 20 else 14, 36 + widest))
