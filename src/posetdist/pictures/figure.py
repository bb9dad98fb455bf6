"""What a picture shows, apart from how a format draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from posetdist.pictures.layout import Layout


class Style(NamedTuple):
    colour: str
    width: float
    dashed: bool = False


# Okabe and Ito's colours, which colour-blind readers can tell apart. Width and dashes repeat them.
BLUE, ORANGE, VERMILION, GREEN = "#0072B2", "#E69F00", "#D55E00", "#009E73"
PALETTE = (BLUE, ORANGE, GREEN, "#CC79A7", "#56B4E9", VERMILION, "#F0E442", "#000000")
INK, GREY = "#222222", "#BBBBBB"
PLAIN = Style(INK, 1.1)
FADED = Style("#8A8A8A", 0.9)
NEW = Style(BLUE, 2.6)
GONE = Style(VERMILION, 2.0, dashed=True)
TURNED = Style(ORANGE, 1.9)


class Stroke(NamedTuple):
    u: int
    mark: str
    v: int
    style: Style


class Panel(NamedTuple):
    """One graph, or in a large diagram a dot that stands for one."""

    title: str
    strokes: list[Stroke]
    x: float = 0
    y: float = 0
    dot: tuple[str, str] | None = None  # its colour, and a short label that repeats the colour


@dataclass
class Figure:
    title: str
    names: Sequence[str]
    layout: Layout
    panels: list[Panel]
    panel_size: tuple[float, float]
    links: list[tuple[int, int]] = field(default_factory=list)  # from a lower panel to a higher
    legend: list[tuple[Style | tuple[str, str], str]] = field(default_factory=list)
