"""Asks Graphviz where vertices go and how edges run, at a cost that is bounded beforehand."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from posetdist.errors import UsageError
from posetdist.formats import libgraphviz
from posetdist.formats.languages.dot import text_string
from posetdist.graphs.marks import Pair, pair
from posetdist.graphs.text import quote
from posetdist.work import spend

Point = tuple[float, float]
Positions = Mapping[str, Point]
Route = list[Point]  # a tip, the control points of a spline, and the other tip
End = tuple[int, int]  # of an edge: the vertex at this end, and that at the other
PAGE = 720.0  # points: at the width of a page, names are then about 8 points high
MARK = 11.0  # points that an edge leaves free for the mark at each end
VERTEX = "shape=box, style=rounded, fontname=Helvetica, fontsize=12, margin=0.04"
_LONGEST_LABEL = 40
# The time of neato grows with the obstacles.
_MOST_OBSTACLES, _MOST_ROUTED_EDGES = 110, 300
_MOST_ROUTED_LINKS = 800
_MOST_EXTENT = 1e6


class Layout(NamedTuple):
    """In points, with y growing downwards."""

    width: float
    height: float
    centres: list[Point]
    halves: list[Point]  # half the width and half the height of each vertex's box
    routes: dict[tuple[int, int, int], Route]  # by smaller vertex, larger vertex and lane


def zoom(width: float) -> float:
    """A wide picture is shrunk to fit a page, so its words and marks start this much larger."""
    return max(1.0, width / PAGE)


def printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else "\ufffd" for c in text)


def shown(name: str) -> str:
    return printable(name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…")


def _point(text: str) -> Point:
    x, y = text.split(",")[-2:]
    return float(x), -float(y)


def laid_out(engine: str, lines: Iterable[str], n: int) -> Layout:
    """The vertices are 0 to n - 1. Every edge leaves room for a mark at each end."""
    spend(0)  # Graphviz itself cannot be stopped
    text = "\n".join(["digraph {", "edge [dir=both]", *lines, "}"])
    found = json.loads(libgraphviz.render(text, engine, "json0"), strict=False)
    nodes = {node["_gvid"]: node for node in found.get("objects", ()) if "pos" in node}
    ordered = sorted(nodes.values(), key=lambda node: int(node["name"]))[:n]
    centres = [_point(node["pos"]) for node in ordered]
    halves = [(36 * float(node["width"]), 36 * float(node["height"])) for node in ordered]
    routes: dict[tuple[int, int, int], Route] = {}
    for edge in found.get("edges", ()):
        words = edge.get("pos", "").split()
        if len(words) > 2 and (words[0][0], words[1][0]) == ("s", "e") and ";" not in edge["pos"]:
            u, v = (int(nodes[edge[end]]["name"]) for end in ("tail", "head"))
            route = list(map(_point, [words[0], *words[2:], words[1]]))
            lane = next(i for i in range(len(routes) + 1) if (*pair(u, v), i) not in routes)
            routes[(*pair(u, v), lane)] = route if u < v else route[::-1]
    boxes = [*zip(centres, halves, strict=True), *((p, (2, 2)) for r in routes.values() for p in r)]
    left, top = (min((c[i] - h[i] for c, h in boxes), default=0) for i in (0, 1))
    right, bottom = (max((c[i] + h[i] for c, h in boxes), default=0) for i in (0, 1))

    def moved(points: list[Point]) -> list[Point]:
        return [(x - left, y - top) for x, y in points]

    routes = {key: moved(route) for key, route in routes.items()}
    return Layout(right - left, bottom - top, moved(centres), halves, routes)


def _vertices(names: Sequence[str]) -> list[str]:
    labels = (f"{v} [label={text_string(shown(name))}]" for v, name in enumerate(names))
    return [f"node [{VERTEX}, width=0.3, height=0.3]", *labels]


def box_halves(names: Sequence[str]) -> list[Point]:
    return laid_out("nop2", ['node [pos="0,0"]', *_vertices(names)], len(names)).halves


def scattered(names: Sequence[str], edges: Sequence[Pair]) -> Layout:
    """By forces and with straight edges, in nearly linear time."""
    # Graphviz's default packing takes seconds on a few hundred components. The gap between them
    # exceeds the shortest edge, or a row of pairs would look like a chain.
    settings = "overlap=scale; splines=line; packmode=array; pack=30"
    lines = [settings, *_vertices(names), *(f"{u} -> {v}" for u, v in edges)]
    return laid_out("sfdp", lines, len(names))


def pinned(names: Sequence[str], edges: Sequence[Pair], positions: Positions) -> Layout:
    """The positions, with y growing upwards, are scaled until edges fit between the vertices."""
    if missing := [name for name in names if name not in positions]:
        raise UsageError(f"the positions lack {quote(missing[0])}; give one for each vertex")
    points = [positions[name] for name in names]
    halves = box_halves(names)
    scale, extent = 0.0, max((abs(p[i] - points[0][i]) for p in points for i in (0, 1)), default=0)
    for u, v in combinations(range(len(names)), 2):
        needed = min(
            (halves[u][i] + halves[v][i] + 30) / max(abs(points[u][i] - points[v][i]), 1e-300)
            for i in (0, 1)
        )
        if points[u] == points[v] or needed * extent > _MOST_EXTENT:
            raise UsageError(
                f"the positions of {quote(names[u])} and {quote(names[v])} are too close; "
                "move them apart"
            )
        scale = max(scale, needed)
    routed = len(names) <= _MOST_OBSTACLES and len(edges) <= _MOST_ROUTED_EDGES
    lines = [
        f"splines={'true' if routed else 'line'}",
        *_vertices(names),
        *(
            f'{v} [pos="{scale * (x - points[0][0]):.1f},{scale * (y - points[0][1]):.1f}"]'
            for v, (x, y) in enumerate(points)
        ),
        *(f"{u} -> {v}" for u, v in edges),
    ]
    return laid_out("nop", lines, len(names))


def stacked(size: Point, heights: Sequence[int], links: Sequence[Pair], gap: Point) -> Layout:
    """Boxes in rows by height, of which callers have few. A link is from a lower to a higher."""
    levels, n = sorted(set(heights), reverse=True), len(heights)
    few = len(links) <= _MOST_ROUTED_LINKS
    row = [levels.index(height) for height in heights]
    lines = [
        f"nslimit={4 if few else 1}; mclimit=0.5",
        f"nodesep={gap[0] / 72:.3f}; ranksep={gap[1] / 72:.3f}",
        "splines=true" if few else "splines=none",
        f'node [shape=box, label="", width={size[0] / 72:.3f}, height={size[1] / 72:.3f}]',
        "edge [arrowsize=0.1, tailport=s, headport=n]",
        *map(str, range(n)),
        *(
            f"{{ rank=same; {' '.join(str(v) for v in range(n) if row[v] == level)} }}"
            for level in range(len(levels))
        ),
        *(f"{upper} -> {lower}" for lower, upper in links),
        *(
            f"{row.index(level - 1)} -> {row.index(level)} [style=invis, weight=0]"
            for level in range(1, len(levels))
            if not any((row[upper], row[lower]) == (level - 1, level) for lower, upper in links)
        ),
    ]
    return laid_out("dot", lines, n)
