"""Which adjustment sets are valid in which supergraphs: the paper's diagram, or else counts."""

from collections.abc import Callable, Iterator, Mapping

from posetdist.graphs.adjustment import Study, is_valid
from posetdist.graphs.classes.subgraph import toggle
from posetdist.graphs.marks import MarkGraph
from posetdist.pictures import compose
from posetdist.pictures.figure import BLUE, GREY, NO_LAYOUT, PALETTE, Bar, Figure, Label
from posetdist.pictures.layout import shown, zoom

_MOST_WORK = 12_000_000  # visits to a vertex or an edge, in counting
_BAR, _COLUMN, _ROW = 100.0, 270.0, 17.0


def diagram(
    study: Study, graphs: list[MarkGraph], survivors: list[list[str]], title: str
) -> Figure:
    """`survivors` names, for each graph, the sets that are valid in it."""
    kinds = sorted({tuple(sets) for sets in survivors}, key=lambda sets: (-len(sets), sets))
    dots = {
        sets: (PALETTE[i % len(PALETTE)], str(i + 1)) if sets else (GREY, "")
        for i, sets in enumerate(kinds)
    }
    place = {graph: i for i, graph in enumerate(graphs)}
    links = [
        (place[toggle(graph, edge)], i)
        for i, graph in enumerate(graphs)
        for edge in study.added(graph)
    ]
    heights = [len(study.added(graph)) for graph in graphs]
    figure = compose.dotted_hasse([dots[tuple(sets)] for sets in survivors], heights, links, title)
    figure.legend = [(dot, "valid: " + (", ".join(sets) or "none")) for sets, dot in dots.items()]
    rows = {height: panel.y + 7.5 for height, panel in zip(heights, figure.panels, strict=True)}
    size = 12 * zoom(max(panel.x for panel in figure.panels))
    figure.labels = [Label(-6.5 * size, y, f"distance {d}", size) for d, y in rows.items()]
    return figure


def _levels(study: Study, sets: int, tick: Callable[[], None]) -> Iterator[set[MarkGraph]]:
    """All the supergraphs at distance 0, 1, ..., while affordable. An empty level is the end."""
    level, work = {study.graph}, 0
    size = (
        study.graph.n + len(study.graph.edges()) + 60
    )  # making a graph costs as much as 60 visits
    while level:
        yield level
        larger = set[MarkGraph]()
        for graph in level:
            tick()
            for edge in study._replace(graph=graph).additions():
                larger.add(toggle(graph, edge))
                work += size
                if work + 6 * size * sets * len(larger) > _MOST_WORK:
                    return
            work += graph.n**2
        level, work, size = larger, work + 6 * size * sets * len(larger), size + 1
    yield level


def counts(
    study: Study, sets: Mapping[str, frozenset[int]], title: str, tick: Callable[[], None]
) -> Figure:
    """For each set, a bar for each distance: the share of the supergraphs in which it is valid."""
    levels = list(_levels(study, len(sets), tick))
    notes = []
    if levels[-1]:
        title += f"; those beyond distance {len(levels) - 1} are too many to count"
        notes.append(f"the plot counts the supergraphs up to distance {len(levels) - 1} only")
    else:
        levels.pop()
    labels, bars = [], []
    for i, (name, given) in enumerate(sets.items()):
        x, top = i % 3 * _COLUMN, 8 + i // 3 * _ROW * (len(levels) + 3)
        labels += [Label(x, top, shown(name)), Label(x, top + _ROW, "distance", 10)]
        for distance, level in enumerate(levels):
            tick()
            valid = sum(is_valid(g, study.treatment, study.outcome, given) for g in level)
            y = top + _ROW * (len(levels) + 1 - distance)
            bars.append(Bar(x + 22, y, _BAR, GREY))
            bars += [Bar(x + 22, y, _BAR * valid / len(level), BLUE)] if valid else []
            labels.append(Label(x, y, str(distance), 11))
            labels.append(Label(x + _BAR + 28, y, f"{valid:,} of {len(level):,}", 11))
    figure = Figure(title, [], NO_LAYOUT, [], (0, 0), labels=labels, bars=bars, notes=notes)
    figure.legend = [((BLUE, ""), "the set is valid"), ((GREY, ""), "it is not")]
    return figure
