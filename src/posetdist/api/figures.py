"""The pictures of results, for `draw` and for notebooks."""

from collections import Counter
from itertools import islice, pairwise, permutations
from math import factorial

from posetdist.api.results.distances import DistanceResult, headline
from posetdist.api.results.pictures import Picture
from posetdist.api.results.repairs import Repair
from posetdist.api.results.steps import step_caption
from posetdist.api.results.theorems import Theorem
from posetdist.errors import LimitError, UndecidedError, UsageError
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.edges import ENDS
from posetdist.graphs.graph import Graph
from posetdist.graphs.naming import indexed, letters, named
from posetdist.pictures import compose
from posetdist.pictures.figure import Figure, Options
from posetdist.pictures.graphviz import svg
from posetdist.proofs.theorems.theorem import statement
from posetdist.solver.clock import Clock
from posetdist.solver.hasse_diagrams import diagram_of, graph_at
from posetdist.spelling import argument

MOST_STEPS = 60
MOST_LABELLED, MOST_IN_A_DIAGRAM = 30, 200
_MOST_IN_A_NOTEBOOK = 600  # vertices and edges
_MOST_NOTEBOOK_STEPS, _MOST_NOTEBOOK_POINTS = 12, 720  # a path should fit on one screen
_DEFAULTS = Options()
_WITNESS_LINKS = {
    "no-meet": ["pa", "pb", "qa", "qb"],
    "open-below": ["ac", "bc"],
    "open-above": ["ca", "cb"],
}


def of_path(result: DistanceResult, options: Options = _DEFAULTS) -> Figure:
    if result._route is None:
        raise UsageError("no path was found in time, so there is none to draw; allow more time")
    graphs = list(islice(result._route.graphs(), MOST_STEPS + 1))
    names, title = result._names, headline(result)
    steps = (step_caption(old, new, names) for old, new in pairwise(graphs))
    first, last = options.names
    captions = [first, *(f"{number}. {words}" for number, words in enumerate(steps, 1))]
    if len(graphs) - 1 == result._route.length:
        captions[-1] += f" = {last}" if len(graphs) == 1 else f", giving {last}"
    of_pags = class_named(result.graph_class).family == "pag"
    shown = [named(graph, names) for graph in graphs]
    return compose.path(shown, captions, title, options, of_pags, result._route.length)


def _shapes(graphs: list[Graph]) -> list[int]:
    """For each graph, the place of the first that is a relabelling of it."""

    def edges(graph: Graph, to: dict[str, str]) -> frozenset[tuple[str, str, str]]:
        moved = ((to[u], mark, to[v]) for u, mark, v in graph._marked_edges())
        return frozenset(
            (v, m, u) if ENDS[m][0] == ENDS[m][1] and v < u else (u, m, v) for u, m, v in moved
        )

    names, first, found = graphs[0].vertices, dict[object, int](), []
    renamings = [dict(zip(names, order, strict=True)) for order in permutations(names)]
    for i, graph in enumerate(graphs):
        if edges(graph, renamings[0]) not in first:
            first.update((edges(graph, to), i) for to in renamings)
        found.append(first[edges(graph, renamings[0])])
    return found


def of_class(kind: GraphClass, n: int, options: Options) -> Figure:
    """The Hasse diagram, up to relabelling if it is too large to read."""
    too_many = LimitError(
        f"a Hasse diagram is drawn on 4 vertices at most, and with {MOST_IN_A_DIAGRAM} graphs "
        f"at most up to relabelling; lower {argument('n')}"
    )
    if n > 4 or (diagram := diagram_of(kind, n, Clock())).size > MOST_IN_A_DIAGRAM * factorial(n):
        raise too_many
    graphs = [graph_at(diagram, i, kind, n) for i in range(diagram.size)]
    shown, merged = [named(graph, letters(n)) for graph in graphs], len(graphs) > MOST_LABELLED
    shape = _shapes(shown) if merged else list(range(len(graphs)))
    counts = Counter(shape)
    if len(counts) > MOST_IN_A_DIAGRAM:
        raise too_many
    place = {i: at for at, i in enumerate(counts)}
    links = sorted({(place[i], place[shape[j]]) for i in place for j in diagram.covers(i, True)})
    title = f"The {diagram.size} {kind.title}s on {n} vertices"
    if merged:
        title += f", as {len(counts)} up to relabelling"
    title += "; higher graphs are larger models"
    captions = [f"1 of {count}" if merged else "" for count in counts.values()]
    heights = [kind.rank(graphs[i]) for i in place]
    return compose.hasse([shown[i] for i in place], captions, heights, links, title, options)


def of_witness(theorem: Theorem, options: Options = _DEFAULTS) -> Figure:
    kind, witness = class_named(theorem.graph_class), theorem.witness
    if theorem.holds is None:
        raise UndecidedError(
            "there is no witness to draw, as the search for one ended undecided; "
            f"raise {argument('time_limit')}, or try a smaller {argument('n')}"
        )
    if witness is None:
        words = statement(kind, theorem.property, theorem.n, True)
        raise UsageError(
            f"there is no witness to draw, as nothing refutes that {words}; "
            f"try a larger {argument('n')}"
        )
    if "chains" in witness:
        graphs = list(dict.fromkeys(graph for chain in witness.chains for graph in chain))
        captions = [""] * len(graphs)
        links = [(graphs.index(g), graphs.index(h)) for c in witness.chains for g, h in pairwise(c)]
    else:
        captions, graphs = list(witness.graphs), list(witness.graphs.values())
        links = [
            (captions.index(e[0]), captions.index(e[1]))
            for e in _WITNESS_LINKS.get(witness.kind, ())
        ]
        captions = [f"graph {role.upper()}" for role in captions]
    heights = [kind.rank(indexed(graph, graph.vertices)) if links else 0 for graph in graphs]
    title = f"{statement(kind, theorem.property, theorem.n, False)}. {witness.explanation}"
    return compose.hasse(graphs, captions, heights, links, "T" + title[1:], options)


def _fits(graph: Graph) -> bool:
    edges = sum(len(edges) for _, edges in graph._kinds())
    return 0 < len(graph.vertices) + edges <= _MOST_IN_A_NOTEBOOK


def _short_path_svg(result: DistanceResult) -> str | None:
    route = result._route
    if route is None or route.length > _MOST_NOTEBOOK_STEPS:
        return None
    if not _fits(named(next(iter(route.graphs())), result._names)):
        return None
    figure = of_path(result)
    height = max(panel.y + figure.scene(panel).size[1] for panel in figure.panels)
    return None if figure.further or height > _MOST_NOTEBOOK_POINTS else svg(figure)


def notebook_svg(thing: Graph | DistanceResult | Theorem | Repair | Picture) -> str | None:
    """None where there is nothing to draw, or too much. A notebook then shows the words."""
    if isinstance(thing, DistanceResult):
        return _short_path_svg(thing)
    if isinstance(thing, Theorem):
        return svg(of_witness(thing)) if thing.witness else None
    if isinstance(thing, Picture):
        return svg(thing._figure)
    graph = thing.graph if isinstance(thing, Repair) else thing
    return svg(compose.one_graph(graph)) if _fits(graph) else None
