"""What a picture shows, apart from how a format draws it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from posetdist.graphs.marks import Pair, pair
from posetdist.pictures.layout import Layout, Point, Positions, Route


class Style(NamedTuple):
    colour: str
    width: float
    dashed: bool = False


# Okabe and Ito's colours, which colour-blind readers can tell apart. Width and dashes repeat them.
BLUE, ORANGE, VERMILION, GREEN = "#0072B2", "#E69F00", "#D55E00", "#009E73"
INK, GREY = "#222222", "#BBBBBB"
PLAIN = Style(INK, 1.1)
FADED = Style("#8A8A8A", 0.9)
NEW = Style(BLUE, 2.4)
GONE = Style("#A50F15", 1.5, dashed=True)  # far darker than the orange
TURNED = Style(ORANGE, 1.6)
PADDING, LINE = 10.0, 14.0
LETTER = 0.6  # a generous mean width of a letter, as a share of the font's size


class Options(NamedTuple):
    """The user's choices that shape the panels."""

    names: tuple[str, str] = ("A", "B")
    positions: Positions | None = None
    whole: bool = False


class Stroke(NamedTuple):
    u: int
    mark: str
    v: int
    style: Style


def routed(strokes: list[Stroke], layout: Layout) -> Iterator[tuple[Stroke, Route]]:
    """Each stroke with its route from u to v. Of two lanes, a bidirected edge takes the second."""
    used = Counter[Pair]()
    for stroke in sorted(strokes, key=lambda stroke: stroke.mark == "<->"):
        ends = pair(stroke.u, stroke.v)
        lane = used[ends] or int(stroke.mark == "<->" and (*ends, 1) in layout.routes)
        used[ends] = lane + 1
        route = layout.routes.get((*ends, lane), [])
        yield stroke, route if stroke.u < stroke.v else route[::-1]


class Scene(NamedTuple):
    """Vertices in fixed places, which several panels share."""

    names: Sequence[str]
    layout: Layout
    size: Point  # of a panel
    greyed: frozenset[int] = frozenset()  # vertices that are there only as surroundings


class Panel(NamedTuple):
    """One graph, in a frame."""

    title: str
    strokes: list[Stroke]
    x: float = 0
    y: float = 0
    dot: None = None  # unused, but pickled pictures have this place
    scene: Scene | None = None  # if it is not the figure's


class Label(NamedTuple):
    x: float  # of its left end
    y: float  # of its middle
    text: str
    size: float = 12


class Bar(NamedTuple):
    x: float
    y: float  # of its middle
    width: float
    colour: str


@dataclass
class Figure:
    title: str
    names: Sequence[str]
    layout: Layout
    panels: list[Panel]
    panel_size: Point
    links: list[tuple[int, int]] = field(default_factory=list)  # from a lower panel to a higher
    legend: list[tuple[Style, str]] = field(default_factory=list)
    arrangement: Layout | None = None  # of the panels, with the routes of the links
    labels: Sequence[Label] = ()
    bars: Sequence[Bar] = ()
    size: Point | None = None  # inches to fit in
    dpi: float | None = None
    notes: Sequence[str] = ()
    footer: str = ""  # what part of the whole this page shows
    further: Sequence["Figure"] = ()  # the pages after this one, which only a PDF has

    def scene(self, panel: Panel) -> Scene:
        return panel.scene or Scene(self.names, self.layout, self.panel_size)


NO_LAYOUT = Layout(0, 0, [], [], {})
