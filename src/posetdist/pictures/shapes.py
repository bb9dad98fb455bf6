"""A figure as lines, boxes and text, which SVG and matplotlib both draw."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from posetdist.graphs.edges import ENDS
from posetdist.graphs.marks import pair
from posetdist.pictures.compose import LINE, PADDING
from posetdist.pictures.figure import GREY, INK, Figure, Panel, Stroke, Style
from posetdist.pictures.layout import FONT_SIZE, Point, shown, text_width

_MARGIN = 12.0
_SIDES = 20  # of the polygon that stands for a circle mark


class Line(NamedTuple):
    points: list[Point]
    style: Style
    filled: bool = False


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    radius: float
    fill: str
    outline: str


class Text(NamedTuple):
    x: float
    y: float  # of its middle
    text: str
    size: float = FONT_SIZE
    centred: bool = True
    colour: str = INK


Shape = Line | Box | Text


class Canvas(NamedTuple):
    width: float
    height: float
    shapes: list[Shape]


def _smooth(points: list[Point]) -> list[Point]:
    """Chaikin's corner cutting."""
    for _ in range(3 if len(points) > 2 else 0):
        cuts = [
            (p[0] + (q[0] - p[0]) * t, p[1] + (q[1] - p[1]) * t)
            for p, q in pairwise(points)
            for t in (0.25, 0.75)
        ]
        points = [points[0], *cuts[1:-1], points[-1]]
    return points


def _leave(centre: Point, half: Point, towards: Point) -> Point:
    dx, dy = towards[0] - centre[0], towards[1] - centre[1]
    share = 1 / max(1.0, ((abs(dx) / (half[0] + 2)) ** 4 + (abs(dy) / (half[1] + 2)) ** 4) ** 0.25)
    return centre[0] + dx * share, centre[1] + dy * share


def _behind(point: Point, length: float, angle: float) -> Point:
    return point[0] - length * math.cos(angle), point[1] - length * math.sin(angle)


def _head(tip: Point, angle: float, style: Style) -> tuple[Line, Point]:
    """The mark at the tip of an edge, and where the edge's line now stops."""
    length = 6.5 + 1.3 * style.width
    wings = [_behind(tip, length, angle + turn) for turn in (0.38, -0.38)]
    return Line([tip, *wings], style, filled=True), _behind(tip, 0.8 * length, angle)


def _circle(tip: Point, angle: float, style: Style) -> tuple[Line, Point]:
    radius = 2.6 + 0.4 * style.width
    centre = _behind(tip, radius, angle)
    # One side more than closes the ring, so that its ends leave no notch.
    ring = [_behind(centre, radius, angle + math.tau * i / _SIDES) for i in range(_SIDES + 2)]
    return Line(ring, Style(style.colour, min(style.width, 1.6))), ring[0]


def _edge(figure: Figure, stroke: Stroke, bow: float, origin: Point) -> Iterator[Shape]:
    u, mark, v, style = stroke
    points = figure.layout.route(u, v)
    if bow:  # one of several edges between the same vertices
        (x0, y0), (x1, y1) = points[0], points[-1]
        push = bow * (1 if u < v else -1) / math.hypot(x1 - x0, y1 - y0)
        inner = points[1:-1] or [((x0 + x1) / 2, (y0 + y1) / 2)]
        points[1:-1] = [(x + (y1 - y0) * push, y - (x1 - x0) * push) for x, y in inner]
    start = _leave(points[0], figure.layout.halves[u], points[1])
    end = _leave(points[-1], figure.layout.halves[v], points[-2])
    points = [(x + origin[0], y + origin[1]) for x, y in [start, *points[1:-1], end]]
    for kind, tip, before in ((ENDS[mark][1], -1, -2), (ENDS[mark][0], 0, 1)):
        if kind != "tail":
            draw = _head if kind == "head" else _circle
            angle = math.atan2(
                points[tip][1] - points[before][1], points[tip][0] - points[before][0]
            )
            shape, points[tip] = draw(points[tip], angle, style)
            yield shape
    yield Line(_smooth(points), style)


def _dot(x: float, y: float, size: float, dot: tuple[str, str]) -> Iterator[Shape]:
    yield Box(x, y, size, size, size / 2, dot[0], "#FFFFFF")
    dark = sum(int(dot[0][i : i + 2], 16) for i in (1, 3, 5)) < 350
    yield Text(x + size / 2, y + size / 2, dot[1], 8.5, colour="#FFFFFF" if dark else "#000000")


def _panel(figure: Figure, panel: Panel, top: float) -> Iterator[Shape]:
    (width, height), layout = figure.panel_size, figure.layout
    x, y = panel.x + _MARGIN, panel.y + top
    if panel.dot:
        yield from _dot(x, y, width, panel.dot)
        return
    if len(figure.panels) > 1:
        yield Box(x, y, width, height, 5, "#FFFFFF", GREY)
    for row, line in enumerate(panel.title.splitlines()):
        yield Text(x + width / 2, y + 11 + row * LINE, "".join(map(shown, line)), 10.5)
    origin = x + (width - layout.width) / 2, y + height - PADDING - layout.height
    drawn = Counter[tuple[int, int]]()
    for stroke in panel.strokes:
        earlier = drawn[pair(stroke.u, stroke.v)]
        drawn[pair(stroke.u, stroke.v)] += 1
        yield from _edge(figure, stroke, (0, 20, -20, 36)[earlier % 4], origin)
    for name, (cx, cy), (hw, hh) in zip(figure.names, layout.centres, layout.halves, strict=True):
        yield Box(
            origin[0] + cx - hw, origin[1] + cy - hh, 2 * hw, 2 * hh, hh, "#F4F4F4", "#555555"
        )
        yield Text(origin[0] + cx, origin[1] + cy, shown(name))


def canvas(figure: Figure) -> Canvas:
    panel_width, panel_height = figure.panel_size
    keys = [(key, "".join(map(shown, words))) for key, words in figure.legend]
    widest = max((text_width(words) + 44 for _, words in keys), default=0)
    width = max(max(p.x for p in figure.panels) + panel_width, widest, 360 * bool(figure.title))
    title = textwrap.wrap("".join(map(shown, figure.title)), int(width / 7.4))
    shapes: list[Shape] = [
        Text(_MARGIN, _MARGIN + 8 + 17 * i, t, 13, False) for i, t in enumerate(title)
    ]
    top = _MARGIN + 17 * len(title) + 8 * bool(title)
    for lower, upper in ((figure.panels[i], figure.panels[j]) for i, j in figure.links):
        middle = _MARGIN + panel_width / 2
        ends = [(lower.x + middle, lower.y + top), (upper.x + middle, upper.y + top + panel_height)]
        shapes.append(
            Line(ends, Style("#999999", 0.5) if len(figure.links) > 150 else Style("#666666", 1.1))
        )
    for panel in figure.panels:
        shapes += _panel(figure, panel, top)
    x, y = _MARGIN, top + max(p.y for p in figure.panels) + panel_height + 18 * bool(keys)
    for key, words in keys:
        if x + text_width(words) + 32 > width + _MARGIN:
            x, y = _MARGIN, y + 19
        shapes += (
            [Line([(x, y), (x + 26, y)], key)]
            if isinstance(key, Style)
            else _dot(x + 11, y - 7.5, 15, key)
        )
        shapes.append(Text(x + 32, y, words, centred=False))
        x += text_width(words) + 48
    return Canvas(width + 2 * _MARGIN, y + _MARGIN, shapes)
