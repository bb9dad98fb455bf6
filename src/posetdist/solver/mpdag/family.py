"""Solvers for MPDAGs and polytree MPDAGs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from posetdist.errors import LimitError
from posetdist.graphs.naming import named
from posetdist.solver.backends import native
from posetdist.solver.bounds import Bounds, Question, listed
from posetdist.solver.clock import Clock
from posetdist.solver.family import Family
from posetdist.solver.mpdag import breadth_first, order, packing, polytrees, pseudo, upper_bound
from posetdist.spelling import option

if TYPE_CHECKING:
    from posetdist.proofs.format import Json, Vertices

_ALWAYS_QUICK = 5  # vertices
_SEARCHABLE = 8  # vertices on which breadth-first search settles near pairs
_MEDIUM = 64  # vertices
_REACH = 3  # the lower bound that a brief breadth-first search can prove on larger graphs
_BRIEFLY, _PATIENCE = 2.5, 30  # seconds


def _has_long_steps(question: Question) -> bool:
    return not question.graph_class.graded and question.measure != "pseudo"


def _with_long_covers(question: Question, engine: str, bounds: Bounds) -> None:
    n, clock, model = question.a.n, bounds.clock, question.measure == "model"
    # On few vertices the search gets its time however long the best path is, as it may find
    # long covers that bring the ends near.
    is_large = model and n > _SEARCHABLE
    if n > _ALWAYS_QUICK:
        is_brief = is_large and n <= _MEDIUM and engine != "sat"
        clock.limit_by_default(_BRIEFLY if is_brief else _PATIENCE)
    if model:
        upper_bound.from_pseudo_path(question, engine != "sat", bounds)
        if engine != "sat":
            upper_bound.shorten(question, bounds)
    packing.raise_lower_bound(question, bounds)
    if bounds.exact:
        return
    bounds.tick()
    if is_large and clock.default_limit and bounds.route:
        if bounds.route.length > _REACH + 1 and bounds.lower >= _REACH:
            raise LimitError(
                "the graphs are too large and too far apart for a search of all covers to "
                f"narrow the bounds; with {option('time_limit')} it is tried even so"
            )
        if n > _MEDIUM:
            clock.limit_by_default(_BRIEFLY)
    (breadth_first.solve if engine == "sat" else native.search)(question, bounds)


class MpdagFamily(Family):
    def first_bounds(self, question: Question, bounds: Bounds) -> None:
        _, measure, a, b = question
        # A long cover changes many marks at once, so SHD2 bounds only paths of unit steps.
        bounds.improve(int(a != b) if _has_long_steps(question) else len(a.marks ^ b.marks))
        if _has_long_steps(question):
            bounds.improve(packing.lower_bound(a, b, packing.GLANCE))
        if a == b:
            bounds.improve(route=listed([a]))
        elif measure != "up-down":
            bounds.improve(route=pseudo.mark_route(a, pseudo.plain_path(a, b)))

    def distance(self, question: Question, engine: str, bounds: Bounds) -> None:
        self.first_bounds(question, bounds)
        if bounds.exact:
            if _has_long_steps(question) and question.measure == "model":
                bounds.pseudo = bounds.lower  # the first path has unit steps only
            return
        bounds.tick()
        if _has_long_steps(question):
            _with_long_covers(question, engine, bounds)
        elif engine == "astar":
            native.search(question, bounds)
        elif not question.graph_class.forest:
            pseudo.solve(question, bounds, natively=engine != "sat")
        elif question.measure == "up-down":
            polytrees.up_down(question, bounds)
        else:
            polytrees.down_up(question, bounds)

    def advice(self, question: Question) -> list[str]:
        if not _has_long_steps(question):
            return []
        return [
            "the covers of MPDAGs are hard to search on more than a few vertices; "
            f"{option('measure', 'pseudo')} gives another distance, never below the model "
            "distance, that is exact on large graphs"
        ]

    def leaves_evidence(self, question: Question, engine: str) -> bool:
        return engine != "astar" or question.measure != "pseudo" or question.graph_class.forest

    def proof_limit(self, question: Question) -> str:
        from posetdist.proofs import enumeration
        from posetdist.proofs.mpdag import balls

        if _has_long_steps(question) and question.a.n > enumeration.MOST_VERTICES:
            return (
                "for more, the checker must list the graphs near both ends, which it does on up "
                f"to {balls.MOST_VERTICES} vertices, within the time limit and a limit on its work"
            )
        return super().proof_limit(question)

    def evidence(
        self, question: Question, bounds: Bounds, at: Vertices, clock: Clock
    ) -> tuple[int, Json]:
        from posetdist.solver.mpdag.evidence import evidence

        return evidence(question, bounds, at, clock)

    def is_below(self, question: Question, engine: str, clock: Clock) -> bool:
        if engine == "astar":
            return native.is_below(question.graph_class, question.a, question.b, clock)
        return order.is_below(question.a, question.b, clock)

    def is_cover(self, question: Question, engine: str, clock: Clock) -> bool:
        if question.graph_class.graded:
            return super().is_cover(question, engine, clock)
        return order.between(question.a, question.b, engine, clock) is None

    def order_evidence(self, question: Question, holds: bool, at: Vertices, clock: Clock) -> Json:
        _, _, a, b = question
        if holds:
            return order.below_evidence(a, b, clock)
        dag = order.escaping_dag(a, b, clock) if a.marks <= b.marks else None
        return {"dag": [at.write(arc) for arc in dag.arcs]} if dag else {}

    def cover_evidence(self, question: Question, holds: bool, at: Vertices, clock: Clock) -> Json:
        _, _, a, b = question
        if holds:
            return dict(order.cover_proof(a, b, clock))
        if question.graph_class.graded:
            return {}
        middle = order.between(a, b, "auto", clock)
        assert middle
        return {
            "between": str(named(middle, at.names)),
            "lower": self.order_evidence(question._replace(b=middle), True, at, clock),
            "upper": self.order_evidence(question._replace(a=middle), True, at, clock),
        }


FAMILY = MpdagFamily()
