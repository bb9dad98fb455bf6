"""Sets panels in a grid that reads in order, on as many pages as keep their words legible."""

import math
from collections.abc import Sequence

from posetdist.pictures.figure import Figure, Panel, Scene
from posetdist.pictures.layout import PAGE, Point

# The room for panels, in points. Shrunk to a page, their names are then at least 6 points high.
WIDTH, HEIGHT = 980.0, 1200.0
GAP = 8.0


def scene_of(panel: Panel) -> Scene:
    assert panel.scene
    return panel.scene


def _cell(panels: Sequence[Panel]) -> Point:
    width, height = (max(scene_of(panel).size[i] for panel in panels) + GAP for i in (0, 1))
    return width, height


def _extent(panels: Sequence[Panel], columns: int) -> Point:
    rows = (panels[i : i + columns] for i in range(0, len(panels), columns))
    return columns * _cell(panels)[0] - GAP, sum(_cell(row)[1] for row in rows) - GAP


def _fill(panels: Sequence[Panel], columns: int) -> float:
    """The share of a page's width or height that the grid takes, whichever is more."""
    width, height = _extent(panels, columns)
    return max(width / WIDTH, height / HEIGHT)


def _columns(panels: Sequence[Panel]) -> int:
    """Those that need the least shrinking, and then the fewest rows, evenly filled."""
    count, enough = len(panels), 1.2 * PAGE / WIDTH
    return min(
        range(1, count + 1), key=lambda c: (max(enough, _fill(panels, c)), math.ceil(count / c), c)
    )


def fits(panels: Sequence[Panel]) -> bool:
    return _fill(panels, _columns(panels)) <= 1


def page(title: str, panels: Sequence[Panel], columns: int | None = None) -> Figure:
    """The panels are equally wide, and those of a row are equally high."""
    columns = columns or _columns(panels)
    width, placed, y = _cell(panels)[0], list[Panel](), 0.0
    for start in range(0, len(panels), columns):
        row = panels[start : start + columns]
        height = _cell(row)[1]
        for i, panel in enumerate(row):
            scene = scene_of(panel)._replace(size=(width - GAP, height - GAP))
            placed.append(panel._replace(x=i * width, y=y, scene=scene))
        y += height
    names, layout, size, _ = scene_of(placed[0])
    return Figure(title, names, layout, placed, size)


def pages(title: str, panels: Sequence[Panel]) -> list[Figure]:
    if fits(panels):
        return [page(title, panels)]
    columns = max(1, min(len(panels), int((WIDTH + GAP) // _cell(panels)[0])))
    found, start = [], 0
    while start < len(panels):
        end = start + columns
        while end < len(panels) and _extent(panels[start : end + columns], columns)[1] <= HEIGHT:
            end += columns
        found.append(page(title, panels[start:end], columns))
        start = end
    return found
