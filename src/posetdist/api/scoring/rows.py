"""One estimate's row of scores."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, Self

from posetdist.api.pairings import Memo, Pairings, paired
from posetdist.api.query import Query
from posetdist.api.reading import cautions
from posetdist.api.reading.background import Background
from posetdist.api.reading.roles import Roles, in_brief, naming, packed, unpacked
from posetdist.api.results.base import Certificate
from posetdist.api.results.distances import normalized_by
from posetdist.api.results.scores import WITHIN_TIERS, ScoreRow
from posetdist.errors import Error, LimitError, TimeLimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.classes.base import unit_measure
from posetdist.graphs.graph import Graph
from posetdist.graphs.hamming import shd1
from posetdist.graphs.marks import MarkGraph, Pair, both_ways
from posetdist.solver import engines
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import GRACE, SEARCH_SHARE, Clock, Progress
from posetdist.solver.discoveries import Discoveries
from posetdist.spelling import option, repairing_by

CLAIMS = ("distance", "discoveries")  # each has a certificate of its own
_REMEMBERED = 150_000  # vertices and edges
ROLES = Roles("the truth", "the estimate")


class Scored(NamedTuple):
    row: ScoreRow  # without its id
    notes: list[str]
    cautions: list[str]  # the notes on assumptions that can change the scores
    certificates: dict[str, Certificate]  # by the kind of claim
    truth_repaired: bool = False

    def for_json(self) -> list[Any]:
        return [self.row, packed(self.notes), packed(self.cautions), self.certificates]

    @classmethod
    def from_json(cls, parts: Sequence[Any]) -> Self:
        row, notes, assumed, certificates = parts
        with naming(ROLES):
            return cls(row, unpacked(notes), unpacked(assumed), certificates)

    def in_brief(self) -> Self:
        """For one of so many rows that only the gist of an ordinary note is worth keeping."""
        return self._replace(notes=in_brief(self.notes), cautions=in_brief(self.cautions))


def failed(message: str) -> Scored:
    return Scored({"error": message}, [], [], {})


def _share(part: int, whole: int) -> float | None:
    return part / whole if whole else None


def discovery_scores(true: int | None, in_truth: int, in_estimate: int) -> ScoreRow:
    keys = ("true_discoveries", "false_discoveries", "missed", "precision", "recall", "f1")
    if true is None:
        return dict.fromkeys(keys)
    counts = true, in_estimate - true, in_truth - true
    shares = _share(true, in_estimate), _share(true, in_truth)
    return dict(
        zip(keys, (*counts, *shares, _share(2 * true, in_truth + in_estimate)), strict=True)
    )


def _adjacencies(graph: MarkGraph) -> frozenset[Pair]:
    return graph.skeleton | graph.bidirected


def _arrowheads(graph: MarkGraph) -> frozenset[Pair]:
    """(u, v) for a head at v on an edge from u."""
    return both_ways(graph.bidirected).union(graph.arcs)


def customary_scores(kind: GraphClass, truth: MarkGraph, estimate: MarkGraph) -> ScoreRow:
    row: ScoreRow = {"shd1": shd1(truth, estimate), "shd2": kind.shd2(truth, estimate)}
    for name, features in (("adjacency", _adjacencies), ("arrowhead", _arrowheads)):
        real, found = features(truth), features(estimate)
        row[f"{name}_precision"] = _share(len(real & found), len(found))
        row[f"{name}_recall"] = _share(len(real & found), len(real))
    return row


class Scorer:
    """Scores estimates against one truth, which it reads only once.

    It costs nothing to make. Scorers of many truths should share one `known`, which bounds the
    memory of them all, and knows a truth again if it is the same object. `command` is the function
    that advice names.
    """

    def __init__(
        self,
        truth: Graph,
        query: Query,
        proof: bool,
        known: Pairings | None = None,
        command: str = "score",
    ) -> None:
        self._truth, self._query, self._proof = truth, query, proof
        self._known = known or Pairings(Memo(_REMEMBERED))
        self._command = command
        self._truth_is_sound = False  # so far as is known

    def _blame_truth(self, error: Error, clock: Clock) -> None:
        """Raises if the truth fails in this way even against itself, as no row could be scored."""
        alike = Background(*(sides._replace(b=sides.a) for sides in self._query.background))
        try:
            with naming(ROLES), repairing_by(self._command), cautions.silenced():
                paired(
                    self._truth, self._truth, Query(self._query.options, alike), clock, self._known
                )
        except Error as again:
            if type(again) is type(error) and again._blamed == error._blamed:
                raise again from None

    def score(self, estimate: Graph, seconds: float | None, progress: Progress | None) -> Scored:
        """The searches share `seconds`, and leave a part of them for any certificates."""
        clock = Clock(seconds, progress)
        try:
            with clock.all_or_nothing("the estimate was scored", GRACE):
                return self._score(estimate, clock)
        except TimeLimitError as error:
            return failed(str(error))

    def _score(self, estimate: Graph, whole: Clock) -> Scored:
        assumed, moved = list[str](), Counter[str]()
        try:
            with naming(ROLES), repairing_by(self._command), cautions.telling(assumed.append):
                names, a, b, notes, kind = paired(
                    self._truth, estimate, self._query, whole, self._known, moved
                )
        except Error as error:
            if not self._truth_is_sound:
                self._blame_truth(error, whole)
            return failed(str(error))
        self._truth_is_sound = True
        clock = whole.stage(SEARCH_SHARE if self._proof else 1)
        question, bounds = Question(kind, unit_measure(kind), a, b), Bounds(clock)
        # Half of the time at most, so that neither search starves the other.
        first = whole.stage() if math.isinf(whole.remaining) else clock.part(clock.remaining / 2)
        found = Discoveries(kind, a, b, first, notes)
        bounds.improve(route=found.route)  # a path of unit steps like any other
        if engines.run(question, "auto", bounds, notes) == "interrupt":
            raise KeyboardInterrupt
        if found.count is None:
            notes.append(
                f"the true discoveries are only known to be between {found.least} and {found.most}"
            )
        ranks, distance = (kind.rank(a), kind.rank(b)), bounds.lower if bounds.exact else None
        row: dict[str, Any] = {
            "measure": question.measure,
            "distance": distance,
            "lower": bounds.lower,
            "upper": bounds.route.length if bounds.route else None,
            "normalized": None if distance is None else normalized_by(distance, sum(ranks)),
        }
        row |= discovery_scores(found.count, *ranks) | customary_scores(kind, a, b)
        row["repaired"] = moved["B"]
        if kind.tiers:
            row[WITHIN_TIERS] = True
        if self._query.options["aid"]:
            from posetdist.api.scoring.aid import adjustment_distances

            row |= adjustment_distances(kind, a, b, notes)
        proofs = {}
        if self._proof:
            proofs = _certificates(question, bounds, found, names, whole.stage(), notes)
        return Scored(row, notes, assumed, proofs, bool(moved["A"]))


def _certificates(
    question: Question,
    bounds: Bounds,
    found: Discoveries,
    names: list[str],
    clock: Clock,
    notes: list[str],
) -> dict[str, Certificate]:
    from posetdist.solver.distance_proof import certify

    makers: dict[str, Callable[[], Certificate | None]] = {
        "distance": partial(certify, question, "auto", bounds, names, clock, notes),
        "discoveries": partial(found.certificate, names, clock),
    }
    made = {}
    for claim, make in makers.items():
        cause = f"it needs a longer {option('time_limit')}"
        try:
            with clock.reporting(f"the certificate of the {claim}", lambda _: None):
                if certificate := make():
                    made[claim] = certificate
                    continue
        except LimitError as limit:
            cause = str(limit)
        notes.append(f"there is no certificate of the {claim}: {cause}")
    return made
