"""The evidence for the model distance between PAGs."""

from posetdist.errors import LimitError
from posetdist.graphs.naming import named
from posetdist.proofs.format import Json, Vertices
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.pag.unit_evidence import path_evidence
from posetdist.solver.pag.walks import Walk
from posetdist.solver.relations import long_step_bound


def evidence(question: Question, bounds: Bounds, at: Vertices, clock: Clock) -> tuple[int, Json]:
    assert bounds.route
    graphs = bounds.route.graphs
    if isinstance(graphs, Walk):
        path = path_evidence(graphs, at)
    else:
        path = {"graphs": [str(named(graph, at.names)) for graph in graphs()]}
    try:
        lower, bound = long_step_bound(question, bounds.lower, at, clock)
    except (LimitError, OutOfTime):  # all that is left is that the graphs differ
        lower, bound = 1, {}
    return lower, {"path": path, "bound": bound}
