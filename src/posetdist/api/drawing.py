"""`draw`: pictures of graphs, of their differences, of paths, of witnesses and of small posets."""

from collections import Counter
from functools import partial
from typing import Unpack

from posetdist.api import figures
from posetdist.api.distances import answer_for
from posetdist.api.pairings import paired
from posetdist.api.query import Query
from posetdist.api.reading import inputs, picture_options
from posetdist.api.reading.tiers import narrowed
from posetdist.api.repairs import counting, repaired_if_needed
from posetdist.api.results.distances import DistanceResult, headline
from posetdist.api.results.pictures import Picture
from posetdist.api.results.theorems import Theorem
from posetdist.api.theorems import certify
from posetdist.choices import property_named
from posetdist.errors import (
    InvalidGraphError,
    LimitError,
    UsageError,
)
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.hamming import shd1
from posetdist.graphs.naming import named
from posetdist.graphs.text import counted
from posetdist.options.functions import DrawOptions
from posetdist.options.keywords import with_options
from posetdist.pictures import compose
from posetdist.pictures import output as outputs
from posetdist.pictures.figure import Figure, Options
from posetdist.solver.clock import GRACE, Clock
from posetdist.spelling import argument, option

_SECONDS_FOR_A_TITLE = 10


def _distance_for_title(pairing: inputs.Pairing, query: Query, clock: Clock) -> DistanceResult:
    if query.options["time_limit"] is None:
        clock = query.clock(_SECONDS_FOR_A_TITLE)
    return answer_for(pairing._replace(notes=[]), query, clock)


def _called(moved: Counter[str], options: Options) -> Options:
    """A graph that was repaired is named as such wherever the picture names it."""
    first, second = (
        f"{name} (repaired)" if label in moved else name
        for label, name in zip("AB", options.names, strict=True)
    )
    return options._replace(names=(first, second))


def _faults(graphs: tuple[Graph, Graph], names: list[str], kind: GraphClass) -> dict[int, str]:
    """Why each of the two graphs is invalid, by its place."""
    faults = {}
    for side, graph in enumerate(graphs):
        try:
            inputs.member(graph, names, kind, "AB"[side], [])
        except InvalidGraphError as error:
            faults[side] = str(error)
    return faults


def _difference(
    things: tuple[object, ...], query: Query, notes: list[str], options: Options, clock: Clock
) -> Figure:
    kind, (first, second) = query.kind, query.read_pair(*things)
    both, of_pags, moved = " and ".join(options.names), kind.family == "pag", Counter[str]()
    try:
        pairing = paired(first, second, query, clock, moved=moved)
    except InvalidGraphError as error:
        first, second, names, found = inputs.matched(first, second, kind, query.background)
        kind = narrowed(kind, [first, second], names, query.background, found)
        faults, title = _faults((first, second), names, kind), f"{both} as given"
        notes += [*found, *(faults.values() or [str(error)]), "both graphs are drawn as given"]
        if len(faults) == 2:
            title += f": neither is {kind.one}"
        elif faults:
            title += f": {options.names[min(faults)]} is not {kind.one}"
        # Within tiers <-> marks a conflict, which is one more orientation, as it is in a PAG.
        return compose.two_graphs(first, second, title, options, of_pags or bool(kind.tiers))
    options = _called(moved, options)
    both = " and ".join(options.names)
    names, x, y, found, kind = pairing
    notes += found
    a, b = named(x, names), named(y, names)
    title = f"{both} as {'tiered MPDAG' if kind.tiers else kind.title}s: "
    try:
        result = _distance_for_title(pairing, query, clock)
    except LimitError as error:
        notes.append(f"the title has no distance, as {error}")
    else:
        title = f"{both}: {headline(result)}; "
    return compose.two_graphs(a, b, f"{title}SHD1 {shd1(x, y)}", options, of_pags)


def _path(
    things: tuple[object, ...], query: Query, notes: list[str], options: Options, clock: Clock
) -> Figure:
    if len(things) != 2:
        raise UsageError(f"{option('path', True)} needs two graphs")
    moved = Counter[str]()
    with clock.reading():
        pairing = paired(*query.read_pair(*things), query, clock, moved=moved)
    result = answer_for(pairing, query, clock)
    notes += result.notes
    options = _called(moved, options)
    figure = figures.of_path(result, options)
    for page in (figure, *figure.further) if moved else ():
        page.title += f", from {' to '.join(options.names)}"
    return figure


def _figure(
    things: tuple[object, ...], query: Query, notes: list[str], options: Options, clock: Clock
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
    graph, kind, background = query.read_one(things[0]), query.kind, query.background
    if not query.options["repair"]:
        graph, found = inputs.informed(graph, kind, background)
        notes += found
        return compose.one_graph(graph, options)
    moved = Counter[str]()
    mend = counting(partial(repaired_if_needed, clock=clock), moved)
    graph, found = inputs.informed(graph, kind, background, mend)
    notes += found
    figure = compose.one_graph(graph, options)
    if moved:
        figure.title = f"Repaired to {kind.one}, by changing {counted(moved.total(), 'pair')}"
    return figure


@with_options
def draw(*things: object, **options: Unpack[DrawOptions]) -> Picture:
    """Draw one graph, two graphs' differences, or the result of `distance` or `certify`.

    Parameters
    ----------
    *things
        One graph or two, in any form that `read` takes, or a result of `distance` or `certify`.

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
        The picture would be too large, or cannot be drawn in time.

    Examples
    --------
    >>> import posetdist
    >>> picture = posetdist.draw("a -> b <- c", "a -- b -- c", panel_names=("truth", "PC"))
    >>> "oriented differently" in picture._repr_svg_()
    True
    """
    query = Query(options)
    clock = query.clock()
    with clock.all_or_nothing("the picture was drawn", GRACE):
        return _picture(things, query, clock)


def _picture(things: tuple[object, ...], query: Query, clock: Clock) -> Picture:
    options, notes = query.options, list[str]()
    path, hasse, witness, n = options["path"], options["hasse"], options["witness"], options["n"]
    poset = hasse or witness is not None
    if path + hasse + (witness is not None) > 1 or poset != (n is not None) or (poset and things):
        raise UsageError(
            f"give graphs (with {option('path', True)}, two), or {argument('n', 'N')} with "
            f"either {option('hasse', True)} or {argument('witness')}"
        )
    if poset or any(isinstance(x, DistanceResult | Theorem) for x in things):
        query.background.require_none()
    layout = Options(
        picture_options.names_of(options["panel_names"]),
        picture_options.positions_of(options["positions"]),
        options["whole"],
    )
    inches, output, title = (
        picture_options.size_of(options["size"]),
        options["output"],
        options["title"],
    )
    if output is not None:
        outputs.check_picture(output)
    if n is not None and witness is not None:
        name, graph_class = property_named(witness), options["graph_class"]
        shared = {key: options[key] for key in ("time_limit", "progress")}
        things = (certify(name, n, graph_class=graph_class, **shared),)
    if hasse and n:
        figure = figures.of_class(query.kind, n, layout)
    elif path:
        figure = _path(things, query, notes, layout, clock)
    elif len(things) == 2:
        figure = _difference(things, query, notes, layout, clock)
    else:
        figure = _figure(things, query, notes, layout, clock)
    if title is not None or not options["caption"]:
        for page in (figure, *figure.further):
            page.title = "" if title is None else str(title)
    figure.size, figure.dpi = inches, options["dpi"]
    notes += figure.notes
    if figure.further and (output is None or outputs.check_picture(output) != "pdf"):
        notes.append(f"this is the first of {1 + len(figure.further)} pages; a PDF has them all")
    picture = Picture(figure, None if output is None else str(output), notes)
    if output is not None:
        picture.save(output)
    return picture
