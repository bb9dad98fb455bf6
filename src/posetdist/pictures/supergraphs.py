"""The paper's Hasse diagram of supergraphs, coloured by which adjustment sets are valid."""

from posetdist.graphs.adjustment import Study
from posetdist.graphs.classes.subgraph import toggle
from posetdist.graphs.marks import MarkGraph
from posetdist.pictures import compose
from posetdist.pictures.figure import GREY, PALETTE, Figure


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
    return figure
