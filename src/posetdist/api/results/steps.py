"""A path in words: which edge came or went at each step, and what was reoriented as a result."""

from collections.abc import Generator, Iterator, Sequence
from itertools import islice

from posetdist.columns import WIDTH, folded, width
from posetdist.graphs.edges import TYPESET, Vertex, mirrored
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.regions import Group, groups_of
from posetdist.graphs.text import counted, quote
from posetdist.graphs.trails import Edge, Excerpt, PairEdit, trail_through
from posetdist.solver.bounds import Route
from posetdist.solver.routes import excerpts, toggled_pairs, trail_of
from posetdist.spelling import audience, option

_MOST_NAMED = 3
_FEW_STEPS = 6  # a path no longer than this is told in its own order
_MOST_GROUPED = 50_000  # and so is a longer one than this, as regions take a look at every step
_MOST_STEPS = 20
_MOST_REGIONS = 5
_MOST_VERTICES = 12


def _written(edge: Edge, names: Sequence[str], typeset: bool) -> str:
    u, mark, v = edge
    mark = TYPESET.get(mark, mark) if typeset else mark
    return f"{quote(names[u])} {mark} {quote(names[v])}"


def becoming(
    old: tuple[Vertex, str, Vertex], new: tuple[Vertex, str, Vertex]
) -> tuple[tuple[Vertex, str, Vertex], tuple[Vertex, str, Vertex]]:
    """One edge in two states, with its ends in one order: the old, unless that is arbitrary."""
    if old[0] == new[0]:
        return old, new
    if old[1] == mirrored(old[1]):
        return (old[2], old[1], old[0]), new
    return old, (new[2], mirrored(new[1]), new[0])


def _listed(opening: str, items: list[str], unlisted: int) -> list[str]:
    phrases = [f"{item}," for item in items[:-1]] + items[-1:]
    if unlisted:
        phrases.append(f"and {unlisted:,} more")
    return [opening + phrases[0], *phrases[1:]]


def phrases(
    step: Excerpt,
    names: Sequence[str],
    most: int | None,
    effects: bool = True,
    typeset: bool = False,
) -> list[str]:
    """To be joined by spaces. At most `most` edges of each kind are named, and the rest counted.

    Without `effects`, what is reoriented as a result of another change is left out.
    With `typeset`, marks are real arrows.
    """
    clauses = []
    for verb, of in (("remove", PairEdit.removed), ("add", PairEdit.added)):
        if edges := [edge for edit in step.edits for edge in of(edit)]:
            shown = [
                _written(edge, names, typeset)
                for edge in edges[: None if most is None else most or 1]
            ]
            clauses.append(_listed(f"{verb} ", shown, len(edges) - len(shown)))
    turned = [edit for edit in step.edits if edit.reorients]
    if turned and (effects or not clauses):
        count = len(turned) + step.unlisted
        shown = [
            " becomes ".join(_written(edge, names, typeset) for edge in becoming(old, new))
            for [old], [new] in turned[: 1 if most == 0 and (count == 1 or not clauses) else most]
        ]
        opening = "as a result " if clauses else ""
        if shown:
            clauses.append(_listed(opening, shown, count - len(shown)))
        else:
            clauses.append([f"{opening}{count:,} edges are reoriented"])
    for clause in clauses[:-1]:
        clause[-1] += ";"
    return [phrase for clause in clauses for phrase in clause]


def step_caption(old: MarkGraph, new: MarkGraph, names: Sequence[str]) -> str:
    step = Excerpt(next(trail_through([old, new]).edits()))
    return " ".join(phrases(step, names, _MOST_NAMED, effects=False, typeset=True))


def _numbered(number: int, words: list[str]) -> Iterator[str]:
    start = f"{number + 1:4}. "
    return folded(start, words, len(start))


def _briefly(number: int, step: Excerpt, names: Sequence[str]) -> list[str]:
    """It names as many edges as one line has room for."""
    for most in range(_MOST_NAMED, -1, -1):
        told = list(_numbered(number, phrases(step, names, most)))
        if len(told) == 1:
            break
    return told


def _heading(region: Group, names: Sequence[str]) -> Iterator[str]:
    opening, count = f"{counted(region.distance, 'step')} among ", len(region.vertices)
    listed = [quote(names[v]) for v in region.vertices[:_MOST_VERTICES]]
    for most in range(len(listed), 0, -1):
        words = ", ".join(listed[:most]) + (f" and {count - most:,} more:" if most < count else ":")
        if width(opening + words) <= WIDTH:
            break
    return folded(opening, [words], 2)


def _in_order(route: Route, names: Sequence[str], opening: str) -> Generator[str, None, bool]:
    """The first steps. Returns whether they were all."""
    wanted = dict(enumerate(islice(toggled_pairs(route), _MOST_STEPS // 2)))
    yield f"{opening}:"
    for number, step in excerpts(route, wanted, _MOST_NAMED).items():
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
    steps = excerpts(route, wanted, _MOST_NAMED)
    if len(regions) > 1:
        opening += f", in {len(regions):,} regions (the numbers give the order of the steps)"
    yield f"{opening}:"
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


def path_lines(route: Route, names: Sequence[str], shortest: bool, whole: bool) -> Iterator[str]:
    kind = "a shortest path" if shortest else "the best path found"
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
