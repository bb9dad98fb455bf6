"""What `consensus` returns, and its answer in words."""

import textwrap
from dataclasses import dataclass, replace
from typing import Any

from posetdist.api.consensus.members import called
from posetdist.api.consensus.support import quantile
from posetdist.api.results.base import NamedTiers, Tabular
from posetdist.api.tables.columns import distance_words
from posetdist.api.tables.sheet import Sheet, as_text, grid, one_line
from posetdist.choices import Stop
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import ClassName, Measure
from posetdist.graphs.edges import mirrored
from posetdist.graphs.graph import Graph, edges_by_pair
from posetdist.graphs.text import MarkedEdge, counted, name_list, quote

_MOST_OUTLIERS, _MOST_UNSETTLED, _WIDTH = 8, 20, 100
_CAUSES = {"time": "The time limit", "limit": "A limit", "interrupt": "An interruption"}


@dataclass(eq=False)
class Consensus(Tabular):
    """What `consensus` returns. Sums and shares count each member by its weight.

    Attributes
    ----------
    graph_class
        The class of graphs. Its JSON key is `class`.
    measure
        Which paths were counted.
    graph
        The valid graph with the least sum of distances to the members that was found.
    total
        That sum. It is None if the search stopped before it was known.
    lower
        No graph of the class has a smaller sum. This rests on the solver, and has no certificate.
    optimal
        Whether `total` meets `lower`, so that `graph` is a median.
    tied
        Whether another graph is a median too, or None if that is not known.
    stopped
        What cut the median, the core, a distance or a certificate short, if anything did.
    ids
        For each member, its key in a dict, its file, or its position from 0.
    weights
        Those of the members, or None if none were given.
    distances
        From `graph` to each member, in order. Each is exact, or None.
    repaired
        How many members were invalid, and were replaced by the nearest valid graph.
    outliers
        The ids of the members that lie over 1.5 interquartile ranges above the upper quartile of
        the distances, farthest first.
    support
        The share of the members that was asked for.
    core
        A valid graph, each step of which from the empty graph that share of the members has too.
    edges
        For each pair that some member joins, its `ends`, its `frequency`, and under `marks` the
        share of all members that have each edge, written from the first end to the second.
    unsettled
        The `pairs` at which under that share of the members have just what `graph` has, in
        connected groups, each with its `vertices`. The most disputed pair of a group is first.
    certificates
        For each member, the file in `proof_dir` that proves its distance, or None. It is None
        itself if no proofs were asked for.
    notes
        What was assumed or cut short on the way.
    tiers
        The tiers that narrow the class, earliest first. Otherwise None, and no JSON key.

    Examples
    --------
    >>> from posetdist import consensus
    >>> consensus(["x -- y", "x -- y", "x; y"]).distances
    [0, 0, 1]
    """

    graph_class: ClassName
    measure: Measure
    graph: Graph
    total: float | None
    lower: float
    optimal: bool
    tied: bool | None
    stopped: Stop | None
    ids: list[str | int]
    weights: list[float] | None
    distances: list[int | None]
    repaired: int
    outliers: list[str | int]
    support: float
    core: Graph
    edges: list[dict[str, Any]]
    unsettled: list[dict[str, Any]]
    certificates: list[Any] | None
    notes: list[str]
    tiers: NamedTiers | None = None

    _keys_if_set = ("tiers",)
    _keys = (
        "class", "measure", "graph", "total", "lower", "optimal", "tied", "stopped", "ids",
        "weights", "distances", "repaired", "outliers", "support", "core", "edges", "unsettled",
        "certificates", "notes",
    )  # fmt: skip

    def _title(self) -> str:
        """Only a graph that is proved to be a median is called one."""
        title = "tiered MPDAG" if self.tiers else class_named(self.graph_class).title
        members = counted(len(self.ids), title)
        return f"{'Median of' if self.optimal else 'Best graph found for'} {members}"

    def _sheets(self) -> list[Sheet]:
        sheets = [_graph_sheet(self), *([_unsettled_sheet(self)] if self.unsettled else [])]
        if not self.unsettled:
            sheets[0].legend.append(
                f"Nothing is unsettled: at every pair, at least {percent(self.support)} of the "
                "members have just what the graph has."
            )
        sheets[-1].legend.append(_about_core(self))
        return sheets

    def __str__(self) -> str:
        def wrapped(lines: list[str]) -> list[str]:
            return [textwrap.fill(line, _WIDTH, break_on_hyphens=False) for line in lines]

        sheets = (replace(x, legend=wrapped(x.legend)) for x in self._sheets())
        return "\n\n".join(map(as_text, sheets))


def percent(share: float) -> str:
    """Never all or none, unless it is."""
    if 0 < share < 0.005 or 0.995 <= share < 1:
        return "<1%" if share < 0.5 else ">99%"
    return f"{share:.0%}"


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:.10g}"


def _written(edges: list[MarkedEdge]) -> str:
    return ", ".join(f"{quote(u)} {mark} {quote(v)}" for u, mark, v in edges)


def _about_total(result: Consensus) -> str:
    name = "weighted sum" if result.weights else "sum"
    bound = f"No graph has less than {_number(result.lower)}"
    if result.total is None:
        return f"The {name} of its distances to the members was not found. {bound}."
    said = f"The {name} of its distances to the members is {_number(result.total)}"
    if not result.optimal:
        return f"{said}. {bound}, so a better one may exist."
    ties = {
        True: "Another graph has just as little, so the median is tied.",
        False: "Every other graph has more.",
        None: "Whether another has just as little is not known.",
    }
    return f"{said}, and no graph has less. {ties[result.tied]}"


def _about_spread(result: Consensus) -> str:
    known = [d for d in result.distances if d is not None]
    if missing := len(result.ids) - len(known):
        return (
            f"The distance to {counted(missing, 'member')} was not found, so outliers are unknown."
        )
    middle = quantile(known, result.weights or [1] * len(known), 2)
    half = "half of their weight is" if result.weights else "half of them are"
    spread = f"The members are {min(known)} to {max(known)} steps away, and at least {half} "
    spread += f"within {middle}." if middle else "equal to it."
    if min(known) == max(known):
        return f"Every member is {counted(middle, 'step') + ' away' if middle else 'equal to it'}."
    if not result.outliers:
        return f"{spread} None is an outlier."
    distance = dict(zip(result.ids, known, strict=True))
    named = [f"{called(name)} ({distance[name]})" for name in result.outliers[:_MOST_OUTLIERS]]
    more = len(result.outliers) - len(named)
    return f"{spread} Outliers: {', '.join(named)}{f' and {more:,} more' if more else ''}."


def _about_proofs(result: Consensus) -> str:
    proved = sum(x is not None for x in result.certificates or ())
    said = "Each distance has a certificate, so together they prove the sum."
    if proved < len(result.ids):
        said = f"Only {proved:,} of {counted(len(result.ids), 'distance')} have a certificate."
    return f"{said} The lower bound has none, and rests on the solver."


def _about_core(result: Consensus) -> str:
    size, share = len(result.core._marked_edges()), percent(result.support)
    return (
        f"The core has {counted(size, 'edge')}. It was built from the empty graph by steps that at "
        f"least {share} of the members share. So it shows what is stable, and not what is true: "
        "the members may all be wrong alike, and it does not bound the false discoveries."
    )


def _graph_sheet(result: Consensus) -> Sheet:
    rows = {tuple(row["ends"]): row for row in result.edges}
    own, core = edges_by_pair(result.graph), edges_by_pair(result.core)
    lines = []
    for ends in sorted(own, key=lambda ends: (-rows.get(ends, {}).get("frequency", 0), ends)):
        row = rows.get(ends, {"frequency": 0, "marks": {}})
        for u, mark, v in own[ends]:
            same = row["marks"].get(mark if u == ends[0] else mirrored(mark), 0)
            there = core.get(ends, [])
            held = "yes" if (u, mark, v) in there else f"as {_written(there)}" if there else "no"
            lines.append([_written([(u, mark, v)]), percent(row["frequency"]), percent(same), held])
    distance = distance_words(result.graph_class, result.measure, bool(result.tiers))
    title = f"{result._title()}, by {distance}"
    sheet = grid(title, ["edge", "joined by", "so marked by", "in the core"], lines)
    if lone := sorted(set(result.graph.vertices).difference(*own)):
        sheet.legend.append(one_line(f"Without an edge: {name_list(lone)}."))
    if extra := [edge for ends in sorted(core.keys() - own.keys()) for edge in core[ends]]:
        sheet.legend.append(one_line(f"Only the core has {_written(extra)}."))
    sheet.legend += [_about_total(result), _about_spread(result)]
    if result.repaired:
        sheet.legend.append(f"Repaired first: {counted(result.repaired, 'invalid member')}.")
    if result.stopped:
        sheet.legend.append(f"{_CAUSES[result.stopped]} cut the work short; the notes say where.")
    if result.certificates is not None:
        sheet.legend.append(_about_proofs(result))
    return sheet


def _unsettled_sheet(result: Consensus) -> Sheet:
    rows, own = {tuple(row["ends"]): row for row in result.edges}, edges_by_pair(result.graph)
    pairs = [(i, u, v) for i, part in enumerate(result.unsettled, 1) for u, v in part["pairs"]]
    lines = []
    for number, u, v in pairs[:_MOST_UNSETTLED]:
        row = rows.get((u, v), {"frequency": 0, "marks": {}})
        shares = row["marks"] | {"none": 1 - row["frequency"]}
        ranked = sorted(shares.items(), key=lambda entry: -entry[1])
        had = ", ".join(f"{percent(share)} {mark}" for mark, share in ranked if share)
        marks = [mark if x == u else mirrored(mark) for x, mark, _ in own.get((u, v), [])]
        lines.append([number, f"{quote(u)}, {quote(v)}", " and ".join(marks) or "none", had])
    title = (
        f"Unsettled, as under {percent(result.support)} of the members agree with the graph: "
        f"{counted(len(pairs), 'pair')} in {counted(len(result.unsettled), 'part')}"
    )
    sheet = grid(title, ["part", "pair", "the graph", "the members"], lines)
    sheet.labels, sheet.values = [*sheet.labels, *sheet.values], []
    if len(pairs) > len(lines):
        sheet.legend.append(
            f'These are the first {len(lines)}; the key "unsettled" lists them all.'
        )
    return sheet
