"""The words for what `distance` returns."""

from collections.abc import Iterator
from itertools import islice

from posetdist.api.arguments import leaving_out_paths
from posetdist.api.results.distances import DistanceResult
from posetdist.api.wording.steps import counts_unit_steps_unsaid, edit_words
from posetdist.graphs.text import counted
from posetdist.solver.routes import trail_of
from posetdist.spelling import audience, option

_MOST_STEPS = 20
_STOPS = {"time": "time ran out", "interrupt": "interrupted", "limit": "out of reach"}


def headline(result: DistanceResult) -> str:
    name = "distance" if result.measure == "model" else f"{result.measure} distance"
    if result.distance is not None:
        value = f"{name} {result.distance}"
    elif result.upper is None:
        value = f"{name} at least {result.lower}, if it exists"
    else:
        value = f"{name} between {result.lower} and {result.upper}"
    if result.holds is not None:
        relation = "at most" if result.holds else "more than"
        value = f"{'yes' if result.holds else 'no'}, {relation} {result.at_most}: {value}"
    elif result.stopped:
        value = f"undecided ({_STOPS[result.stopped]}): {value}"
    measure = "model-oriented, " * (result.measure == "model")
    measure += "in unit steps, " * counts_unit_steps_unsaid(result.graph_class, result.measure)
    return f"{value} ({measure}class {result.graph_class})"


def _steps(result: DistanceResult, whole: bool) -> Iterator[str]:
    if not (result._route and result._route.length):
        return
    length = result._route.length
    kind = "a shortest path" if result.distance is not None else "the best path found"
    yield f"{kind} from A to B:"
    shown = length if whole or length <= _MOST_STEPS else _MOST_STEPS // 2
    for number, step in enumerate(islice(trail_of(result._route).edits(), shown), 1):
        yield f"{number:4}. {edit_words(step, result._names, brief=not whole)}"
    if shown < length:
        remedy = option("full_path", True)
        remedy = f"describe({remedy})" if audience() == "python" else remedy
        yield f"      and {counted(length - shown, 'more step')} ({remedy} shows them)"


def lines(result: DistanceResult, full_path: bool) -> Iterator[str]:
    yield headline(result)
    yield f"structural Hamming distances: SHD1 {result.shd1}, SHD2 {result.shd2}"
    yield from _steps(result, full_path)


def large_path_note(characters: int) -> str:
    return (
        f"the path holds a whole graph for each step, about {characters / 1e6:,.0f} MB in all; "
        f"{leaving_out_paths()} leaves it out"
    )


def _distance(result: DistanceResult, *, full_path: bool = False) -> str:
    return "\n".join(lines(result, full_path))


WORDS = {DistanceResult: _distance}
