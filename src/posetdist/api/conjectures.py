"""`search`: a smallest counterexample to a claim."""

import math
from contextlib import suppress
from dataclasses import dataclass, field

from posetdist.api.result import Record, Result
from posetdist.errors import LimitError, require_count
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.graph import one_line
from posetdist.graphs.marks import MarkGraph, letters, named
from posetdist.proofs.format import Json, certificate
from posetdist.proofs.theorems.conjecture import Conjecture
from posetdist.proofs.theorems.counterexample import MOST_VERTICES
from posetdist.solver.clock import Clock, OutOfTime, Progress
from posetdist.solver.conjectures import exhaustive, quantities
from posetdist.solver.conjectures.sampling import Sampler

_RANDOM_SECONDS = 20


@dataclass
class Search(Result):
    graph_class: str
    claim: str
    n: int  # the counterexample's size, or else the largest size that was asked for
    holds: bool | None = None  # None when nothing was found, but not everything was tried
    exhaustive: bool = False  # whether the verdict comes from the exhaustive part
    exhaustive_through: int = 0  # the claim holds on up to this many vertices
    samples: int = 0
    counterexample: Record | None = None
    values: dict[str, int | None] | None = None  # at the counterexample; None is infinite
    notes: list[str] = field(default_factory=list)
    certificate: Json | None = field(default=None, repr=False)

    _keys = (
        "class",
        "claim",
        "holds",
        "exhaustive",
        "n",
        "counterexample",
        "values",
        "exhaustive_through",
        "samples",
        "notes",
    )

    def __bool__(self) -> bool:
        return self.holds is True

    def __str__(self) -> str:
        graphs = f"{class_named(self.graph_class).title}s"
        if self.holds:
            return (
                f"holds: {self.claim}, for all {graphs} on up to {self.n} vertices "
                "(exhaustive; nothing is claimed for more)"
            )
        through = f"exhaustive up to {self.exhaustive_through} vertices"
        if self.counterexample is None or self.values is None:
            return (
                f"none found, which proves nothing beyond the exhaustive part: {self.claim}, for "
                f"{graphs} ({through}, then {self.samples:,} random cases on up to {self.n})"
            )
        how = (
            "exhaustive, so there is none smaller"
            if self.exhaustive
            else f"found at random and shrunk; {through}"
        )
        lines = [f"refuted: {self.claim}, by {graphs} on {self.n} vertices ({how})"]
        lines += [
            f"  graph {role}:  {one_line(graph)}" for role, graph in self.counterexample.items()
        ]
        values = (f"{term} = {'infinite' if x is None else x}" for term, x in self.values.items())
        return "\n".join([*lines, "  " + ", ".join(values)])


def _exhaust(
    result: Search, kind: GraphClass, conjecture: Conjecture, clock: Clock
) -> list[MarkGraph] | None:
    for n in range(1, result.n + 1):
        atlas = exhaustive.feasible(kind, n, conjecture, clock)
        if atlas is None:
            return None
        if graphs := exhaustive.smallest(atlas, kind, n, conjecture, clock):
            result.exhaustive = True
            return graphs
        result.exhaustive_through = n
    result.holds = result.exhaustive = True
    return None


def _report(
    result: Search, kind: GraphClass, conjecture: Conjecture, graphs: list[MarkGraph], proof: bool
) -> None:
    # The engines compute the values afresh, which checks the enumeration.
    values = quantities.values(kind, conjecture, graphs, Clock(math.inf))
    assert not conjecture.holds(values), "the enumeration and the engines disagree"
    result.holds, result.n = False, graphs[0].n
    result.values = {str(q): None if x == math.inf else int(x) for q, x in values.items()}
    shown = (named(graph, letters(graph.n)) for graph in graphs)
    result.counterexample = Record(zip(conjecture.roles, shown, strict=True))
    evidence = None
    with suppress(LimitError):
        evidence = quantities.evidence(kind, conjecture, graphs, Clock(math.inf)) if proof else None
    if evidence is not None:
        claim = {"kind": "counterexample", "class": kind.name, "refutes": conjecture.text}
        result.certificate = certificate(
            claim | result.counterexample.to_json(), quantities=evidence
        )
    elif proof:
        result.notes.append(
            "there is no certificate: these graphs are past the checker's size limit"
        )


def search(
    claim: str,
    max_n: int,
    *,
    graph_class: str = "cpdag",
    time_limit: float | None = None,
    seed: int = 0,
    proof: bool = False,
    progress: Progress | None = None,
) -> Search:
    """Look for a smallest counterexample to a claim such as `d <= shd2`, on up to `max_n` vertices.

    The search is exhaustive while that is feasible, then random until `time_limit`, or for 20 s.
    """
    require_count("--max-n", max_n, 1)
    require_count("--seed", seed)
    if max_n > MOST_VERTICES:
        raise LimitError(f"search takes graphs of {MOST_VERTICES} vertices at most; lower --max-n")
    kind, clock = class_named(graph_class), Clock(time_limit, progress)
    conjecture = Conjecture(claim, kind)
    result, sampler = (
        Search(kind.name, conjecture.text, int(max_n)),
        Sampler(kind, conjecture, int(seed), clock),
    )
    graphs = None
    with suppress(OutOfTime):
        graphs = _exhaust(result, kind, conjecture, clock)
        if not result.exhaustive:
            clock.limit_by_default(_RANDOM_SECONDS)
            sampler.run(range(result.exhaustive_through + 1, max_n + 1))
    result.samples = sampler.tested
    if graphs := graphs or sampler.found:
        _report(result, kind, conjecture, graphs, proof)
    elif proof:
        result.notes.append("only a counterexample has a certificate, and none was found")
    return result
