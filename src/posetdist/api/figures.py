"""The pictures of results, for `draw` and for notebooks."""

from itertools import islice, pairwise

from posetdist.api.arguments import argument
from posetdist.api.results.distances import DistanceResult
from posetdist.api.results.pictures import Picture
from posetdist.api.results.repairs import Repair
from posetdist.api.results.theorems import Theorem
from posetdist.api.wording.distances import headline
from posetdist.api.wording.steps import step_words
from posetdist.errors import UsageError
from posetdist.graphs.classes import class_named
from posetdist.graphs.graph import Graph
from posetdist.graphs.naming import indexed, named
from posetdist.pictures import compose, notebook
from posetdist.pictures.figure import Figure
from posetdist.pictures.svg import svg
from posetdist.proofs.theorems.theorem import statement

MOST_STEPS = 40
_WITNESS_LINKS = {
    "no-meet": ["pa", "pb", "qa", "qb"],
    "open-below": ["ac", "bc"],
    "open-above": ["ca", "cb"],
}


def of_path(result: DistanceResult) -> Figure:
    if result._route is None:
        raise UsageError("no path was found in time, so there is none to draw; allow more time")
    graphs = list(islice(result._route.graphs(), MOST_STEPS + 1))
    names, title = result._names, headline(result)
    steps = (
        step_words(old, new, names).partition("; as a result")[0] for old, new in pairwise(graphs)
    )
    captions = ["A", *(f"{number}. {words}" for number, words in enumerate(steps, 1))]
    if len(graphs) - 1 < result._route.length:
        title += f"; the first {MOST_STEPS} steps"
    else:
        captions[-1] += " = B" if len(graphs) == 1 else ", giving B"
    return compose.path([named(graph, names) for graph in graphs], captions, title)


def of_witness(theorem: Theorem) -> Figure:
    kind, witness = class_named(theorem.graph_class), theorem.witness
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
        captions = [f"graph {role}" for role in captions]
    heights = [kind.rank(indexed(graph, graph.vertices)) * bool(links) for graph in graphs]
    title = f"{statement(kind, theorem.property, theorem.n, False)}. {witness.explanation}"
    return compose.hasse(graphs, captions, heights, links, "T" + title[1:])


def notebook_svg(thing: Graph | DistanceResult | Theorem | Repair | Picture) -> str | None:
    """None where there is nothing to draw, or too much. A notebook then shows the words."""
    if isinstance(thing, DistanceResult):
        first = next(iter(thing._route.graphs())) if thing._route else None
        return svg(of_path(thing)) if first and notebook.fits(named(first, thing._names)) else None
    if isinstance(thing, Theorem):
        return svg(of_witness(thing)) if thing.witness else None
    if isinstance(thing, Picture):
        return svg(thing._figure)
    return notebook.graph_svg(thing.graph if isinstance(thing, Repair) else thing)
