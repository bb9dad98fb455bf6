"""A figure as DOT with every place fixed, and what Graphviz renders from that.

Vertices are numbered, and users' text appears only as a quoted label.
"""

import io
import math
import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import replace

from posetdist.errors import LimitError
from posetdist.formats import libgraphviz
from posetdist.formats.languages.dot import DRAWINGS, text_string
from posetdist.graphs.edges import ENDS
from posetdist.graphs.marks import Pair, pair
from posetdist.pictures.figure import GREY, INK, LETTER, LINE, PADDING, Figure, Panel, Style, routed
from posetdist.pictures.layout import VERTEX, Point, Route, printable, shown, zoom

_DPI, _USUAL_PIXELS = 144, 40_000_000
_MOST_PIXELS, _LONGEST_SIDE = 100_000_000, 32_000
_MARGIN = 10.0
_PAPER = 7.0, 9.5  # inches that a picture is shrunk to, unless it is given a size
_MARK_SIZE = 0.85  # as a share of Graphviz's own


def _at(x: float, y: float) -> str:
    return f"{x:.1f},{-y:.1f}"


def _spline(route: Route, origin: Point, marks: list[float]) -> str:
    """A route stops short of both tips, so the line runs on to the marks of these lengths."""

    def at(point: Point) -> str:
        return _at(point[0] + origin[0], point[1] + origin[1])

    def stop(tip: Point, inner: Point, mark: float) -> Point:
        share = min(1, mark / max(math.dist(tip, inner), 1e-9))
        return tip[0] + (inner[0] - tip[0]) * share, tip[1] + (inner[1] - tip[1]) * share

    start, *inner, end = route
    first, last = stop(start, inner[0], marks[0]), stop(end, inner[-1], marks[1])
    tips = [f"s,{at(start)}"] if marks[0] else []
    if marks[1]:
        tips.append(f"e,{at(end)}")
    return " ".join([*tips, *map(at, [first, first, inner[0], *inner, inner[-1], last, last])])


def _pen(style: Style) -> str:
    pen = f'color="{style.colour}", penwidth={style.width}'
    return f"{pen}, style=dashed" if style.dashed else pen


class _Sheet:
    """Lines of DOT, and how far right and down they reach."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.right = self.bottom = 0.0

    def node(self, centre: Point, size: Point, look: str, label: str = "") -> int:
        number, (x, y) = len(self.lines), centre
        self.lines.append(
            f'{number} [label={text_string(label)}, pos="{_at(x, y)}", '
            f"width={size[0] / 72:.3f}, height={size[1] / 72:.3f}, {look}]"
        )
        self.right = max(self.right, x + size[0] / 2)
        self.bottom = max(self.bottom, y + size[1] / 2)
        return number

    def text(self, x: float, y: float, text: str, size: float) -> float:
        """One line, flush left. It returns the width that it allowed."""
        text = printable(text).replace("\n", " ")
        width = sum(1 if ord(c) > 0x2E7F else 0.75 if c.isupper() else 0.61 for c in text) * size
        look = f"shape=plaintext, margin=0, fontsize={size:.1f}"
        self.node((x + width / 2, y), (width, size), look, text)
        quoted = text_string(text)
        self.lines[-1] = self.lines[-1].replace(quoted, quoted[:-1] + '\\l"', 1)
        return width

    def line(self, ends: Pair, start: Point, end: Point, style: Style) -> None:
        place = " ".join(_at(*p) for p in (start, start, end, end))
        self.lines.append(f'{ends[0]} -> {ends[1]} [dir=none, {_pen(style)}, pos="{place}"]')


def _beside(figure: Figure, panel: Panel) -> Iterator[Panel]:
    return (other for other in figure.panels if other.y == panel.y)


def _panel(sheet: _Sheet, figure: Figure, panel: Panel, label: Callable[[str], str]) -> int:
    names, layout, (width, height), greyed = figure.scene(panel)
    centre, frame = (panel.x + width / 2, panel.y + height / 2), -1
    if len(figure.panels) > 1:
        frame = sheet.node(centre, (width, height), f'color="{GREY}", style=solid')
    for row, line in enumerate(panel.title.splitlines()):
        place = centre[0], panel.y + (12 + row * LINE) * zoom(width)
        sheet.node(
            place,
            (width, LINE),
            f"shape=plaintext, fontsize={12 * zoom(width):.1f}",
            printable(line),
        )
    heading = LINE * zoom(width) * max(len(p.title.splitlines()) for p in _beside(figure, panel))
    left, top = centre[0] - layout.width / 2, centre[1] + (heading + 4 - layout.height) / 2
    top = min(top, panel.y + height - PADDING - layout.height)
    first = len(sheet.lines)
    for v, ((x, y), half) in enumerate(zip(layout.centres, layout.halves, strict=True)):
        look = 'style="rounded,filled", fillcolor="#F4F4F4", color="#555555"'
        look = f'color="{GREY}", fontcolor="#666666"' if v in greyed else look
        sheet.node((left + x, top + y), (2 * half[0], 2 * half[1]), look, label(names[v]))
    for (u, mark, v, style), route in routed(panel.strokes, layout):
        look = f"{DRAWINGS[mark] or 'dir=forward'}, {_pen(style)}, arrowsize={_MARK_SIZE}"
        if route:
            # Graphviz draws a circle 8 points across, and a head about 9 long.
            lengths = [{"tail": 0, "circle": 8, "head": 9}[end] * _MARK_SIZE for end in ENDS[mark]]
            look += f', pos="{_spline(route, (left, top), lengths)}"'
        sheet.lines.append(f"{first + u} -> {first + v} [{look}]")
    sheet.right = max(sheet.right, panel.x + width)
    sheet.bottom = max(sheet.bottom, panel.y + height)
    return frame


def _links(sheet: _Sheet, figure: Figure, frames: list[int]) -> None:
    # The lines keep their width on paper, however much the diagram is shrunk.
    pen = (0.6 if len(figure.links) > 150 else 1.1) * zoom(max(sheet.right, 0.75 * sheet.bottom))
    style = Style("#555555", round(pen, 2))
    (width, height), routes = figure.panel_size, figure.arrangement and figure.arrangement.routes
    drops = [figure.panels[i].y - figure.panels[j].y for i, j in figure.links]
    shortest = min(drops, default=0)
    for (i, j), drop in zip(figure.links, drops, strict=True):
        lower, upper = figure.panels[i], figure.panels[j]
        if routes and drop > 1.5 * shortest and (route := routes.get((*pair(i, j), 0))):
            look = f'dir=none, {_pen(style)}, pos="{_spline(route, (0, 0), [0, 0])}"'
            sheet.lines.append(f"{frames[min(i, j)]} -> {frames[max(i, j)]} [{look}]")
        else:
            start, end = (lower.x + width / 2, lower.y), (upper.x + width / 2, upper.y + height)
            sheet.line((frames[i], frames[j]), start, end, style)


def _legend(sheet: _Sheet, figure: Figure, left: float, width: float, size: float) -> None:
    x, y = left, sheet.bottom + 1.6 * size
    for key, words in figure.legend:
        words = textwrap.shorten(words, 200, placeholder=" …")
        if x > left and x + (len(words) * LETTER + 2) * size > left + width:
            x, y = left, y + 1.7 * size
        start, end = (x, y), (x + 2.2 * size, y)
        u, v = (sheet.node(p, (1, 1), "style=invis") for p in (start, end))
        sheet.line((u, v), start, end, key)
        x += 3.6 * size + sheet.text(x + 2.7 * size, y, words, size)


def _title(title: str, letters: int) -> Iterator[str]:
    for line in title.splitlines()[:10]:
        yield from textwrap.wrap(line, letters, max_lines=10, placeholder=" …")


def _source(figure: Figure, label: Callable[[str], str]) -> tuple[list[str], Point]:
    sheet = _Sheet()
    _links(sheet, figure, [_panel(sheet, figure, panel, label) for panel in figure.panels])
    for x, y, width, colour in figure.bars:
        sheet.node((x + width / 2, y), (width, 11), f'style=filled, penwidth=0, color="{colour}"')
    for x, y, text, size in figure.labels:
        sheet.text(x, y, text, size)
    width = max(sheet.right, 360 if figure.title or figure.legend else 0)
    size = 12 * zoom(max(width, 0.75 * sheet.bottom))
    width = max(width, 30 * size) if figure.title or figure.legend else width
    start = (sheet.right - width) / 2  # narrow panels are centred under the title
    _legend(sheet, figure, start, width, size)
    for line in textwrap.wrap(figure.footer, max(1, int(width / (0.9 * size * LETTER)))):
        sheet.text(start, sheet.bottom + size, line, 0.9 * size)
    title = list(_title(figure.title, max(1, int(width / (1.1 * size * LETTER)))))
    head = [
        f"label={text_string(printable(chr(10).join(title)))}",
        f"labelloc=t; fontname=Helvetica; fontsize={1.1 * size:.1f}",
        f"layout=nop2; splines=line; outputorder=nodesfirst; margin=0; pad={_MARGIN / 72:.3f}",
        f'node [{VERTEX}, fixedsize=true, penwidth=0.8, fontcolor="{INK}"]',
    ]
    left = min([start, *(text.x for text in figure.labels)])
    top = -(1.35 * size * len(title) + size) if title else 0.0
    right = max(sheet.right, start + width, 1)
    if figure.legend:  # Graphviz trims the box to what is in it
        sheet.node((right, 0), (1, 1), "style=invis")
    # The title is centred on this box, and sits in the room that it leaves at the top.
    head.append(f'bb="{_at(left, max(sheet.bottom, 1))},{_at(right, top)}"')
    if title:
        head.append(f'lp="{_at((left + right) / 2, (top - size / 2) / 2)}"')
    extent = right - left + 2 * _MARGIN, sheet.bottom - top + 2 * _MARGIN
    if figure.size:
        head.append(f'size="{figure.size[0]:.3f},{figure.size[1]:.3f}!"')
    else:
        head.append(f'size="{_PAPER[0]},{_PAPER[1]}"')
    return head + sheet.lines, extent


def _graph(lines: list[str]) -> str:
    return "digraph {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def dot(figure: Figure) -> str:
    """Names are kept whole, so that the picture of one graph reads as that graph."""
    return _graph(_source(figure, str)[0])


def svg(figure: Figure) -> str:
    text = libgraphviz.render(_graph(_source(figure, shown)[0]), "nop2", "svg").decode()
    # Graphviz's titles would show the vertices' numbers as tooltips.
    return re.sub(r"<title>.*?</title>\n|<!--.*?-->\n", "", text[text.index("<svg") :])


def _pdf_page(figure: Figure) -> bytes:
    data = libgraphviz.render(_graph(_source(figure, shown)[0]), "nop2", "pdf")
    # Without a date, the same picture is the same file. Spaces keep the offsets right.
    return re.sub(rb"/CreationDate \(D:[^)]*\)", lambda date: b" " * len(date[0]), data)


def pdf(figure: Figure) -> bytes:
    if not figure.further:
        return _pdf_page(figure)
    from pypdf import PdfWriter  # Graphviz writes only one page

    writer, stream = PdfWriter(), io.BytesIO()
    for page in (figure, *figure.further):
        writer.append(io.BytesIO(_pdf_page(replace(page, size=figure.size))))
    writer.write(stream)
    return stream.getvalue()


def png(figure: Figure) -> bytes:
    lines, (width, height) = _source(figure, shown)
    box = figure.size or _PAPER
    inch = min(box[0] / width, box[1] / height, math.inf if figure.size else 1 / 72)
    width, height = width * inch, height * inch
    # A picture that is shrunk to the paper keeps its pixels, so that its names stay sharp.
    usual = _DPI if figure.size else _DPI / (72 * inch)
    dpi = figure.dpi or min(
        usual, math.sqrt(_USUAL_PIXELS / (width * height)), (_LONGEST_SIDE - 1) / max(width, height)
    )
    if width * height * dpi**2 > _MOST_PIXELS or max(width, height) * dpi > _LONGEST_SIDE:
        raise LimitError(
            f"{width * dpi:,.0f} by {height * dpi:,.0f} pixels are too many; "
            "lower the size or the dpi, or write SVG or PDF"
        )
    return libgraphviz.render(_graph([f"dpi={dpi:.4f}", *lines]), "nop2", "png")
