"""`draw`: pictures of graphs, of their differences, of paths, of witnesses and of small posets."""

from posetdist.api import figures
from posetdist.api.arguments import argument, require_whole
from posetdist.api.distances import distance
from posetdist.api.reading import inputs
from posetdist.api.reading.premises import Latent, Premises
from posetdist.api.reading.sources import load
from posetdist.api.results.distances import DistanceResult
from posetdist.api.results.pictures import Picture
from posetdist.api.results.theorems import Theorem
from posetdist.api.theorems import certify
from posetdist.choices import PROPERTIES, Property
from posetdist.errors import (
    InvalidGraphError,
    LimitError,
    UsageError,
    require_choice,
)
from posetdist.files import FilePath
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.declarations import ClassName, Measure
from posetdist.graphs.hamming import shd1
from posetdist.graphs.naming import letters, named
from posetdist.pictures import compose
from posetdist.pictures import output as outputs
from posetdist.pictures.figure import Figure
from posetdist.solver.clock import Clock, Progress
from posetdist.solver.hasse_diagrams import diagram_of, graph_at
from posetdist.spelling import option

MOST_IN_A_DIAGRAM = 200


def _hasse(kind: GraphClass, n: int) -> Figure:
    diagram = diagram_of(kind, n, Clock()) if n <= 4 else None
    if diagram is None or diagram.size > MOST_IN_A_DIAGRAM:
        raise LimitError(
            f"a Hasse diagram is drawn with {MOST_IN_A_DIAGRAM} graphs at most; "
            f"lower {argument('n')}"
        )
    graphs = [graph_at(diagram, i, kind, n) for i in range(diagram.size)]
    links = [(i, j) for i in range(diagram.size) for j in diagram.covers(i, True)]
    shown = [named(graph, letters(n)) for graph in graphs]
    title = f"The {diagram.size} {kind.title}s on {n} vertices; higher graphs are larger models"
    return compose.hasse(shown, [""] * diagram.size, list(map(kind.rank, graphs)), links, title)


def _difference(
    a: object, b: object, kind: GraphClass, premises: Premises, notes: list[str]
) -> Figure:
    first, second = load(a, "graph A"), load(b, "graph B")
    try:
        names, x, y, found = inputs.two_graphs(first, second, kind, premises=premises)
    except InvalidGraphError:
        first, second, names, found = inputs.matched(first, second, kind, premises)
        notes += [*found, f"one graph is not {kind.one}, so both are drawn as they are given"]
        return compose.two_graphs(first, second, "A and B as given")
    notes += found
    title = f"A and B as {kind.title}s: SHD1 {shd1(x, y)}"
    return compose.two_graphs(named(x, names), named(y, names), title)


def _figure(
    things: tuple[object, ...], kind: GraphClass, premises: Premises, notes: list[str]
) -> Figure:
    if len(things) == 2:
        return _difference(things[0], things[1], kind, premises, notes)
    if len(things) != 1:
        size = argument("n", "N")
        raise UsageError(
            f"draw takes one graph or two, or {option('hasse', True)} with {size}, "
            f"or {argument('witness', 'PROPERTY')} with {size}"
        )
    if isinstance(things[0], DistanceResult):
        notes += things[0].notes
        return figures.of_path(things[0])
    if isinstance(things[0], Theorem):
        return figures.of_witness(things[0])
    graph, found = inputs.prepared(things[0], kind, premises)
    notes += found
    return compose.one_graph(graph)


def draw(
    *things: object,
    output: FilePath | None = None,
    graph_class: ClassName = "cpdag",
    path: bool = False,
    measure: Measure | None = None,
    time_limit: float | None = None,
    hasse: bool = False,
    witness: Property | None = None,
    n: int | None = None,
    latent: Latent = None,
    knowledge: object = None,
    progress: Progress | None = None,
) -> Picture:
    """Draw one graph, two graphs' differences, or the result of `distance` or `certify`.

    With `path`, draw a shortest path between two graphs. With `n`, draw the `hasse` diagram or the
    `witness` against a property.
    """
    kind, notes = class_named(graph_class), list[str]()
    poset = hasse or witness is not None
    if path + hasse + (witness is not None) > 1 or poset != (n is not None) or (poset and things):
        raise UsageError(
            f"give graphs (with {option('path', True)}, two), or {argument('n', 'N')} with "
            f"either {option('hasse', True)} or {argument('witness')}"
        )
    premises = Premises.of(latent, knowledge).under(kind)
    if poset or any(isinstance(x, DistanceResult | Theorem) for x in things):
        premises.require_none()
    if output is not None:
        outputs.check_picture(output)
    if path:
        if len(things) != 2:
            raise UsageError(f"{option('path', True)} needs two graphs")
        things = (
            distance(
                *things,
                graph_class=graph_class,
                measure=measure,
                time_limit=time_limit,
                latent=premises.latent,
                knowledge=premises.knowledge,
                progress=progress,
            ),
        )
    if n is not None:
        require_whole("n", n, 1)
        if witness is not None:
            require_choice("property", witness, PROPERTIES)
            things = (certify(witness, n, graph_class=graph_class, progress=progress),)
    figure = _hasse(kind, n) if hasse and n else _figure(things, kind, premises, notes)
    picture = Picture(figure, None if output is None else str(output), notes)
    if output is not None:
        picture.save(output)
    return picture
