"""The words for what `distance` returns."""

from collections.abc import Generator, Iterator, Sequence
from itertools import islice

from posetdist.api.results.distances import DistanceResult
from posetdist.api.wording.columns import WIDTH, folded, width
from posetdist.api.wording.steps import MOST_NAMED, counts_unit_steps_unsaid, phrases
from posetdist.graphs.regions import Group, groups_of
from posetdist.graphs.text import counted, quote
from posetdist.graphs.trails import Excerpt
from posetdist.solver.bounds import Route
from posetdist.solver.routes import excerpts, toggled_pairs, trail_of
from posetdist.spelling import audience, leaving_out_paths, option

_FEW_STEPS = 6  # a path no longer than this is told in its own order
_MOST_GROUPED = 50_000  # and so is a longer one than this, as regions take a look at every step
_MOST_STEPS = 20
_MOST_REGIONS = 5
_MOST_VERTICES = 12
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


def _numbered(number: int, words: list[str]) -> Iterator[str]:
    start = f"{number + 1:4}. "
    return folded(start, words, len(start))


def _briefly(number: int, step: Excerpt, names: Sequence[str]) -> list[str]:
    """It names as many edges as one line has room for."""
    for most in range(MOST_NAMED, -1, -1):
        told = list(_numbered(number, phrases(step, names, most)))
        if len(told) == 1:
            break
    return told


def _heading(region: Group, names: Sequence[str]) -> Iterator[str]:
    opening, count = f"{counted(region.distance, 'step')} among ", len(region.vertices)
    listed = [quote(names[v]) for v in region.vertices[:_MOST_VERTICES]]
    for most in range(len(listed), 0, -1):
        words = ", ".join(listed[:most]) + f" and {count - most:,} more" * (most < count) + ":"
        if width(opening + words) <= WIDTH:
            break
    return folded(opening, [words], 2)


def _in_order(route: Route, names: Sequence[str], opening: str) -> Generator[str, None, bool]:
    """The first steps. Returns whether they were all."""
    wanted = dict(enumerate(islice(toggled_pairs(route), _MOST_STEPS // 2)))
    yield f"{opening}:"
    for number, step in excerpts(route, wanted, MOST_NAMED).items():
        yield from _briefly(number, step, names)
    if route.length > len(wanted):
        yield f"      and {counted(route.length - len(wanted), 'more step')}"
    return route.length == len(wanted)


def _by_region(route: Route, names: Sequence[str], opening: str) -> Generator[str, None, bool]:
    """Returns whether every step was told. A step keeps its number along the path."""
    regions = groups_of(toggled_pairs(route), _MOST_STEPS)
    shown, each = regions, _MOST_STEPS
    if route.length > _MOST_STEPS:
        shown = regions[:_MOST_REGIONS]
        each = max(3, _MOST_STEPS // 2 // len(shown))
    wanted = dict(step for region in shown for step in islice(region.first_steps.items(), each))
    steps = excerpts(route, wanted, MOST_NAMED)
    several = f", in {len(regions):,} regions (the numbers give the order of the steps)"
    yield f"{opening}{several * (len(regions) > 1)}:"
    for region in shown:
        yield from _heading(region, names)
        for number in islice(region.first_steps, each):
            yield from _briefly(number, steps[number], names)
        if region.distance > each:
            yield f"      and {counted(region.distance - each, 'more step')}"
    if rest := regions[len(shown) :]:
        spent = sum(region.distance for region in rest)
        yield f"and {counted(spent, 'step')} in {counted(len(rest), 'more region')}"
    return len(steps) == route.length


def _steps(result: DistanceResult, whole: bool) -> Iterator[str]:
    route, names = result._route, result._names
    if not (route and route.length):
        return
    kind = "a shortest path" if result.distance is not None else "the best path found"
    opening = f"{kind} from A to B"
    summary = _by_region if _FEW_STEPS < route.length <= _MOST_GROUPED else _in_order
    if whole:
        yield f"{opening}:"
        for number, edits in enumerate(trail_of(route).edits()):
            yield from _numbered(number, phrases(Excerpt(edits), names, None))
    elif not (yield from summary(route, names, opening)):
        remedy = option("full_path", True)
        remedy = f"describe({remedy})" if audience() == "python" else remedy
        yield f"{remedy} tells every step, in order"


def lines(result: DistanceResult, full_path: bool) -> Iterator[str]:
    yield headline(result)
    yield f"structural Hamming distances: SHD1 {result.shd1}, SHD2 {result.shd2}"
    if result.pseudo is not None:
        yield f"pseudo distance, which takes one mark at a time: {result.pseudo}"
    yield from _steps(result, full_path)


def large_path_note(characters: int) -> str:
    return (
        f"the path holds a whole graph for each step, about {characters / 1e6:,.0f} MB in all; "
        f"{leaving_out_paths()} leaves it out"
    )


def _distance(result: DistanceResult, *, full_path: bool = False) -> str:
    return "\n".join(lines(result, full_path))


WORDS = {DistanceResult: _distance}
