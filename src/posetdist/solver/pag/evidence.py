"""The evidence for a distance between PAGs."""

from posetdist.encodings.ancestral.schedule import Obstruction, cut_formula, outline, path_shape
from posetdist.encodings.ancestral.top import top_formula
from posetdist.errors import LimitError
from posetdist.graphs.naming import named
from posetdist.proofs.format import Json, Vertices
from posetdist.proofs.pag.walk import check_walk_size
from posetdist.solver.backends.cadical import refute
from posetdist.solver.bound_proofs.evidence import BoundProver
from posetdist.solver.bounds import Bounds, Cut, Question
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.pag.walks import Walk
from posetdist.solver.relations import long_step_bound


def _path(walk: Walk, at: Vertices) -> Json:
    def written(edge: tuple[int, str, int]) -> list[str]:
        return [at.names[edge[0]], edge[1], at.names[edge[2]]]

    check_walk_size(walk.start, len(walk.steps))
    steps = []
    for reoriented, edge, add in walk.edits():
        step: Json = {"reorient": list(map(written, reoriented))} if reoriented else {}
        steps.append(step | {"add" if add else "remove": written(edge)})
    return {"start": list(map(written, sorted(walk.start.edges()))), "steps": steps}


def _written(obstruction: Obstruction, at: Vertices) -> Json:
    arcs, links, apart = obstruction
    entry: Json = {"arcs": list(map(at.write, arcs)), "bidirected": list(map(at.write, links))}
    return entry | ({"apart": at.write(apart)} if apart else {})


def of_unit_steps(
    question: Question, bounds: Bounds, at: Vertices, clock: Clock
) -> tuple[int, Json]:
    a, b, shape = outline(question.a), outline(question.b), path_shape(question.measure)

    def write(cut: Cut) -> Json:
        extras = cut.extras
        if isinstance(cut.reason, tuple):
            return {"triple": at.write(cut.reason)}
        clock.tick()
        pairs = [[*at.write(edge), extra] for edge, extra in extras.items()]
        if isinstance(cut.reason, frozenset):
            drup = refute(top_formula(a, b, cut.reason, extras), clock)
            return {"pairs": pairs, "within": at.write(sorted(cut.reason)), "drup": drup}
        assert isinstance(cut.reason, list)
        return {
            "pairs": pairs,
            "obstructions": [_written(obstruction, at) for obstruction in cut.reason],
            "drup": refute(cut_formula(a, b, shape, extras, cut.reason), clock),
        }

    assert bounds.route and isinstance(bounds.route.graphs, Walk)
    path = _path(bounds.route.graphs, at)
    prover = BoundProver(len(a.skeleton ^ b.skeleton), bounds.lower, write, at, clock)
    toggles = (ends for [ends] in bounds.route.graphs.toggled_pairs())
    lower, bound = prover.from_hubs(a, b, shape, bounds.cuts, toggles)
    return lower, {"path": path, "bound": bound}


def of_model(question: Question, bounds: Bounds, at: Vertices, clock: Clock) -> tuple[int, Json]:
    assert bounds.route
    graphs = bounds.route.graphs
    if isinstance(graphs, Walk):
        path = _path(graphs, at)
    else:
        path = {"graphs": [str(named(graph, at.names)) for graph in graphs()]}
    try:
        lower, bound = long_step_bound(question, bounds.lower, at, clock)
    except (LimitError, OutOfTime):  # all that is left is that the graphs differ
        lower, bound = 1, {}
    return lower, {"path": path, "bound": bound}
