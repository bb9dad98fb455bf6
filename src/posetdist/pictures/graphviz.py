"""A figure as DOT: a cluster for each panel. `neato -n` keeps our places."""

from posetdist.formats.languages.dot import DRAWINGS, text_string
from posetdist.pictures.figure import Figure


def dot(figure: Figure) -> str:
    lines = [
        f"label={text_string(figure.title)}",
        "compound=true",
        "node [shape=box, style=rounded]",
    ]
    count = max(1, len(figure.names))
    for number, panel in enumerate(figure.panels):
        first = number * count
        if panel.dot:
            colour, label = panel.dot
            look = f'shape=circle, style=filled, fillcolor="{colour}", label={text_string(label)}'
            lines.append(f'{first} [{look}, pos="{3 * panel.x:.0f},{-2 * panel.y:.0f}"]')
            continue
        lines.append(f"subgraph cluster_{number} {{ label={text_string(panel.title)}")
        for v, (name, (x, y)) in enumerate(zip(figure.names, figure.layout.centres, strict=True)):
            place = f"{1.6 * (panel.x + x):.0f},{-1.6 * (panel.y + y):.0f}"
            lines.append(f'  {first + v} [label={text_string(name)}, pos="{place}"]')
        for u, mark, v, (colour, width, dashed) in panel.strokes:
            look = (
                f'{DRAWINGS[mark] or "dir=forward"}, color="{colour}", penwidth={width}'
                + ", style=dashed" * dashed
            )
            lines.append(f"  {first + u} -> {first + v} [{look}]")
        lines.append("}")
    for lower, upper in figure.links:
        clusters = f", ltail=cluster_{upper}, lhead=cluster_{lower}" * bool(figure.names)
        lines.append(f"{upper * count} -> {lower * count} [dir=none, color=grey{clusters}]")
    return "digraph {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"
