"""`census`: a whole poset in figures."""

from collections import Counter
from dataclasses import dataclass, field

from posetdist.api.result import Record, Result
from posetdist.errors import require_count
from posetdist.files import FilePath
from posetdist.graphs.classes import class_named
from posetdist.solver.census import tally
from posetdist.solver.clock import Clock, Progress
from posetdist.solver.hasse_diagrams import NO_PATH


@dataclass
class Census(Result):
    graph_class: str
    n: int
    graphs: int
    covers: int
    unlabelled: int
    pairs: int  # unordered pairs of distinct graphs
    pairs_by_distance: dict[int, int]
    agreement: dict[str, Record]  # for each other quantity, how the distance compares with it
    joint: dict[str, list[list[int]]] = field(repr=False)  # for each SHD: distance, SHD, pairs

    _keys = (
        "class",
        "n",
        "graphs",
        "covers",
        "unlabelled",
        "pairs",
        "pairs_by_distance",
        "agreement",
        "joint",
    )

    def __str__(self) -> str:
        lines = [
            f"{self.graphs:,} {class_named(self.graph_class).title}s on {self.n} vertices, "
            f"{self.unlabelled:,} up to relabelling, with {self.covers:,} covers "
            f"and {self.pairs:,} pairs"
        ]
        if not self.pairs:
            return lines[0]
        lines += ["", f"{'distance':>8}{'pairs':>18}"]
        lines += [f"{d:8}{count:18,}" for d, count in self.pairs_by_distance.items()]
        lines += [
            "",
            f"{'d against':22}{'equal':>8}{'d less':>8}{'d more':>8}  largest excess of d",
        ]
        for name, row in self.agreement.items():
            shares = "".join(f"{_share(row[k], self.pairs):>8}" for k in ("equal", "less", "more"))
            lines.append(f"{name:22}{shares}  {row.largest_excess}")
        return "\n".join(lines)


def _share(part: int, whole: int) -> str:
    """Rounding must not turn "almost all" into "all"."""
    if part in (0, whole):
        return f"{part / whole:.0%}"
    return {"0.0%": "<0.1%", "100.0%": ">99.9%"}.get(text := f"{part / whole:.1%}", text)


def _agreement(joint: dict[tuple[int, int], int]) -> Record:
    return Record(
        equal=sum(count for (d, x), count in joint.items() if d == x),
        less=sum(count for (d, x), count in joint.items() if d < x),
        more=sum(count for (d, x), count in joint.items() if d > x),
        undefined=sum(count for (_, x), count in joint.items() if x == NO_PATH),
        largest_excess=max([0, *(d - x for d, x in joint)]),
    )


def census(
    n: int,
    *,
    graph_class: str = "cpdag",
    plot: FilePath | None = None,
    progress: Progress | None = None,
) -> Census:
    """Count the class on n vertices, and compare the distance with other measures on all pairs."""
    require_count("-n", n, 1)
    kind = class_named(graph_class)
    if plot is not None:
        from posetdist.pictures import output

        output.check_plot(plot)
    graphs, covers, unlabelled, joint = tally(kind, int(n), Clock(None, progress))
    by_distance: Counter[int] = Counter()
    for (d, _), count in joint["shd1"].items():
        by_distance[d] += count
    result = Census(
        kind.name,
        int(n),
        graphs,
        covers,
        unlabelled,
        by_distance.total(),
        dict(sorted(by_distance.items())),
        {name: _agreement(counts) for name, counts in joint.items()},
        {name: [[*key, count] for key, count in joint[name].items()] for name in ("shd1", "shd2")},
    )
    if plot is not None:
        from posetdist.pictures.joint import joint_figure

        output.save_figure(joint_figure(result.joint, f"{kind.title}s on {n} vertices"), plot)
    return result
