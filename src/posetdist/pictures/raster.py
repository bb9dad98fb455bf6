"""A figure in matplotlib, for PNG and PDF."""

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure as Plot
from matplotlib.patches import FancyBboxPatch

from posetdist.pictures.figure import Figure
from posetdist.pictures.shapes import Box, Line, canvas

_MOST_PIXELS = 8000  # along a side


def plot(figure: Figure) -> Plot:
    width, height, shapes = canvas(figure)
    picture = Plot(
        figsize=(width / 72, height / 72), dpi=72 * min(2, _MOST_PIXELS / max(width, height))
    )
    axes = picture.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    for depth, shape in enumerate(shapes):
        if isinstance(shape, Line):
            colour, thickness, dashed = shape.style
            if shape.filled:
                axes.add_artist(PolyCollection([shape.points], facecolors=colour, zorder=depth))
            else:
                dashes = (0, (2.5, 1.5)) if dashed else "solid"
                axes.add_artist(
                    LineCollection(
                        [shape.points],
                        colors=colour,
                        linewidths=thickness,
                        linestyles=[dashes],
                        zorder=depth,
                    )
                )
        elif isinstance(shape, Box):
            corner, rounding = (shape.x, shape.y), f"round,pad=0,rounding_size={shape.radius}"
            axes.add_artist(
                FancyBboxPatch(
                    corner,
                    shape.width,
                    shape.height,
                    rounding,
                    facecolor=shape.fill,
                    edgecolor=shape.outline,
                    linewidth=0.8,
                    zorder=depth,
                )
            )
        else:
            side = "center" if shape.centred else "left"
            # parse_math is off so that a name with dollar signs stays a name.
            axes.text(
                shape.x,
                shape.y + 0.35 * shape.size,
                shape.text,
                size=shape.size,
                color=shape.colour,
                ha=side,
                parse_math=False,
                zorder=depth,
            )
    return picture
