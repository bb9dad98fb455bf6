"""The model distance between MPDAGs with no native code: breadth first over covers found by SAT."""

import math
from collections.abc import Callable
from functools import cache

from posetdist.graphs.bit_graphs import Covers, Diagram, decode, encode
from posetdist.solver.bounds import Bounds, Question, listed
from posetdist.solver.sat_covers import SatCovers

State = tuple[int, bool]  # a graph, and whether the path to it has turned
# Up to this size the whole diagram is cheap, as only the covers above each type need a solver.
_WHOLE_DIAGRAM = 5
_diagrams: dict[int, Diagram] = {}


def _covers(question: Question, bounds: Bounds) -> tuple[Covers, Covers]:
    n = question.a.n
    finder = SatCovers(question.graph_class, n, bounds.clock)

    def side(upward: bool) -> Covers:
        return cache(lambda code: [encode(g) for g in finder.covers(decode(code, n), upward)])

    if n > _WHOLE_DIAGRAM:
        return side(True), side(False)
    if n not in _diagrams:
        _diagrams[n] = Diagram(n, side(True), bounds.clock.tick)
    return _diagrams[n].above.__getitem__, _diagrams[n].below.__getitem__


def _moves(above: Covers, below: Covers, measure: str) -> Callable[[State], list[State]]:
    """The steps that a path of this measure may take next."""
    first, second = (above, below) if measure == "up-down" else (below, above)

    def following(state: State) -> list[State]:
        code, turned = state
        onward = [] if turned else [(other, False) for other in first(code)]
        return onward + [(other, measure != "model") for other in second(code)]

    return following


class _Ball:
    def __init__(self, centre: int) -> None:
        self.paths: dict[State, tuple[int, ...]] = {(centre, False): (centre,)}
        self.rim = list(self.paths)
        self.radius = 0

    def grow(self, following: Callable[[State], list[State]], bounds: Bounds) -> None:
        rim, self.rim = self.rim, []
        for state in rim:
            bounds.tick()
            for other in following(state):
                if other not in self.paths:
                    self.paths[other] = (*self.paths[state], other[0])
                    self.rim.append(other)
        self.radius += 1


def solve(question: Question, bounds: Bounds) -> None:
    following = _moves(*_covers(question, bounds), question.measure)
    start, goal = _Ball(encode(question.a)), _Ball(encode(question.b))
    while not bounds.exact:
        grown, other = sorted((start, goal), key=lambda ball: len(ball.rim) or math.inf)
        grown.grow(following, bounds)
        # Two halves make a path of the right shape unless both have turned.
        meetings = [
            (grown.paths[code, turned], other.paths[code, also])
            for code, turned in grown.rim
            for also in (False, True)
            if not (turned and also) and (code, also) in other.paths
        ]
        if meetings:
            near, far = min(meetings, key=lambda halves: len(halves[1]))
            codes = (near + far[-2::-1])[:: 1 if grown is start else -1]
            bounds.improve(route=listed([decode(code, question.a.n) for code in codes]))
        reach = start.radius + goal.radius + 1
        bounds.improve(min(reach, bounds.route.length) if bounds.route else reach)
