"""SVG, with no library, so that graphs display in a notebook without any extra."""

from html import escape

from posetdist.pictures.figure import Figure
from posetdist.pictures.shapes import Box, Line, Shape, canvas


def _element(shape: Shape) -> str:
    if isinstance(shape, Line):
        points, (colour, width, dashed) = (
            " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points),
            shape.style,
        )
        if shape.filled:
            return f'<polygon points="{points}" fill="{colour}"/>'
        dashes = ' stroke-dasharray="5 3"' * dashed
        return (
            f'<polyline points="{points}" fill="none" stroke="{colour}" '
            f'stroke-width="{width}"{dashes}/>'
        )
    if isinstance(shape, Box):
        return (
            f'<rect x="{shape.x:.1f}" y="{shape.y:.1f}" '
            f'width="{shape.width:.1f}" height="{shape.height:.1f}" '
            f'rx="{shape.radius}" fill="{shape.fill}" stroke="{shape.outline}" stroke-width="0.8"/>'
        )
    return (
        f'<text x="{shape.x:.1f}" y="{shape.y + 0.35 * shape.size:.1f}" font-size="{shape.size}" '
        f'fill="{shape.colour}" text-anchor="{"middle" if shape.centred else "start"}">'
        f"{escape(shape.text)}</text>"
    )


def svg(figure: Figure) -> str:
    width, height, shapes = canvas(figure)
    size = f'width="{width:.0f}" height="{height:.0f}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="0 0 {width:.0f} {height:.0f}" '
            'font-family="DejaVu Sans, Helvetica, Arial, sans-serif">',
            f'<rect {size} fill="#FFFFFF"/>',
            *map(_element, shapes),
            "</svg>\n",
        ]
    )
