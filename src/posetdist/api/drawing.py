"""`draw`: pictures of graphs, of their differences, of paths, of witnesses and of small posets."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from posetdist.api import figures
from posetdist.api.arguments import argument, require_whole
from posetdist.api.distances import distance
from posetdist.api.reading import inputs, looks
from posetdist.api.reading.premises import Latent, Premises
from posetdist.api.reading.sources import load
from posetdist.api.results.distances import DistanceResult
from posetdist.api.results.pictures import Picture
from posetdist.api.results.theorems import Theorem
from posetdist.api.theorems import certify
from posetdist.api.wording.distances import headline
from posetdist.choices import Heading, Property, property_named
from posetdist.errors import (
    InvalidGraphError,
    LimitError,
    UsageError,
)
from posetdist.files import FilePath
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.declarations import ClassName, Measure
from posetdist.graphs.graph import Graph
from posetdist.graphs.hamming import shd1
from posetdist.graphs.naming import named
from posetdist.pictures import compose
from posetdist.pictures import output as outputs
from posetdist.pictures.figure import Figure, Options
from posetdist.solver.clock import Progress
from posetdist.spelling import option

_SECONDS_FOR_A_TITLE = 10
Search = Callable[[Graph, Graph], DistanceResult]


def _difference(
    things: tuple[object, ...],
    kind: GraphClass,
    premises: Premises,
    notes: list[str],
    options: Options,
    search: Search,
) -> Figure:
    first, second = load(things[0], "graph A"), load(things[1], "graph B")
    both, of_pags = " and ".join(options.names), kind.family == "pag"
    try:
        names, x, y, found = inputs.two_graphs(first, second, kind, premises=premises)
    except InvalidGraphError:
        first, second, names, found = inputs.matched(first, second, kind, premises)
        notes += [*found, f"one graph is not {kind.one}, so both are drawn as they are given"]
        return compose.two_graphs(first, second, f"{both} as given", options, of_pags)
    notes += found
    a, b, regions = named(x, names), named(y, names), []
    title = f"{both} as {kind.title}s: "
    try:
        result = search(a, b)
    except LimitError as error:
        notes.append(f"the title has no distance, as {error}")
    else:
        title = f"{both}: {headline(result)}; "
        if result.distance is not None:  # the steps of a longer path would read as distances
            regions = [(region.vertices, region.distance) for region in result.regions]
    return compose.two_graphs(a, b, f"{title}SHD1 {shd1(x, y)}", options, of_pags, regions)


def _figure(
    things: tuple[object, ...],
    kind: GraphClass,
    premises: Premises,
    notes: list[str],
    options: Options,
) -> Figure:
    if len(things) != 1:
        size = argument("n", "N")
        raise UsageError(
            f"draw takes one graph or two, or {option('hasse', True)} with {size}, "
            f"or {argument('witness', 'PROPERTY')} with {size}"
        )
    if isinstance(things[0], DistanceResult):
        notes += things[0].notes
        return figures.of_path(things[0], options)
    if isinstance(things[0], Theorem):
        return figures.of_witness(things[0], options)
    graph, found = inputs.prepared(things[0], kind, premises)
    notes += found
    return compose.one_graph(graph, options)


def draw(
    *things: object,
    output: FilePath | None = None,
    graph_class: ClassName = "cpdag",
    path: bool = False,
    measure: Measure | None = None,
    time_limit: float | None = None,
    hasse: bool = False,
    witness: Property | Heading | None = None,
    n: int | None = None,
    latent: Latent = None,
    knowledge: object = None,
    title: str | None = None,
    caption: bool = True,
    panel_names: Sequence[str] | None = None,
    positions: Mapping[Any, Sequence[float]] | FilePath | None = None,
    whole: bool = False,
    size: float | tuple[float, float] | str | None = None,
    dpi: float | None = None,
    progress: Progress | None = None,
) -> Picture:
    """Draw one graph, two graphs' differences, or the result of `distance` or `certify`.

    Parameters
    ----------
    *things
        One graph or two, in any form that `read` takes, or a result of `distance` or `certify`.
    output
        A file that ends in .svg, .png, .pdf or .dot.
    graph_class
        The class in which the graphs are read.
    path
        Draw a shortest path between the two graphs.
    measure
        The distance of a path or of a comparison's title. By default it is the class's own.
    time_limit
        Seconds for that distance, after which bounds are shown. A comparison allows 10 by default.
    hasse
        Draw the class's Hasse diagram on `n` vertices, up to relabelling if it has over 30 graphs.
    witness
        Draw what refutes this property on `n` vertices.
    n
        The number of vertices, for `hasse` and `witness`.
    latent
        As in `distance`.
    knowledge
        As in `distance`.
    title
        Text in place of the caption, which is the sentence above the picture.
    caption
        False leaves the caption out.
    panel_names
        What to call the two graphs, in place of A and B.
    positions
        Each vertex's (x, y) in any unit, with y growing upwards, or a JSON file of them.
    whole
        Draw graphs of over 15 vertices whole, and not one region at a time.
    size
        A width, or a width and a height to fit in, in inches.
    dpi
        Pixels per inch of a PNG.
    progress
        Called often with a short line of status.

    Returns
    -------
    Picture
        It displays in a notebook, and `save` writes it.

    Raises
    ------
    UsageError
        The arguments do not fit together, or there is no path or witness to draw.
    ReadError
        A graph cannot be read.
    InvalidGraphError
        An end of the path is not in the class.
    LimitError
        The picture would be too large.

    Examples
    --------
    >>> import posetdist
    >>> picture = posetdist.draw("a -> b <- c", "a -- b -- c", panel_names=("truth", "PC"))
    >>> "only in truth" in picture._repr_svg_()
    True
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
    options = Options(looks.names_of(panel_names), looks.positions_of(positions), whole)
    inches, dpi = looks.size_of(size), looks.dpi_of(dpi)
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
            witness = property_named(witness)
            things = (certify(witness, n, graph_class=graph_class, progress=progress),)

    def search(a: Graph, b: Graph) -> DistanceResult:
        seconds = _SECONDS_FOR_A_TITLE if time_limit is None else time_limit
        return distance(
            a, b, graph_class=graph_class, measure=measure, time_limit=seconds, progress=progress
        )

    if hasse and n:
        figure = figures.of_class(kind, n, options)
    elif len(things) == 2:
        figure = _difference(things, kind, premises, notes, options, search)
    else:
        figure = _figure(things, kind, premises, notes, options)
    if title is not None or not caption:
        figure.title = "" if title is None else str(title)
    figure.size, figure.dpi = inches, dpi
    notes += figure.notes
    picture = Picture(figure, None if output is None else str(output), notes)
    if output is not None:
        picture.save(output)
    return picture
