"""`draw`: pictures of graphs, of their differences, of paths, of witnesses and of small posets."""

from dataclasses import dataclass, field
from itertools import islice, pairwise

from posetdist.api.distances import DistanceResult, distance
from posetdist.api.narration import step_words
from posetdist.api.reading import inputs
from posetdist.api.reading.sources import load
from posetdist.api.result import Result
from posetdist.api.theorems import Theorem, certify
from posetdist.encodings.theorems import PROPERTIES
from posetdist.errors import (
    InvalidGraphError,
    LimitError,
    UsageError,
    require_choice,
    require_count,
)
from posetdist.files import FilePath
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.marks import indexed, letters, named, shd1
from posetdist.pictures import compose, notebook
from posetdist.pictures import output as outputs
from posetdist.pictures.figure import Figure
from posetdist.pictures.svg import svg
from posetdist.proofs.theorems.theorem import statement
from posetdist.solver.clock import Clock, Progress
from posetdist.solver.hasse_diagrams import atlas_of, graph_at

MOST_STEPS = 40
MOST_IN_A_DIAGRAM = 200
_WITNESS_LINKS = {
    "no-meet": ["pa", "pb", "qa", "qb"],
    "open-below": ["ac", "bc"],
    "open-above": ["ca", "cb"],
}


@dataclass
class Picture(Result):
    _figure: Figure = field(repr=False)
    file: str | None
    notes: list[str]

    _keys = ("file", "notes")

    def save(self, path: FilePath) -> None:
        """Write SVG, PNG, PDF or DOT, as the name ends."""
        outputs.save(self._figure, path)

    def _repr_svg_(self) -> str:
        return svg(self._figure)

    def __str__(self) -> str:
        return f"picture written to {self.file}" if self.file else "a picture"


def _path(result: DistanceResult) -> Figure:
    if result._route is None:
        raise UsageError("no path was found in time, so there is none to draw; allow more time")
    graphs = list(islice(result._route.graphs(), MOST_STEPS + 1))
    names, title = result._names, result._headline()
    steps = (
        step_words(old, new, names).partition("; as a result")[0] for old, new in pairwise(graphs)
    )
    captions = ["A", *(f"{number}. {words}" for number, words in enumerate(steps, 1))]
    if len(graphs) - 1 < result._route.length:
        title += f"; the first {MOST_STEPS} steps"
    else:
        captions[-1] += " = B" if len(graphs) == 1 else ", giving B"
    return compose.path([named(graph, names) for graph in graphs], captions, title)


def _witness(theorem: Theorem) -> Figure:
    kind, witness = class_named(theorem.graph_class), theorem.witness
    if witness is None:
        words = statement(kind, theorem.property, theorem.n, True)
        raise UsageError(
            f"there is no witness to draw, as nothing refutes that {words}; try a larger -n"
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
        captions = [f"graph {role}" for role in captions]
    heights = [kind.rank(indexed(graph, graph.vertices)) * bool(links) for graph in graphs]
    title = f"{statement(kind, theorem.property, theorem.n, False)}. {witness.explanation}"
    return compose.hasse(graphs, captions, heights, links, "T" + title[1:])


def _hasse(kind: GraphClass, n: int) -> Figure:
    atlas = atlas_of(kind, n, Clock()) if n <= 4 else None
    if atlas is None or atlas.size > MOST_IN_A_DIAGRAM:
        raise LimitError(
            f"a Hasse diagram is drawn with {MOST_IN_A_DIAGRAM} graphs at most; lower -n"
        )
    graphs = [graph_at(atlas, i, kind, n) for i in range(atlas.size)]
    links = [(i, j) for i in range(atlas.size) for j in atlas.covers(i, True)]
    shown = [named(graph, letters(n)) for graph in graphs]
    title = f"The {atlas.size} {kind.title}s on {n} vertices; higher graphs are larger models"
    return compose.hasse(shown, [""] * atlas.size, list(map(kind.rank, graphs)), links, title)


def _difference(a: object, b: object, kind: GraphClass, notes: list[str]) -> Figure:
    first, second = load(a, "graph A"), load(b, "graph B")
    try:
        names, x, y, found = inputs.two_graphs(first, second, kind)
    except InvalidGraphError:
        first, second, names, found = inputs.matched(first, second)
        notes += [*found, f"one graph is not {kind.one}, so both are drawn as they are given"]
        return compose.two_graphs(first, second, "A and B as given")
    notes += found
    title = f"A and B as {kind.title}s: SHD1 {shd1(x, y)}"
    return compose.two_graphs(named(x, names), named(y, names), title)


def _figure(things: tuple[object, ...], kind: GraphClass, notes: list[str]) -> Figure:
    if len(things) == 2:
        return _difference(things[0], things[1], kind, notes)
    if len(things) != 1:
        raise UsageError("draw takes one graph or two, or --hasse -n N, or --witness PROPERTY -n N")
    if isinstance(things[0], DistanceResult):
        notes += things[0].notes
        return _path(things[0])
    if isinstance(things[0], Theorem):
        return _witness(things[0])
    graph = load(things[0], "the graph")
    notes += inputs.origin_notes(graph, "the graph")
    return compose.one_graph(graph)


def notebook_svg(result: DistanceResult | Theorem) -> str | None:
    if isinstance(result, DistanceResult):
        first = result._route and next(iter(result._route.graphs()))
        if not first or not notebook.fits(named(first, result._names)):
            return None
    return svg(_figure((result,), class_named(result.graph_class), []))


def draw(
    *things: object,
    output: FilePath | None = None,
    graph_class: str = "cpdag",
    path: bool = False,
    measure: str = "model",
    time_limit: float | None = None,
    hasse: bool = False,
    witness: str | None = None,
    n: int | None = None,
    progress: Progress | None = None,
) -> Picture:
    """Draw one graph, two graphs' differences, or the result of `distance` or `certify`.

    With `path`, draw a shortest path between two graphs. With `n`, draw the `hasse` diagram or the
    `witness` against a property.
    """
    kind, notes = class_named(graph_class), list[str]()
    poset = hasse or witness is not None
    if path + hasse + (witness is not None) > 1 or poset != (n is not None) or (poset and things):
        raise UsageError("give graphs (with --path, two), or -n N with either --hasse or --witness")
    if output is not None:
        outputs.check_picture(output)
    if path:
        if len(things) != 2:
            raise UsageError("--path needs two graphs")
        things = (
            distance(
                *things,
                graph_class=graph_class,
                measure=measure,
                time_limit=time_limit,
                progress=progress,
            ),
        )
    if n is not None:
        require_count("-n", n, 1)
        if witness is not None:
            require_choice("property", witness, tuple(PROPERTIES))
            things = (certify(witness, n, graph_class=graph_class, progress=progress),)
    figure = _hasse(kind, n) if hasse and n else _figure(things, kind, notes)
    picture = Picture(figure, None if output is None else str(output), notes)
    if output is not None:
        picture.save(output)
    return picture
