"""Lays out a time series: a row for each variable, and a column for each lag.

Links from the past run between the rows and enter the present from the left. Links within the
present are bows on its right.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from posetdist.graphs.marks import Pair
from posetdist.graphs.series import split
from posetdist.pictures.layout import MARK, End, Layout, Point, Route, box_halves

_LANE, _GAP = 4.5, 42.0  # points between links beside a row, and between columns


def is_series(names: Sequence[str], edges: Sequence[Pair]) -> bool:
    """By the names, as the graphs of a path have nothing else. Only the layout depends on it."""
    times = list(map(split, names))
    counts = Counter(variable for variable, _ in times)
    repeated = any(lag and counts[variable] > 1 for variable, lag in times)
    return repeated and not any(times[u][1] and times[v][1] for u, v in edges)


def _curve(start: Point, end: Point) -> list[Point]:
    """The rest of a spline that leaves and arrives level."""
    middle = (start[0] + end[0]) / 2
    return [(middle, start[1]), (middle, end[1]), end]


def _from_the_past(tail: Point, head: Point, lane: float | None, turn: float) -> Route:
    """`lane` is the height at which it passes later columns, and `turn` is where those end."""
    points = [(tail[0] + MARK, tail[1])]
    if lane is not None:
        points += _curve(points[-1], (tail[0] + _GAP - 4, lane))
        points += _curve(points[-1], (turn, lane))
    return [tail, *points, *_curve(points[-1], (head[0] - MARK, head[1])), head]


def _bow(one: Point, other: Point) -> Route:
    span = abs(one[1] - other[1])
    far = one[0] + MARK + 3 * math.sqrt(span) + 0.25 * span
    near = one[0] + MARK
    return [one, (near, one[1]), (far, one[1]), (far, other[1]), (near, other[1]), other]


def in_columns(names: Sequence[str], edges: Sequence[Pair], widths: Mapping[End, float]) -> Layout:
    """The earliest lag is on the left. `edges` has a pair once for each of its lanes."""
    times = list(map(split, names))
    rows = sorted({x for x, _ in times}, key=lambda x: (len(x) if x.isdecimal() else 0, x))
    lags = sorted({0, *(lag for _, lag in times)}, reverse=True)
    row_of, column_of = ({x: i for i, x in enumerate(some)} for some in (rows, lags))
    row, column = [row_of[x] for x, _ in times], [column_of[lag] for _, lag in times]
    present = len(lags) - 1

    # Each side of a vertex has its ends in an order in which they seldom cross.
    ends: dict[tuple[int, bool], list[tuple[tuple[int, ...], int, float]]] = {}
    for i, (u, v) in enumerate(edges):
        for here, there in ((u, v), (v, u)):
            right = column[there] == present
            bow = right and column[here] == present
            key = (row[there] > row[here], -row[there]) if bow else (row[there], -column[there])
            ends.setdefault((here, right), []).append((key, i, widths[here, there]))
    sizes = box_halves(names)
    width = max(half for half, _ in sizes)
    halves = [(width, height) for _, height in sizes]
    for (v, _), some in ends.items():
        some.sort()
        halves[v] = width, max(halves[v][1], sum(need for *_, need in some) / 2 + 1)

    # A link that passes later columns has a lane of its own, under the boxes that it passes.
    tallest, passed, lanes = [0.0] * len(rows), [0.0] * len(rows), dict[int, float]()
    for v, (_, height) in enumerate(halves):
        tallest[row[v]] = max(tallest[row[v]], height)
        if column[v] < present:
            passed[row[v]] = max(passed[row[v]], height)
    below = [height + _LANE for height in passed]
    for v in sorted(range(len(names)), key=column.__getitem__, reverse=True):
        for _, i, _ in ends.get((v, True), ()) if column[v] < present - 1 else ():
            lanes[i] = below[row[v]] = below[row[v]] + _LANE
    heights, bottom = [], 0.0
    for half, under in zip(tallest, below, strict=True):
        heights.append(bottom + half)
        bottom = heights[-1] + max(half, under) + 12
    turn = present * (2 * width + _GAP) - _GAP
    last = turn + max(80.0, bottom / 3) + width if present else width
    centres = [
        (last if column[v] == present else width + column[v] * (2 * width + _GAP), heights[row[v]])
        for v in range(len(names))
    ]

    tips: dict[tuple[int, int], Point] = {}
    for (v, right), some in ends.items():
        x, y = centres[v][0] + (width if right else -width), centres[v][1]
        y -= sum(need for *_, need in some) / 2
        for _, i, need in some:
            tips[v, i], y = (x, y + need / 2), y + need
    routes, used = dict[tuple[int, int, int], Route](), Counter[Pair]()
    for i, (u, v) in enumerate(edges):
        if column[u] == column[v]:
            route = _bow(tips[u, i], tips[v, i])
        else:
            tail, head = sorted((u, v), key=column.__getitem__)
            lane = centres[tail][1] + lanes[i] if i in lanes else None
            route = _from_the_past(tips[tail, i], tips[head, i], lane, turn + MARK)
            route = route if tail == u else route[::-1]
        routes[u, v, used[u, v]] = route
        used[u, v] += 1
    far = max((x for route in routes.values() for x, _ in route), default=0)
    return Layout(max(far, last + width), bottom - 12, centres, halves, routes)
