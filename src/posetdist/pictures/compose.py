"""The kinds of picture: one graph, two compared, a path, and a part of a Hasse diagram."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.marks import adjacency, both_ways
from posetdist.graphs.text import counted
from posetdist.graphs.traversal import strong_components
from posetdist.pictures import layout as layouts
from posetdist.pictures import pages, scenes
from posetdist.pictures.figure import (
    FADED,
    GONE,
    NEW,
    PADDING,
    TURNED,
    Figure,
    Options,
    Panel,
    Scene,
    Style,
)
from posetdist.pictures.scenes import Styled, against, plain

MOST_DRAWN_WHOLE = 15  # vertices
MOST_COMPARED, MOST_PAGES = 60, 10  # vertices on a page of a comparison, and its pages
_MOST_IN_A_STEP = 6  # vertices
_STEP = (pages.WIDTH - 3 * pages.GAP) / 4, (pages.HEIGHT - 3 * pages.GAP) / 4
_DEFAULTS = Options()
Series = list[tuple[str, list[Styled]]]
Ends = tuple[str, str]


def _bound(sheets: list[Figure], legend: list[tuple[Style, str]], notes: list[str]) -> Figure:
    """The first page, which holds the others. A legend has only the styles that its page uses."""
    for sheet in sheets:
        used = {stroke.style for panel in sheet.panels for stroke in panel.strokes}
        sheet.legend = [(style, words) for style, words in legend if style in used]
    sheets[0].further, sheets[0].notes = sheets[1:], list(dict.fromkeys(notes))
    return sheets[0]


def _changed(edges: list[Styled], styles: Sequence[Style] = (NEW, GONE, TURNED)) -> set[Ends]:
    return {(min(u, v), max(u, v)) for u, _, v, style in edges if style in styles}


def _is_split(names: Sequence[str], options: Options) -> bool:
    return len(names) > MOST_DRAWN_WHOLE and not options.whole


def one_graph(graph: Graph, options: Options = _DEFAULTS) -> Figure:
    notes: list[str] = []
    _, panels = scenes.panels(
        sorted(graph.vertices), [("", plain(graph))], options.positions, notes
    )
    return _bound([pages.page("", panels)], [], notes)


def _ends_in_order(pairs: set[Ends]) -> list[str]:
    """Connected pairs come together, the largest group first, and each group breadth first."""
    names = sorted({v for ends in pairs for v in ends})
    place = {name: i for i, name in enumerate(names)}
    around = adjacency(len(names), both_ways(sorted((place[u], place[v]) for u, v in pairs)))
    order: list[int] = []
    for group in sorted(strong_components(around), key=lambda group: (-len(group), min(group))):
        found = [min(group)]
        seen = set(found)
        for v in found:
            found += sorted(set(around[v]) - seen)
            seen.update(around[v])
        order += found
    return [names[v] for v in order]


def _differences(
    title: str, n: int, series: Series, options: Options, notes: list[str]
) -> list[Figure]:
    """Each page has as many ends of the differences that are still to show as will fit."""
    every = _changed(series[0][1]) | _changed(series[1][1])
    left, sheets = set(every), list[Figure]()
    while left and len(sheets) < MOST_PAGES:
        order = _ends_in_order(left)[:MOST_COMPARED]
        while True:
            inside = set(order)
            shown = {ends for ends in left if inside.issuperset(ends)}
            names = sorted({v for ends in shown for v in ends})
            _, panels = scenes.panels(
                names, series, options.positions, notes, (), pages.WIDTH / 2.4
            )
            if len(order) <= _MOST_IN_A_STEP or pages.fits(panels):
                break
            order = order[: len(order) * 4 // 5]
        left -= shown
        sheets.append(pages.page(title, panels))
        drawn = f"{len(names):,} of the {n:,} vertices are drawn"
        if shown == every:
            sheets[-1].footer = f"{drawn}: those with an edge that differs." * (len(names) < n)
        else:
            last = len(every) - len(left)
            part = _part("Differing pair", last - len(shown) + 1, last, len(every))
            sheets[-1].footer = f"{drawn}. {part}"
    if left:
        notes.append(f"only {len(every - left):,} of the {len(every):,} differing pairs are drawn")
    return sheets


def _part(things: str, first: int, last: int, total: int) -> str:
    span = f"{things}s {first:,} to {last:,}" if first < last else f"{things} {first:,}"
    return f"{span} of {total:,}" + (
        f"; this page leaves out the last {total - last:,}." if last < total else "."
    )


def two_graphs(
    a: Graph, b: Graph, title: str, options: Options = _DEFAULTS, of_pags: bool = False
) -> Figure:
    names, (first, second) = sorted({*a.vertices, *b.vertices}), options.names
    of_pags, notes = of_pags or has_circles(a) or has_circles(b), list[str]()
    series = [(first, against(a, b, GONE, of_pags)), (second, against(b, a, NEW, of_pags))]
    if _is_split(names, options) and any(_changed(edges) for _, edges in series):
        sheets = _differences(title, len(names), series, options, notes)
    else:
        _, panels = scenes.panels(names, series, options.positions, notes, (), pages.WIDTH / 2.4)
        sheets = [pages.page(title, panels)]
    legend = [
        (GONE, f"only in {first}"),
        (NEW, f"only in {second}"),
        (TURNED, "oriented differently"),
        (FADED, "in both"),
    ]
    return _bound(sheets, legend, notes)


def _step(caption: str, edges: list[Styled], options: Options, notes: list[str]) -> Panel:
    """The changed edges and their nearest surroundings, as far as they fit a small panel."""
    changed = _changed(edges)
    seeds = min(_changed(edges, (NEW, GONE)) or changed)
    order, room = list(seeds), _STEP[0] - 2 * PADDING
    while len(order) < _MOST_IN_A_STEP:
        ties = Counter[str]()
        for u, _, v, style in edges:
            if (u in order) != (v in order):
                # A changed edge outweighs any others, and one at the step's own ends comes next.
                weight = 100 if style != FADED else 2 if u in seeds or v in seeds else 1
                ties[v if u in order else u] += weight
        if not ties:
            break
        order.append(min(ties, key=lambda v: (-ties[v], v)))
    while True:
        shown = {ends for ends in changed if set(order).issuperset(ends)}
        own, words = {v for ends in shown for v in ends}, caption
        if hidden := len(changed - shown):
            words += f", with {counted(hidden, 'change')} not drawn"
        around = sorted(set(order) - own)
        scene, [panel] = scenes.panels(
            sorted(own), [(words, edges)], options.positions, notes, around, room, room
        )
        if len(order) == 2 or (scene.size[0] <= _STEP[0] and scene.size[1] <= _STEP[1]):
            return panel
        order.pop()


def path(
    graphs: Sequence[Graph],
    captions: Sequence[str],
    title: str,
    options: Options = _DEFAULTS,
    of_pags: bool = False,
    length: int = 0,
) -> Figure:
    """Each step is drawn against the graph before it. `length` counts the steps not given too."""
    names, steps, notes = sorted(graphs[0].vertices), Series(), list[str]()
    for (old, new), caption in zip(pairwise(graphs), captions[1:], strict=True):
        removed = [edge for edge in against(old, new, GONE, of_pags) if edge[3] == GONE]
        steps.append((caption, against(new, old, NEW, of_pags) + removed))
    if split := bool(steps) and _is_split(names, options):
        panels = [_step(caption, edges, options, notes) for caption, edges in steps]
    else:
        series = [(captions[0], plain(graphs[0])), *steps]
        _, panels = scenes.panels(names, series, options.positions, notes, (), pages.WIDTH / 3)
    sheets, length = pages.pages(title, panels), max(length, len(steps))
    last = len(steps) - len(panels)  # the first graph is no step
    for sheet in sheets:
        first, last = max(1, last + 1), last + len(sheet.panels)
        if not last and length:
            sheet.footer = f"The first graph; this page leaves out {counted(length, 'step')}."
        elif last - first + 1 < length:
            sheet.footer = _part("Step", first, last, length)
        if split:
            near = f"Of the {len(names):,} vertices, each panel has only those near its step."
            sheet.footer = f"{sheet.footer} {near}".strip()
    if length > len(steps):
        notes.append(f"only the first {len(steps):,} of the {length:,} steps are drawn")
    legend = [(NEW, "added"), (GONE, "removed"), (TURNED, "reoriented"), (FADED, "unchanged")]
    return _bound(sheets, legend, notes)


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
