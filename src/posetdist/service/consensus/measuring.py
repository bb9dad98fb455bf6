"""The distances from one graph to many members, and their certificates, on the shared runner."""

import json
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any

from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.classes.base import unit_measure
from posetdist.graphs.classes.tiered import tiered
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags.tiers import Tiers
from posetdist.service.running.chunks import Documents, Task
from posetdist.service.running.runner import Failed, Runner, Work
from posetdist.solver import engines
from posetdist.solver.bounds import Bounds, Question
from posetdist.solver.clock import Clock, OutOfTime, Progress

# A search measures many graphs. Sending the members to workers repays only a slow round.
_HERE_SECONDS = 0.5
Measured = dict[str, Any]  # an exact `distance`, and perhaps its `certificate`; or a `limit`


def _packed(graph: MarkGraph) -> str:
    return json.dumps([graph.n, *map(sorted, (graph.marks, graph.bidirected, graph.circles))])


def _unpacked(text: str) -> MarkGraph:
    n, *sets = json.loads(text)
    return MarkGraph(n, *(frozenset(map(tuple, pairs)) for pairs in sets))


def _measured(question: Question, names: Sequence[str] | None, clock: Clock) -> Measured:
    """With `names` it is certified. It is empty if time ran out."""
    bounds, notes = Bounds(clock), list[str]()
    stopped = engines.run(question, "auto", bounds, notes)
    if stopped == "interrupt":
        raise KeyboardInterrupt
    if stopped:
        return {"limit": notes[0]} if stopped == "limit" else {}
    found: Measured = {"distance": bounds.lower}
    if names is not None:
        from posetdist.solver.distance_proof import certify

        try:
            certificate = certify(question, "auto", bounds, names, clock, notes)
        except LimitError as limit:
            return found | {"limit": str(limit)}
        claim = certificate["claim"] if certificate else {}
        if claim.get("lower") == claim.get("upper") == found["distance"]:
            found["certificate"] = certificate
        elif clock.remaining > 0:
            found["limit"] = notes[-1]
    return found


def on_worker(settings: Any, document: Documents, watch: Progress) -> Callable[[Task], Any]:
    name, tiers, packed, names, seconds = settings
    kind = tiered(Tiers(tuple(tiers[0]), frozenset(tiers[1]))) if tiers else class_named(name)
    graph = _unpacked(packed)

    def run(task: Task) -> Measured:
        question = Question(
            kind, unit_measure(kind), graph, _unpacked(document(*task["documents"]))
        )
        return _measured(question, names, Clock(seconds, watch))

    return run


class Measurer:
    def __init__(self, kind: GraphClass, jobs: int | None, scheduler: str | None) -> None:
        self._kind, self._runner = kind, Runner(jobs, scheduler)
        self._here_seconds = 0 if scheduler else _HERE_SECONDS

    def close(self) -> None:
        self._runner.close()

    def each(
        self,
        graph: MarkGraph,
        members: Sequence[MarkGraph],
        clock: Clock,
        names: Sequence[str] | None = None,
    ) -> Generator[tuple[int, Measured], None, None]:
        """By the member's place, in any order, until time is up. It may raise `OutOfTime`."""
        kind, measure = self._kind, unit_measure(self._kind)

        def one(number: int, watch: Progress) -> Measured:
            question = Question(kind, measure, graph, members[number])
            return _measured(question, names, Clock(max(clock.remaining, 0), watch))

        def here(_: Any, __: Documents, watch: Progress) -> Callable[[Task], Any]:
            return lambda task: one(task["documents"][0], watch)

        def show(_: str) -> None:
            clock.tick()

        done, handover = 0, time.monotonic() + self._here_seconds
        while done < len(members) and time.monotonic() < handover:
            clock.tick()
            yield done, one(done, show)
            done += 1
        if not (todo := [{"documents": [i]} for i in range(done, len(members))]):
            return
        tiers = kind.tiers and [kind.tiers.of, sorted(kind.tiers.closed)]
        settings = [kind.name, tiers, _packed(graph), names, min(max(clock.remaining, 0), 1e9)]
        work = Work(f"{__name__}:on_worker", settings, "member", lambda i: _packed(members[i]))
        results = self._runner.results(work, todo, count=len(todo), here=here, progress=show)
        with closing(results):
            for some in results:
                for task, found in some:
                    failed = isinstance(found, Failed)
                    yield task["documents"][0], {"limit": found.message} if failed else found

    def all(self, members: Sequence[MarkGraph], graph: MarkGraph, clock: Clock) -> list[int]:
        """For the search, to which some of the distances are of no use."""
        distances = [0] * len(members)
        with closing(self.each(graph, members, clock)) as results:
            for number, found in results:
                if "distance" not in found:
                    raise LimitError(found["limit"]) if "limit" in found else OutOfTime
                distances[number] = found["distance"]
        return distances
