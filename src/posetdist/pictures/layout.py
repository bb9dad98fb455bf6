"""Where vertices go, and how edges run between them. All the panels of a picture share one."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from posetdist.graphs.marks import Pair, adjacency, pair
from posetdist.graphs.traversal import strong_components

Point = tuple[float, float]
FONT_SIZE = 11.0
_LONGEST_LABEL = 40
_MOST_ON_A_CIRCLE = 7
_LAYER_GAP = 60.0
_MOST_BENDS = 20_000


def shown(name: str) -> str:
    text = "".join(letter if letter.isprintable() else "\ufffd" for letter in name)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def text_width(text: str, size: float = FONT_SIZE) -> float:
    def width(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw@%":
            return 1.0
        return 0.72 if letter.isupper() else 0.36 if letter in " ijl.,:;'" else 0.62

    return size * sum(map(width, text))


class Layout(NamedTuple):
    width: float
    height: float
    centres: list[Point]
    halves: list[Point]  # half the width and half the height of each vertex's box
    bends: dict[Pair, list[Point]]  # from the smaller vertex to the larger

    def route(self, u: int, v: int) -> list[Point]:
        bends = self.bends.get(pair(u, v), [])
        return [self.centres[u], *(bends if u < v else bends[::-1]), self.centres[v]]


def _framed(centres: list[Point], halves: list[Point], bends: dict[Pair, list[Point]]) -> Layout:
    boxes = [
        *zip(centres, halves, strict=True),
        *((p, (2, 2)) for ps in bends.values() for p in ps),
    ]
    left, top = (min((c[i] - h[i] for c, h in boxes), default=0) for i in (0, 1))
    right, bottom = (max((c[i] + h[i] for c, h in boxes), default=0) for i in (0, 1))

    def moved(points: list[Point]) -> list[Point]:
        return [(x - left, y - top) for x, y in points]

    shifted = {edge: moved(points) for edge, points in bends.items()}
    return Layout(right - left, bottom - top, moved(centres), halves, shifted)


def circle(halves: list[Point], radius: float) -> Layout:
    n = len(halves)
    stretch = 1 + max((half[0] - half[1] for half in halves), default=0) / radius * (1 + n / 6)
    angles = (math.tau * (v - 0.5 * (n % 2 == 0)) / n for v in range(n))
    return _framed(
        [(radius * stretch * math.sin(t), -radius * math.cos(t)) for t in angles], halves, {}
    )


def _layers(n: int, arcs: list[Pair], others: Iterable[Pair]) -> tuple[list[int], list[Pair]]:
    """Arcs point down as far as they can. Each vertex sits near its neighbours."""
    order = [v for part in strong_components(adjacency(n, arcs)) for v in part]
    place = {v: i for i, v in enumerate(order)}
    edges = sorted({(u, v) if place[u] < place[v] else (v, u) for u, v in (*arcs, *others)})
    down, up = adjacency(n, edges), adjacency(n, ((v, u) for u, v in edges))
    layer = [0] * n
    for v in order:
        layer[v] = max((layer[u] + 1 for u in up[v]), default=0)
    for v in reversed(order):
        if len(down[v]) >= max(1, len(up[v])):
            layer[v] = min(layer[w] for w in down[v]) - 1
    return layer, edges


def spread(wanted: Sequence[float], widths: Sequence[float]) -> list[float]:
    """The nearest places that keep this order and do not overlap (pool adjacent violators)."""
    offsets = [0.0]
    for left, right in pairwise(widths):
        offsets.append(offsets[-1] + (left + right) / 2)
    pools: list[tuple[float, int]] = []
    for x, offset in zip(wanted, offsets, strict=False):
        total, count = x - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            more, members = pools.pop()
            total, count = total + more, count + members
        pools.append((total, count))
    means = (total / count for total, count in pools for _ in range(count))
    return [mean + offset for mean, offset in zip(means, offsets, strict=False)]


def arrange(layer: list[int], widths: list[float], links: list[Pair]) -> list[float]:
    """Sweep up and down, moving each item towards the mean of its neighbours (Sugiyama 1981)."""
    rows: dict[int, list[int]] = {}
    for item in sorted(range(len(layer)), key=layer.__getitem__):
        rows.setdefault(layer[item], []).append(item)
    around = adjacency(len(layer), [*links, *((v, u) for u, v in links)])
    x = [0.0] * len(layer)
    for sweep in range(24):
        side = 0 if sweep >= 16 else 1 if sweep % 2 else -1
        for level in sorted(rows, reverse=side > 0):
            wanted = {}
            for v in rows[level]:
                pulling = [u for u in around[v] if (layer[u] - level) * side >= 0] or around[v]
                wanted[v] = fmean(x[u] for u in pulling) if pulling else x[v]
            row = rows[level] = sorted(rows[level], key=wanted.__getitem__)
            for v, place in zip(
                row, spread([wanted[v] for v in row], [widths[v] for v in row]), strict=True
            ):
                x[v] = place
    return _closed_up(x, widths)


def _closed_up(x: list[float], widths: list[float]) -> list[float]:
    """Parts that are not connected drift apart, so take out the empty columns."""
    closed, reach, shift = list(x), min(x), 0.0
    for v in sorted(range(len(x)), key=lambda v: x[v] - widths[v] / 2):
        shift += max(0, x[v] - widths[v] / 2 - reach - 10)
        reach = max(reach, x[v] + widths[v] / 2)
        closed[v] -= shift
    return closed


def layout(names: Sequence[str], arcs: list[Pair], others: Iterable[Pair]) -> Layout:
    """`arcs` should point down. `others` are the other pairs that some panel joins."""
    n = len(names)
    halves = [(max(10.0, text_width(shown(name)) / 2 + 6), 10.0) for name in names]
    if n <= _MOST_ON_A_CIRCLE:
        return circle(halves, 22.0 + 7 * n)
    layer, edges = _layers(n, arcs, others)
    widths, links, chains = [2 * half[0] + 14 for half in halves], list[Pair](), {}
    for u, v in edges:
        levels = range(layer[u] + 1, layer[v]) if len(layer) < _MOST_BENDS else range(0)
        chain = list(range(len(layer), len(layer) + len(levels)))
        layer += levels
        widths += [11.0] * len(levels)
        links += pairwise([u, *chain, v])
        chains[pair(u, v)] = chain if u < v else chain[::-1]
    x = arrange(layer, widths, links)
    points = [(across, level * _LAYER_GAP) for across, level in zip(x, layer, strict=True)]
    # An edge runs straight down while it passes a layer, so that it clears the boxes there.
    bends = {
        (u, v): [
            (points[i][0], points[i][1] + dy)
            for i in chain
            for dy in ((-15, 15) if layer[u] < layer[v] else (15, -15))
        ]
        for (u, v), chain in chains.items()
    }
    return _framed(points[:n], halves, bends)
