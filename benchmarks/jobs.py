"""One hard pair on one core and on two."""

from collections.abc import Iterator

import posetdist
from benchmarks.common import graphs_of, in_fresh_process, rows, shown, table, timed
from benchmarks.hard import hard_pair

LIMIT = 40  # seconds
SLOW = 2  # seconds with one job, from which a pair gets a row
OPEN, OPEN_LIMIT = "munin-reversed", 6  # it is not solved in minutes, so its bounds are compared


def run(name: str, jobs: int, proof: bool, limit: float) -> tuple[float, int, int]:
    a, b = hard_pair(name)
    seconds, result = timed(posetdist.distance, a, b, jobs=jobs, proof=proof, time_limit=limit)
    if not proof:
        return seconds, result.lower, result.upper
    verdict = posetdist.verify(result.certificate)
    assert verdict.verified
    return seconds, verdict.claim["lower"], verdict.claim["upper"]


def _cell(seconds: float, lower: int, upper: int) -> str:
    return shown(seconds) if lower == upper else f"{lower} to {upper} after {shown(seconds)}"


def _hard_rows() -> Iterator[list[object]]:
    quick = []
    for name in (row["id"] for row in rows("hard") if row["id"] != OPEN):
        one = in_fresh_process(run, name, 1, False, LIMIT)
        runs = [one, *(in_fresh_process(run, name, 2, proof, LIMIT) for proof in (False, True))]
        assert max(lower for _, lower, _ in runs) <= min(upper for *_, upper in runs)
        if one[0] < SLOW and all(lower == upper for _, lower, upper in runs):
            quick.append([seconds for seconds, *_ in runs])
        else:
            cells = [_cell(*found) for found in runs]
            yield [name, *cells[:2], f"{one[0] / runs[1][0]:.2f}", *cells[2:]]
    cells = [_cell(*in_fresh_process(run, OPEN, jobs, False, OPEN_LIMIT)) for jobs in (1, 2)]
    yield [OPEN, *cells, "", ""]
    cells = [shown(max(column)) for column in zip(*quick, strict=True)]
    yield [f"the worst of the other {len(quick)}", *cells[:2], "", *cells[2:]]


def _total(name: str, jobs: int) -> str:
    pairs = map(graphs_of, rows(name))
    return shown(sum(timed(posetdist.distance, a, b, jobs=jobs)[0] for a, b in pairs))


def jobs() -> None:
    header = ["pair", "1 job", "2 jobs", "ratio", "2 jobs, with certificate"]
    table("The hard pairs, each in a fresh process", header, _hard_rows())
    totals = (
        [name, *(in_fresh_process(_total, name, jobs) for jobs in (1, 2))]
        for name in ("learned", "dense")
    )
    table("Other pairs, in total", ["file", "1 job", "2 jobs"], totals)
