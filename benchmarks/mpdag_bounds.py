"""Lower bounds on the model distance between MPDAGs, and the certificates of near pairs."""

from collections.abc import Iterator
from itertools import islice
from random import Random
from statistics import median

import posetdist
from benchmarks.classes import _completed, _near_pairs
from benchmarks.common import shown, table, timed


def _learned() -> Iterator[list[object]]:
    for least, most in ((8, 37), (38, 76)):
        results = [
            posetdist.distance(a, b, graph_class="mpdag", time_limit=0.4)
            for a, b in _completed("learned", least, most)
        ]
        apart = [result for result in results if result.upper]
        yield [
            f"{len(apart)} on {least} to {most} vertices",
            median(result.lower for result in apart),
            f"{median(result.lower / (result.upper or 1) for result in apart):.0%}",
        ]


def _near(pairs: int) -> Iterator[list[object]]:
    for n in (6, 7, 8):
        seconds = []
        for a, b in islice(_near_pairs(Random(n), n), pairs):
            result = posetdist.distance(a, b, graph_class="mpdag", proof=True, time_limit=10)
            assert result.certificate
            if result.certificate["claim"]["lower"] == result.certificate["claim"]["upper"]:
                elapsed, verdict = timed(posetdist.verify, result.certificate)
                assert verdict
                seconds.append(elapsed)
        yield [n, f"{len(seconds)}/{pairs}", shown(median(seconds)), shown(max(seconds))]


def mpdag_bounds() -> None:
    table(
        "MPDAG lower bounds after 0.4 s",
        ["learned pairs that differ", "median lower bound", "median share of the upper"],
        _learned(),
    )
    table(
        "MPDAG certificates for pairs five covers apart, with 10 s to search and prove",
        ["vertices", "certified exactly", "median to verify", "worst to verify"],
        _near(12),
    )
