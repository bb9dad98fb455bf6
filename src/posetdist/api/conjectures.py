"""`search`: a smallest counterexample to a claim."""

import math
from contextlib import suppress
from typing import Unpack

from posetdist.api.query import Query
from posetdist.api.results.conjectures import Counterexample, Search
from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import last_letters, named
from posetdist.options.declaration import require_whole
from posetdist.options.functions import SearchClaimOptions
from posetdist.options.keywords import with_options
from posetdist.proofs.theorems.conjecture import Conjecture
from posetdist.proofs.theorems.counterexample import MOST_VERTICES
from posetdist.solver.checkable import checkable
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.conjectures import exhaustive, quantities
from posetdist.solver.conjectures.sampling import Sampler
from posetdist.spelling import argument

_RANDOM_SECONDS = 20


def _exhaust(
    result: Search, kind: GraphClass, conjecture: Conjecture, clock: Clock
) -> list[MarkGraph] | None:
    for n in range(1, result.n + 1):
        diagram = exhaustive.feasible(kind, n, conjecture, clock)
        if diagram is None:
            return None
        if graphs := exhaustive.smallest(diagram, kind, n, conjecture, clock):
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
    shown = (named(graph, last_letters(graph.n)) for graph in graphs)
    result.counterexample = Counterexample(zip(conjecture.roles, shown, strict=True))
    if not proof:
        return
    claim = {"kind": "counterexample", "class": kind.name, "refutes": conjecture.text}
    claim |= result.counterexample.to_json()
    with suppress(LimitError):
        evidence = quantities.evidence(kind, conjecture, graphs, Clock(math.inf))
        if evidence is not None:
            result.certificate = checkable(claim, Clock(math.inf), quantities=evidence)
    if result.certificate is None:
        result.notes.append(
            "there is no certificate: these graphs are past the checker's size limit"
        )


@with_options
def search(claim: str, max_n: int, **options: Unpack[SearchClaimOptions]) -> Search:
    """Look for a smallest counterexample to a claim about distances.

    The search is exhaustive while that is feasible, and then random.

    It is exhaustive, up to relabelling, for 300 million cases at most. Under pag, the random part
    passes over pairs whose model distance is known only within bounds, as most are from 7 vertices
    on.

    The claim is parsed, and never run as Python. Its arithmetic is exact, so 0.1 is one tenth.
    Dividing by an infinite distance gives the limit, and what has no one value, such as 0 times
    infinity, is refused.

    Parameters
    ----------
    claim
        Such as "d <= shd2", in the terms d, down_up, up_down, pseudo, shd1, shd2, lower, below,
        comparable, rank(a) and n. A term may name its graphs, as in d(a,c).
    max_n
        The most vertices to try.

    Returns
    -------
    Search
        A counterexample, or how far the claim is known to hold.

    Raises
    ------
    UsageError
        The claim cannot be understood, or an option is out of range.
    LimitError
        `max_n` is past the limit.

    Examples
    --------
    >>> from posetdist import search
    >>> found = search("d == shd1", 3)
    >>> found.holds, found.n
    (False, 3)
    """
    require_whole("max_n", max_n, 1)
    if max_n > MOST_VERTICES:
        raise LimitError(
            f"search takes graphs of {MOST_VERTICES} vertices at most; lower {argument('max_n')}"
        )
    query = Query(options)
    kind, clock, proof = query.kind, query.clock(), options["proof"]
    conjecture = Conjecture(claim, kind)
    result, sampler = (
        Search(kind.name, conjecture.text, int(max_n)),
        Sampler(kind, conjecture, options["seed"], clock),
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
