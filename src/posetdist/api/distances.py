"""`distance`."""

from functools import partial
from typing import cast

from posetdist.api.arguments import check_search, measure_of, require_whole
from posetdist.api.reading import inputs
from posetdist.api.reading.premises import Latent, Premises
from posetdist.api.results.distances import DistanceResult
from posetdist.api.wording.steps import counts_unit_steps_unsaid
from posetdist.choices import Engine, Stop
from posetdist.errors import LimitError
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import ClassName, Measure
from posetdist.graphs.hamming import shd1
from posetdist.solver import engines
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock, Progress


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `distance`. `result` holds the bounds proved so far."""

    def __init__(self, result: DistanceResult) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type, tuple[DistanceResult]]:
        return type(self), (self.result,)


def distance(
    a: object,
    b: object,
    *,
    graph_class: ClassName = "cpdag",
    measure: Measure | None = None,
    engine: Engine = "auto",
    at_most: int | None = None,
    time_limit: float | None = None,
    memory_limit: int = 2048,
    proof: bool = False,
    repair: bool = False,
    latent: Latent = None,
    progress: Progress | None = None,
) -> DistanceResult:
    """The distance between two graphs of a class, or proven bounds on it.

    `measure` is by default the class's own, and the result names it.
    With `at_most`, the search stops as soon as it knows whether the distance is at most that.
    With `proof`, the result carries a certificate, which may take `time_limit` again to write.
    With `repair`, a graph that has no reading in the class is replaced by the nearest valid one.
    Under `pag`, the `latent` vertices are projected out of each graph that has them.
    `memory_limit`, in MB, caps the graphs that a native search holds.
    `progress` is called often with a short line of status.
    """
    check_search(measure, engine, at_most)
    kind = class_named(graph_class)
    measure, premises = measure_of(kind, measure), Premises.of(latent).under(kind)
    require_whole("memory_limit", memory_limit, 1)
    bounds = Bounds(
        Clock(time_limit, progress, memory_limit), None if at_most is None else int(at_most)
    )
    mend = None
    if repair:
        from posetdist.api.repairs import repaired_if_needed

        mend = partial(repaired_if_needed, clock=bounds.clock)
    names, first, second, notes = inputs.two_graphs(a, b, kind, engine, mend, premises)
    if counts_unit_steps_unsaid(kind.name, measure):
        notes.append(
            f"the {measure} distance counts unit steps, which add or delete one edge of a MAG"
        )
    question = Question(kind, measure, first, second)
    stopped = engines.run(question, engine, bounds, notes)
    result = DistanceResult(
        kind.name,
        measure,
        bounds.lower if bounds.exact else None,
        bounds.lower,
        bounds.route.length if bounds.route else None,
        shd1(first, second),
        kind.shd2(first, second),
        notes,
        bounds.at_most,
        bounds.holds,
        cast("Stop | None", stopped),
        names,
        bounds.route,
    )
    if proof:
        from posetdist.solver.distance_proof import certify

        try:
            seconds = 0.3 if stopped == "interrupt" else time_limit
            result.certificate = certify(
                question, engine, bounds, names, Clock(seconds, progress), notes
            )
        except LimitError as limit:
            notes.append(f"there is no certificate: {limit}")
        except KeyboardInterrupt:
            notes.append("interrupted while the certificate was being made, so there is none")
            raise Interrupted(result) from None
    if stopped == "interrupt":
        raise Interrupted(result)
    return result
