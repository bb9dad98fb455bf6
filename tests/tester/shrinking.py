"""Makes a failing case small, and writes it as a test."""

import math
import time
from dataclasses import fields, replace
from textwrap import indent

from tester.cases import Case

_LEAST_LARGE = 100  # vertices


def _without_vertex(case, gone):
    kept = [name for name in case.names if name != gone]
    new_name = dict(zip(kept, case.names, strict=False))

    def renamed(edges):
        parts = (edge.split() for edge in edges)
        return tuple(f"{new_name[u]} {m} {new_name[v]}" for u, m, v in parts if gone not in (u, v))

    tiers = tuple(tier for name, tier in zip(case.names, case.tiers, strict=False) if name != gone)
    return replace(case, n=case.n - 1, a=renamed(case.a), b=renamed(case.b), tiers=tiers)


def _smaller(case):
    """The boldest cuts come first."""
    if case.command:  # its graphs follow from its seed and size
        yield from [replace(case, n=case.n // 2)] if case.n > _LEAST_LARGE else []
        return
    if case.n > 1:
        yield from (_without_vertex(case, name) for name in reversed(case.names))
    for side in ("a", "b"):
        edges = getattr(case, side)
        size = len(edges)
        while size:
            for start in range(0, len(edges), size):
                yield replace(case, **{side: edges[:start] + edges[start + size :]})
            size //= 2
    for field in fields(Case):
        # The time limit stays, since without it a case may never end.
        if field.name not in ("call", "n", "a", "b", "time_limit") and _is_set(case, field):
            yield replace(case, **{field.name: field.default})


def _is_set(case, field):
    return getattr(case, field.name) != field.default


def shrink(failure, run, seconds=math.inf):
    """A failure of the same kind from which, given time, no vertex, edge or option can go."""
    deadline = time.monotonic() + seconds
    while True:
        for case in _smaller(failure.case):
            if time.monotonic() >= deadline:
                return failure
            found = run(case).failure
            if found and found.kind == failure.kind:
                failure = found
                break
        else:
            return failure


def as_test(case, seed):
    given = (field.name for field in fields(Case) if _is_set(case, field))
    arguments = "".join(f"        {name}={getattr(case, name)!r},\n" for name in given)
    return (
        "from tester import Case, check\n\n\n"
        f"def test_seed_{seed}():\n    case = Case(\n{arguments}    )\n    check(case)\n"
    )


def report(failure, run, seconds):
    """The seed, the fault and a small test that shows it."""
    seed, small = failure.case.seed, shrink(failure, run, seconds)
    detail = indent(small.detail.rstrip(), "    ")
    return f"seed {seed}: {failure.kind}\n{detail}\n\n{as_test(small.case, seed)}"
