"""Validity, order, cover and "d <= k" as whole formulas over symbolic graphs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from posetdist.encodings.cnf import TRUE
from posetdist.encodings.symbolic import Logic, Symbolic, fixed
from posetdist.graphs.marks import MarkGraph


class Link(NamedTuple):
    """When `active`, `upper` is meant to cover `lower`, but is only said to be above it."""

    active: int
    lower: Symbolic
    upper: Symbolic


def valid_graph(
    logic: Logic, names: Sequence[str], label: str, given: MarkGraph | None
) -> Symbolic:
    graph = logic.free(len(names), label, names)
    logic.formula.add(logic.valid(graph))
    if given:
        logic.formula.add(logic.equal(graph, fixed(given)))
    return graph


def given_graph(logic: Logic, names: Sequence[str], label: str, given: MarkGraph) -> Symbolic:
    """For a graph that is known to be valid, where the circuit for that would be large."""
    graph = logic.free(len(names), label, names)
    logic.formula.add(logic.equal(graph, fixed(given)))
    return graph


def cover(logic: Logic, lower: Symbolic, upper: Symbolic, unit: bool, links: list[Link]) -> int:
    """Exact for unit steps. Otherwise a relaxation, which is listed in `links` to be refined."""
    if unit:
        return logic.unit_cover(lower, upper)
    links.append(Link(logic.strictly_below(lower, upper), lower, upper))
    return links[-1].active


def rule_out(logic: Logic, link: Link, middle: MarkGraph) -> None:
    """The refinement: this graph does not lie between the two."""
    between = fixed(middle)
    sides = logic.strictly_below(link.lower, between), logic.strictly_below(between, link.upper)
    logic.formula.add(-link.active, -sides[0], -sides[1])


def path(logic: Logic, graphs: Sequence[Symbolic], measure: str, links: list[Link]) -> None:
    """Each graph equals the last or is its neighbour."""
    f = logic.formula
    unit = logic.counts_unit_steps(measure, graphs[0].n)
    turned = -TRUE
    for old, new in pairwise(graphs):
        up, down = cover(logic, old, new, unit, links), cover(logic, new, old, unit, links)
        f.add(up, down, logic.equal(old, new))
        if measure in ("down-up", "up-down"):
            first, second = (down, up) if measure == "down-up" else (up, down)
            f.add(-turned, -first)
            turned = f.either(turned, second)
