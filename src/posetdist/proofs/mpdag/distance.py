"""Checks both bounds on a distance between MPDAGs or polytree MPDAGs."""

from functools import cache
from typing import Any

from posetdist.encodings import descents, timeline
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import Pair
from posetdist.graphs.pdags import forests
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import Demands, DistanceClaim, check_budgets, read_extras
from posetdist.proofs.format import Json, field, require, typed
from posetdist.proofs.members import class_of_ends
from posetdist.proofs.mpdag.lower_bound import check_lower_bound
from posetdist.proofs.order import order_of

_LONGEST_PATTERN = 1000


def _check_path(
    claim: DistanceClaim, graph_class: GraphClass, steps: list[Any], audit: Audit, unit: bool
) -> None:
    order = order_of(graph_class, claim.vertices, audit)
    graph, rises = claim.a, []
    for step in steps:
        rises.append("add" in typed(step, dict, "a step"))
        marks = set(map(claim.vertices.pair, field(step, "add" if rises[-1] else "remove", list)))
        require(len(marks) == 1 or not unit, "a step is not a unit step")
        following = graph.toggled(marks)
        require(graph_class.fault(following) is None, "a graph of the path is not valid")
        order.cover(*((graph, following) if rises[-1] else (following, graph)), step)
        graph = following
    require(graph == claim.b, "the path does not end at graph b")
    claim.check_shape(rises)
    audit.note(f"upper bound: a path of length {claim.upper}, each step checked to be a cover")


def _read_cut(claim: DistanceClaim, cut: Json) -> tuple[dict[Pair, int], list[Pattern]]:
    extras = read_extras(field(cut, "marks", list), claim.vertices)
    require(all(extra <= claim.upper for extra in extras.values()), "a cut's extra is too large")
    patterns = []
    for entry in field(cut, "patterns", list):
        require(
            0 < len(typed(entry, list, "a pattern")) <= _LONGEST_PATTERN, "a pattern is malformed"
        )
        pattern = Pattern(typed(entry[0], str, "a pattern's kind"), claim.vertices.read(entry[1:]))
        require(timeline.is_well_formed(pattern), "a pattern is not a forbidden one")
        require(
            timeline.needs(pattern).keys() <= extras.keys(), "a pattern has a mark outside its cut"
        )
        patterns.append(pattern)
    return extras, patterns


def _descent_cut(claim: DistanceClaim, name: str, cut: Json, audit: Audit) -> Demands:
    a, b = claim.a, claim.b
    extras, patterns = _read_cut(claim, cut)
    require(
        all(extra <= (mark in a.marks and mark in b.marks) for mark, extra in extras.items()),
        "a cut has an extra that no down-up path can spend",
    )
    audit.refutation(name, descents.cut_formula(a, b, extras, patterns), cut.get("drup"))
    return dict.fromkeys(descents.kept_marks(a, b, extras), 1)


def _timeline_cut(claim: DistanceClaim, name: str, cut: Json, audit: Audit) -> Demands:
    extras, patterns = _read_cut(claim, cut)
    audit.refutation(
        name, timeline.cut_formula(claim.a, claim.b, extras, patterns), cut.get("drup")
    )
    return {mark: extra + 1 for mark, extra in extras.items()}


def _check_polytree_bound(claim: DistanceClaim, bound: Json, audit: Audit) -> None:
    a, b = claim.a, claim.b
    if claim.measure == "up-down":
        least = 2 * len(forests.least_above(a, b).marks) - len(a.marks) - len(b.marks)
        require(claim.lower <= least, "the marks that an upper bound needs prove too little")
        audit.note("lower bound: the marks that every common upper bound has")
        return

    @cache
    def facing(mark: Pair) -> set[Pair]:
        return {*forests.facing(a, b, mark), *forests.facing(b, a, mark)}

    def check_cut(_: DistanceClaim, __: str, cut: Json, ___: Audit) -> Demands:
        marks = list(map(claim.vertices.pair, field(cut, "facing", list)))
        common = len(marks) == 2 and all(m in a.marks and m in b.marks for m in marks)
        require(common and "drup" not in cut, "a cut is not two common marks")
        require(marks[1] in facing(marks[0]), "the marks of a cut can both stay")
        return dict.fromkeys(marks, 1)

    check_budgets(claim, bound, len(a.marks ^ b.marks), check_cut, audit)
    audit.note("a down-up path is shortest, since polytree MPDAGs are lower semimodular")


def check_descents(claim: DistanceClaim, document: Any, audit: Audit) -> None:
    """The claim's bounds hold for the down-up paths that take unit steps only."""
    steps = field(field(document, "path", dict), "steps", list)
    with claim.replaying():
        _check_path(claim, class_of_ends(claim), steps, audit, unit=True)
    forced = len(claim.a.marks ^ claim.b.marks)
    check_budgets(claim, field(document, "bound", dict), forced, _descent_cut, audit)


def check(claim: DistanceClaim, document: Any, audit: Audit) -> None:
    graph_class = class_of_ends(claim)
    steps = field(field(document, "path", dict), "steps", list)
    with claim.replaying():
        _check_path(claim, graph_class, steps, audit, unit=claim.measure == "pseudo")
    bound = field(document, "bound", dict)
    if graph_class.forest:
        _check_polytree_bound(claim, bound, audit)
    elif claim.measure == "pseudo":
        check_budgets(claim, bound, len(claim.a.marks ^ claim.b.marks), _timeline_cut, audit)
    else:
        check_lower_bound(claim, graph_class, bound, audit)
