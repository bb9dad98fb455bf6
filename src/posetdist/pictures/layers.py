"""Lays out a graph in rows, with room for every mark.

Graphviz ranks the vertices and places them along their rows. Each end of an edge then gets a
stretch of its vertex's top or bottom to itself. Lines pass a row upright, in lanes between the
boxes, and bend only in the channels between rows, where there is neither a box nor a mark.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from posetdist.graphs.marks import Pair, adjacency, both_ways, pair
from posetdist.graphs.traversal import strong_components
from posetdist.pictures.layout import MARK, End, Layout, Point, Route, box_halves, laid_out

# The time of dot grows with the rows that edges cross.
_MOST_CROSSED, _MOST_EDGES = 5000, 1000
_LANE, _BESIDE, _APART = 8.0, 9.0, 22.0  # points: for a line, beside a box, and between components
_MOST_LEAN = 1.1  # of a mark: how far it goes across for each point down
_HUB = 12  # edges at one side of a vertex
_Arc = tuple[int, int, int]  # the upper vertex, the lower one, and the lane


def _crossed(order: Sequence[int], edges: Sequence[Pair]) -> int:
    place, depth = {v: i for i, v in enumerate(order)}, [0] * len(order)
    for u, v in sorted(edges, key=lambda edge: place[edge[0]]):
        depth[v] = max(depth[v], depth[u] + 1)
    return sum(depth[v] - depth[u] for u, v in edges)


def _ranks(group: list[int], arcs: list[_Arc]) -> dict[int, int]:
    """The rows that keep the edges shortest."""
    place = {v: i for i, v in enumerate(group)}
    lines = [f"{place[u]} -> {place[v]}" for u, v, _ in arcs]
    hasty = 'nslimit=0.01; nslimit1=4; mclimit=0.01; splines=none; node [label=""]'
    heights = [y for _, y in laid_out("dot", [hasty, *lines], len(group)).centres]
    rows = sorted(set(heights))
    return {v: rows.index(y) for v, y in zip(group, heights, strict=True)}


def _stagger(rank: dict[int, int], arcs: list[_Arc], halves: list[Point], room: float) -> None:
    """Narrows wide rows: childless vertices move down, and then parentless ones move up."""
    degree = Counter(v for arc in arcs for v in arc[:2])
    spare = _MOST_CROSSED - sum(rank[v] - rank[u] for u, v, _ in arcs)
    for step, tied in ((1, {arc[0] for arc in arcs}), (-1, {arc[1] for arc in arcs})):
        row = step * min(step * r for r in rank.values())
        while here := [v for v in rank if rank[v] == row]:
            widths = {v: 2 * halves[v][0] + _BESIDE + _LANE for v in here}
            passing = sum(rank[u] < row < rank[v] for u, v, _ in arcs)
            excess = sum(widths.values()) + _LANE * passing - room
            free = [v for v in here if v not in tied and widths[v] > 2 * _LANE * degree[v]]
            # Every third stays, so that no row is left empty.
            for v in free[1::3] + free[2::3]:
                if excess > 0 and spare >= degree[v]:
                    rank[v] += step
                    excess -= widths[v] - _LANE * degree[v]
                    spare -= degree[v]
            row += step


def _across(
    rank: dict[int, int], arcs: list[_Arc], halves: list[Point], room: float
) -> tuple[dict[int, float], dict[_Arc, list[float]]]:
    """How far right each vertex is, and each edge in every row from its first to its last."""
    place = {v: i for i, v in enumerate(rank)}
    lines = [
        f"nslimit=8; nslimit1=4; mclimit=2; splines=none; nodesep={(_LANE - 1) / 72:.3f}",
        f'ratio=compress; size="{1.1 * room / 72:.2f},10000"',
        'node [shape=box, label="", fixedsize=true, width=0.014]',
        *(f"{place[v]} [width={(2 * halves[v][0] + _BESIDE) / 72:.3f}]" for v in rank),
    ]
    chains, count = dict[_Arc, list[int]](), len(rank)
    for u, v, lane in arcs:
        between = range(count, count + rank[v] - rank[u] - 1)
        chains[u, v, lane], count = [place[u], *between, place[v]], between.stop
        for p, q in pairwise(chains[u, v, lane]):
            lines.append(f"{p} -> {q} [weight={(1, 2, 8)[(p in between) + (q in between)]}]")
    xs = [x for x, _ in laid_out("dot", lines, count).centres]
    return {v: xs[place[v]] for v in rank}, {a: [xs[p] for p in chains[a]] for a in arcs}


def _stretch_hubs(
    rank: Mapping[int, int],
    xs: dict[int, float],
    courses: Mapping[_Arc, list[float]],
    halves: list[Point],
) -> None:
    """A hub grows towards its edges as far as its row is free, or they would run together."""
    for (v, _), ends in _sides(courses).items():
        if len(ends) < _HUB:
            continue
        row, (half, high) = rank[v], halves[v]
        taken = [
            xs[w] + side * halves[w][0] for w in xs if rank[w] == row for side in (-1, 1) if w != v
        ]
        taken += [c[row - rank[u]] for (u, w, _), c in courses.items() if rank[u] < row < rank[w]]
        left = max([ends[1][0], *(x + _APART for x in taken if x < xs[v])])
        right = min([ends[-2][0], *(x - _APART for x in taken if x > xs[v])])
        left, right = min(left, xs[v] - half), max(right, xs[v] + half)
        xs[v], halves[v] = (left + right) / 2, ((right - left) / 2, high)


def _sides(courses: Mapping[_Arc, list[float]]) -> dict[Pair, list[tuple[float, _Arc]]]:
    """The edges at each vertex's bottom (0) and top (-1), by where they are in the next row."""
    sides = defaultdict[Pair, list[tuple[float, _Arc]]](list)
    for arc, course in courses.items():
        sides[arc[0], 0].append((course[1], arc))
        sides[arc[1], -1].append((course[-2], arc))
    return {side: sorted(ends) for side, ends in sides.items()}


def _ports(
    xs: Mapping[int, float],
    courses: dict[_Arc, list[float]],
    halves: list[Point],
    widths: Mapping[End, float],
) -> None:
    """Moves the ends of the courses apart along their boxes, each towards where it goes."""
    for (v, end), ends in _sides(courses).items():
        needs = [widths[v, arc[1 + end]] for _, arc in ends]
        free = max(0.0, 2 * halves[v][0] - 10 - sum(needs))
        extra = min(5.0 if len(ends) < _HUB else 2.0, free / len(ends))
        needs, slack = [need + extra for need in needs], (free - extra * len(ends)) / 2
        starts = accumulate(needs, initial=xs[v] - sum(needs) / 2)
        packed = [start + need / 2 for start, need in zip(starts, needs, strict=False)]
        # An end would go all the way to meet a lane, and half the way to meet another end.
        shifts = [
            (x if len(courses[arc]) > 2 or len(ends) >= _HUB else (x + xs[v]) / 2) - place
            for (x, arc), place in zip(ends, packed, strict=True)
        ]
        # Shifts that never fall from left to right keep the ends apart.
        rising, falling = accumulate(shifts, max), reversed(list(accumulate(shifts[::-1], min)))
        for (_, arc), place, most, least in zip(ends, packed, rising, falling, strict=True):
            courses[arc][end] = place + max(-slack, min(slack, (most + least) / 2))


def _route(course: list[float], bands: Sequence[Point]) -> Route:
    """`bands` has the top and the bottom of the boxes in each row of the course."""
    start, end = (course[0], bands[0][1]), (course[-1], bands[-1][0])
    stops = [
        (x, y)
        for x, (top, bottom) in zip(course[1:-1], bands[1:-1], strict=True)
        for y in (top - 2, bottom + 2)
    ]

    def lean(p: Point, q: Point) -> float:
        """A line that has to turn upright starts out flatter, and so bends only one way."""
        slope = (q[0] - p[0]) / (q[1] - p[1]) * (1.4 if stops else 1)
        return max(-_MOST_LEAN, min(_MOST_LEAN, slope))

    def stub(tip: Point, slope: float, down: int) -> Point:
        drop = down * MARK / math.hypot(1, slope)
        return tip[0] + slope * drop, tip[1] + drop

    first, last = lean(start, [*stops, end][0]), lean([start, *stops][-1], end)
    leans = [first, *[0.0] * len(stops), last]
    # A mark that leans stands off a little, or it would sink into its box.
    start, end = (start[0], start[1] + abs(first)), (end[0], end[1] - abs(last))
    stops = [stub(start, first, 1), *stops, stub(end, last, -1)]
    points = [start, stops[0]]
    for (p, leaving), (q, arriving) in pairwise(zip(stops, leans, strict=True)):
        pull = 0.45 * (q[1] - p[1])
        points += [(p[0] + leaving * pull, p[1] + pull), (q[0] - arriving * pull, q[1] - pull), q]
    return [*points, end]


def _component(
    group: list[int],
    arcs: list[_Arc],
    halves: list[Point],
    widths: Mapping[End, float],
    room: float,
) -> Layout:
    """Its centres are those of `group`. The boxes of a row are made equally high, in `halves`."""
    if not arcs:
        half = halves[group[0]]
        return Layout(2 * half[0], 2 * half[1], [half], [], {})
    rank = _ranks(group, arcs)
    _stagger(rank, arcs, halves, room)
    first = min(rank.values())
    rank = {v: row - first for v, row in rank.items()}
    xs, courses = _across(rank, arcs, halves, room)
    _stretch_hubs(rank, xs, courses, halves)
    _ports(xs, courses, halves, widths)
    rows = max(rank.values()) + 1
    high, reach = [0.0] * rows, [0.0] * rows
    for v in group:
        high[rank[v]] = max(high[rank[v]], halves[v][1])
    for (u, _, _), course in courses.items():
        for row, (p, q) in enumerate(pairwise(course), rank[u]):
            reach[row] = max(reach[row], abs(q - p))
    # Lines that go far across need a deeper channel, or they would run together.
    channels = [min(8 + 0.3 * far, 12 + 0.17 * far, 150) for far in reach]
    depths = [2 * (h + MARK) + channel for h, channel in zip(high, channels, strict=True)]
    bands = [(y, y + 2 * h) for y, h in zip(accumulate(depths, initial=0.0), high, strict=False)]
    for v in group:
        halves[v] = halves[v][0], high[rank[v]]
    routes = {}
    for (u, v, lane), course in courses.items():
        route = _route(course, bands[rank[u] : rank[v] + 1])
        routes[(*pair(u, v), lane)] = route if u < v else route[::-1]
    right = max(*(xs[v] + halves[v][0] + 4 for v in group), *map(max, courses.values()))
    return Layout(
        right, bands[-1][1], [(xs[v], sum(bands[rank[v]]) / 2) for v in group], [], routes
    )


def _packed(parts: list[tuple[list[int], Layout]], halves: list[Point], room: float) -> Layout:
    """The components stand on centred shelves, the tallest first."""
    parts.sort(key=lambda part: (-part[1].height, part[0]))
    area = sum((part.width + _APART) * (part.height + _APART) for _, part in parts)
    limit = max([min(room, max(160, 1.2 * math.sqrt(area))), *(part.width for _, part in parts)])
    limit = max(limit, 0.7 * math.sqrt(area))
    shelves, used = list[list[tuple[list[int], Layout]]](), list[float]()
    for group, part in parts:
        if not shelves or used[-1] + _APART + part.width > limit:
            shelves.append([])
            used.append(-_APART)
        shelves[-1].append((group, part))
        used[-1] += _APART + part.width
    width, top = max(used, default=0), 0.0
    centres, routes = [(0.0, 0.0)] * len(halves), {}
    for shelf, taken in zip(shelves, used, strict=True):
        left = (width - taken) / 2
        for group, part in shelf:
            for v, (x, y) in zip(group, part.centres, strict=True):
                centres[v] = left + x, top + y
            for key, route in part.routes.items():
                routes[key] = [(left + x, top + y) for x, y in route]
            left += part.width + _APART
        top += shelf[0][1].height + _APART
    return Layout(width, max(0, top - _APART), centres, halves, routes)


def in_rows(
    names: Sequence[str],
    order: Sequence[int],
    edges: Sequence[Pair],
    widths: Mapping[End, float],
    room: float,
) -> Layout | None:
    """Every edge follows `order`, and runs downwards. None if that would cost too much.

    `widths` has the room that each end of an edge needs, and `room` is the width to aim for.
    """
    if len(edges) > _MOST_EDGES or _crossed(order, edges) > _MOST_CROSSED:
        return None
    above, below = defaultdict[int, float](float), defaultdict[int, float](float)
    for u, v in edges:
        below[u] += widths[u, v]
        above[v] += widths[v, u]
    halves = [
        (max(half, max(above[v], below[v]) / 2 + 3), high)
        for v, (half, high) in enumerate(box_halves(names))
    ]
    groups = [sorted(g) for g in strong_components(adjacency(len(names), both_ways(edges)))]
    home = {v: i for i, group in enumerate(groups) for v in group}
    arcs: list[list[_Arc]] = [[] for _ in groups]
    for (u, v), lanes in Counter(edges).items():
        arcs[home[u]] += [(u, v, lane) for lane in range(lanes)]
    parts = [
        (group, _component(group, own, halves, widths, room))
        for group, own in zip(groups, arcs, strict=True)
    ]
    return _packed(parts, halves, room)
