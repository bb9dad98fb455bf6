"""Lays out a time series: a row for each variable, and a column for each lag.

Links from the past run between the rows and enter the present from the left. Links within the
present are bows on its right.
"""

import math
from collections import Counter
from collections.abc import Sequence

from posetdist.graphs.marks import Pair
from posetdist.graphs.series import split
from posetdist.pictures.layout import Layout, Point, Route, box_halves

_MARK = 10.0  # points that an edge leaves free for the mark at each end
_LANE, _PORT, _GAP = 4.0, 9.0, 30.0  # between links beside a row, ends at a box, and columns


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
    points = [(tail[0] + 0.1, tail[1])]
    if lane is not None:
        points += _curve(points[-1], (tail[0] + _GAP - 6, lane))
        points += _curve(points[-1], (turn, lane))
    return [tail, *points, *_curve(points[-1], (head[0] - _MARK, head[1])), head]


def _bow(one: Point, other: Point) -> Route:
    far = one[0] + _MARK + 4 * math.sqrt(abs(one[1] - other[1]))
    near = one[0] + _MARK
    return [one, (near, one[1]), (far, one[1]), (far, other[1]), (near, other[1]), other]


def in_columns(names: Sequence[str], edges: Sequence[Pair]) -> Layout:
    """The earliest lag is on the left. `edges` has a pair once for each of its lanes."""
    times = list(map(split, names))
    rows = sorted({x for x, _ in times}, key=lambda x: (len(x) if x.isdecimal() else 0, x))
    lags = sorted({0, *(lag for _, lag in times)}, reverse=True)
    row_of, column_of = ({x: i for i, x in enumerate(some)} for some in (rows, lags))
    row, column = [row_of[x] for x, _ in times], [column_of[lag] for _, lag in times]
    present = len(lags) - 1

    # Each side of a vertex of the present has its ends in an order in which they seldom cross.
    ends: dict[tuple[int, bool], list[tuple[tuple[int, ...], int]]] = {}
    for i, (u, v) in enumerate(edges):
        for here, there in ((u, v), (v, u)):
            if column[here] == present:
                bow = column[there] == present
                key = (row[there] > row[here], -row[there]) if bow else (row[there], -column[there])
                ends.setdefault((here, bow), []).append((key, i))
    sizes = box_halves(names)
    width = max(half for half, _ in sizes)
    halves = [(width, height) for _, height in sizes]
    for (v, _), some in ends.items():
        halves[v] = width, max(halves[v][1], _PORT * len(some) / 2)

    passing = sorted({v for edge in edges for v in edge if column[v] < present - 1})
    lanes = {v: sum(row[w] == row[v] and column[w] > column[v] for w in passing) for v in passing}
    tallest, below = [0.0] * len(rows), [0.0] * len(rows)
    for v, (_, height) in enumerate(halves):
        tallest[row[v]] = max(tallest[row[v]], height)
        if v in lanes:
            below[row[v]] = max(below[row[v]], sizes[v][1] + _LANE * (lanes[v] + 2))
    heights, bottom = [], 0.0
    for half, under in zip(tallest, below, strict=True):
        heights.append(bottom + half)
        bottom = heights[-1] + max(half, under) + 12
    turn = present * (2 * width + _GAP) - _GAP
    last = turn + max(70.0, bottom / 3) + width if present else width
    centres = [
        (last if column[v] == present else width + column[v] * (2 * width + _GAP), heights[row[v]])
        for v in range(len(names))
    ]

    tips: dict[tuple[int, int], Point] = {}
    for (v, bow), some in ends.items():
        for place, (_, i) in enumerate(sorted(some)):
            offset = _PORT * (place - (len(some) - 1) / 2)
            tips[v, i] = last + (width if bow else -width), centres[v][1] + offset
    routes, used = dict[tuple[int, int, int], Route](), Counter[Pair]()
    for i, (u, v) in enumerate(edges):
        if column[u] == column[v]:
            route = _bow(tips[u, i], tips[v, i])
        else:
            tail, head = sorted((u, v), key=column.__getitem__)
            x, y = centres[tail]
            lane = y + sizes[tail][1] + _LANE * (lanes[tail] + 1.5) if tail in lanes else None
            route = _from_the_past((x + width, y), tips[head, i], lane, turn)
            route = route if tail == u else route[::-1]
        routes[u, v, used[u, v]] = route
        used[u, v] += 1
    right = max((x for route in routes.values() for x, _ in route), default=0)
    return Layout(max(right, last + width), bottom - 12, centres, halves, routes)
