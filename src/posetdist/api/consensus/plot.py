"""The figure of `consensus`: the graph, beside the spread of the members' distances to it."""

import math
from collections import Counter

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyBboxPatch, Patch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from posetdist.api.consensus.result import Consensus, percent
from posetdist.files import FilePath
from posetdist.graphs.edges import ENDS
from posetdist.graphs.graph import edges_by_pair
from posetdist.pictures import scenes
from posetdist.pictures.charts.style import PAGE_INCHES, save_chart
from posetdist.pictures.figure import BLUE, INK, ORANGE, Scene, Stroke, Style, routed
from posetdist.pictures.layout import Point, shown

_PALE, _LOOSE = "#56B4E9", "#C4C4C4"  # each lighter than the last, for print in grey
# Inches: the graph's greatest height, and the chart and legend when beside it or under it.
_TALLEST, _SIDE, _UNDER = 8.9, (2.9, 3.7), 2.1
_MOST_BARS = 30


def _width(share: float) -> float:
    return 0.8 + 2.4 * share**2  # most edges of a median have over half, so the top is spread out


def _styled(result: Consensus) -> list[scenes.Styled]:
    shares = {tuple(edge["ends"]): edge["frequency"] for edge in result.edges}
    own, core = edges_by_pair(result.graph), edges_by_pair(result.core)
    styled = []
    for ends, edges in (core | own).items():
        for edge in edges:
            colour = BLUE if edge in core.get(ends, ()) else _PALE if ends in core else _LOOSE
            styled.append((*edge, Style(colour, _width(shares.get(ends, 0)), ends not in own)))
    return styled


def _end(axes: Axes, end: str, tip: Point, inner: Point, style: Style, scale: float) -> Point:
    """Draws the mark, and returns where the line meets it."""
    length = max(math.dist(tip, inner), 1e-9)
    dx, dy = (inner[0] - tip[0]) / length, (inner[1] - tip[1]) / length

    def at(along: float, across: float = 0) -> Point:
        return tip[0] + dx * along - dy * across, tip[1] + dy * along + dx * across

    if end == "head":
        half = 2.6 + 0.6 * style.width
        axes.add_patch(Polygon([tip, at(10, half), at(10, -half)], color=style.colour, lw=0))
        return at(9)
    if end == "circle":
        axes.add_patch(Circle(at(4), 3.4, fc="white", ec=style.colour, lw=1.2 * scale, zorder=2))
        return at(7.5)
    return tip


def _draw_graph(axes: Axes, scene: Scene, strokes: list[Stroke], scale: float) -> None:
    layout = scene.layout
    for (u, mark, v, style), route in routed(strokes, layout):
        start, *inner, end = route or [layout.centres[x] for x in (u, u, v, v)]
        near, far = (inner[0], inner[-1]) if route else (end, start)
        first = _end(axes, ENDS[mark][0], start, near, style, scale)
        last = _end(axes, ENDS[mark][1], end, far, style, scale)
        curve = Path.CURVE4 if route else Path.LINETO
        codes = [Path.MOVETO, Path.LINETO, *[curve] * (len(inner) - 1), Path.LINETO]
        line = PathPatch(Path([first, *inner, last], codes), fill=False, color=style.colour)
        line.set(linewidth=style.width * scale, linestyle="--" if style.dashed else "-")
        axes.add_patch(line)
    for name, (x, y), (wide, high) in zip(scene.names, layout.centres, layout.halves, strict=True):
        corner, size = (x - wide + 4, y - high + 4), (2 * wide - 8, 2 * high - 8)
        box = FancyBboxPatch(corner, *size, "round,pad=4", fc="#F4F4F4", ec="#555555", zorder=3)
        box.set_linewidth(0.8 * scale)
        axes.add_patch(box)
        axes.text(x, y, shown(name), size=10.3 * scale, ha="center", va="center", color=INK)
    axes.set(xlim=(-4, layout.width + 4), ylim=(layout.height + 4, -4))
    axes.set_axis_off()


def _draw_spread(axes: Axes, result: Consensus) -> None:
    weights = result.weights or [1] * len(result.ids)
    known = [(d, w) for d, w in zip(result.distances, weights, strict=True) if d is not None]
    far = {
        d for name, d in zip(result.ids, result.distances, strict=True) if name in result.outliers
    }
    low, high = (pick((d for d, _ in known), default=0) for pick in (min, max))
    step, total = 1 + (high - low) // _MOST_BARS, sum(weights)
    below = Counter[int]()
    for colour, outlying in (("#555555", False), (ORANGE, True)):
        shares = Counter[int]()
        for distance, weight in known:
            if (distance in far) == outlying:
                shares[distance // step] += weight / total  # type: ignore[assignment]
        places, floors = [step * i + (step - 1) / 2 for i in shares], [below[i] for i in shares]
        axes.bar(places, list(shares.values()), 0.85 * step, floors, color=colour)
        below = shares
    missing = len(weights) - len(known)
    axes.set_xlabel("distance to the graph" + f" ({missing:,} not proven)" * bool(missing))
    axes.set_ylabel("share of the weight" if result.weights else "share of the members")
    axes.set_xlim(-0.5 - step / 4, high + step + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set_xticks([x for x in axes.get_xticks() if 0 <= x <= high + step])
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")


def _keys(result: Consensus, strokes: list[Stroke], scale: float) -> list[Artist]:
    def key(colour: str, share: float, words: str, dashed: bool = False) -> Line2D:
        width = _width(share) * scale
        return Line2D([], [], lw=width, ls="--" if dashed else "-", color=colour, label=words)

    keys: list[Artist] = [Patch(color=ORANGE, label="outliers")] if result.outliers else []
    keys.append(key(BLUE, 1, f"in the core at {percent(result.support)}"))
    if any(stroke.style.colour == _PALE for stroke in strokes):
        keys.append(key(_PALE, 1, "in the core, with other marks"))
    if any(stroke.style.dashed for stroke in strokes):
        keys.append(key(BLUE, 1, "in the core alone", dashed=True))
    keys.append(key(_LOOSE, 1, "not in the core"))
    return keys + [key(INK, x, f"joined by {percent(x)}") for x in (1, 0.75, 0.5)]


def figure(result: Consensus) -> Figure:
    """Graphviz gives the places, in points, and `scale` fits them to a page."""
    scene, [panel] = scenes.panels(sorted(result.graph.vertices), [("", _styled(result))], None, [])
    size = [(x + 8) / 72 for x in (scene.layout.width, scene.layout.height)]
    beside = min(0.85, (PAGE_INCHES - _SIDE[0] - 0.4) / size[0], _TALLEST / size[1])
    under = min(0.85, (PAGE_INCHES - 0.3) / size[0], (_TALLEST - _UNDER) / size[1])
    scale = beside if beside >= 0.8 * under else under
    wide, high = (x * scale for x in size)
    if scale == beside:
        room, floor = (max(wide, 2.0), max(high, _SIDE[1])), 0.15
        width, height = room[0] + _SIDE[0] + 0.4, room[1] + 0.6
        chart, legend = (room[0] + 0.95, height - 2.2, 2.2, 1.7), (room[0] + 0.85, height - 2.7)
    else:
        room, floor = (PAGE_INCHES - 0.3, high), 0.15 + _UNDER
        width, height = PAGE_INCHES, high + 0.6 + _UNDER
        chart, legend = (1.0, 0.5, 2.6, 1.45), (4.0, 2.0)
    picture = Figure(figsize=(width, height))

    def place(left: float, bottom: float, across: float, up: float) -> Axes:
        return picture.add_axes((left / width, bottom / height, across / width, up / height))

    left, bottom = 0.15 + (room[0] - wide) / 2, floor + (room[1] - high) / 2
    _draw_graph(place(left, bottom, wide, high), scene, panel.strokes, scale)
    _draw_spread(place(*chart), result)
    corner = legend[0] / width, legend[1] / height
    keys = _keys(result, panel.strokes, scale)
    picture.legend(handles=keys, loc="upper left", bbox_to_anchor=corner)
    picture.text(0.15 / width, 1 - 0.15 / height, result._title(), va="top", size=9)
    return picture


def save_plot(result: Consensus, path: FilePath) -> None:
    save_chart(lambda: figure(result), path)
