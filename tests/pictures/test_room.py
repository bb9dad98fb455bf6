"""No mark touches another vertex, mark or line, judged from the shapes in the finished SVG."""

import re
import xml.etree.ElementTree as ElementTree
from collections import Counter
from itertools import combinations
from random import Random

import numpy as np
import pytest
from helpers import ROOT

import posetdist
from posetdist.pictures import compose, graphviz

ALARM = [ROOT / "examples" / name for name in ("alarm-true.txt", "alarm-learned.txt")]
MARKS = ("->", "<-", "<->", "o->", "<-o", "o-o", "--")


def numbers(text):
    return np.array(re.findall(r"-?[\d.]+", text), float).reshape(-1, 2)


def outline(shape):
    """Points along a shape, about a point apart."""
    if shape.tag.endswith("ellipse"):
        x, y, radius = (float(shape.get(key)) for key in ("cx", "cy", "rx"))
        turns = np.linspace(0, 2 * np.pi, 30)
        return np.c_[x + radius * np.cos(turns), y + radius * np.sin(turns)]
    if shape.tag.endswith("polygon"):
        corners = numbers(shape.get("points"))
        return np.linspace(corners[:-1], corners[1:], 12).reshape(-1, 2)
    controls, pieces = numbers(shape.get("d")), []
    for i in range(0, len(controls) - 1, 3):
        four = controls[i : i + 4]
        t = np.linspace(0, 1, 2 + int(np.abs(np.diff(four, axis=0)).sum()))[:, None]
        pieces.append(np.c_[(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3] @ four)
    return np.concatenate(pieces)


def faults(figure):
    """Each edge's own ends are known from the DOT text, whose order the SVG's ids follow."""
    svg = ElementTree.fromstring(graphviz.svg(figure))
    source = graphviz.dot(figure)
    nodes = re.findall(r"^  (\d+) \[label", source, re.MULTILINE)
    edges = re.findall(r"^  (\d+) -> (\d+) ", source, re.MULTILINE)
    boxes, shapes, found = {}, [], []
    for group in svg.findall(".//{*}g[@class='node']"):
        if (box := group.find("{*}path")) is not None:
            corners = numbers(box.get("d"))
            boxes[nodes[int(group.get("id")[4:]) - 1]] = corners.min(0), corners.max(0)
    for group in svg.findall(".//{*}g[@class='edge']"):
        edge = int(group.get("id")[4:]) - 1
        if edges[edge][0] in boxes:
            for shape in group:
                half = float(shape.get("stroke-width", 1)) / 2
                shapes.append((edge, not shape.tag.endswith("path"), half, outline(shape)))
    assert len({edge for edge, *_ in shapes}) == sum(len(p.strokes) for p in figure.panels) > 0
    cloud = np.concatenate([np.c_[p, np.full((len(p), 2), (e, half))] for e, _, half, p in shapes])
    cloud = cloud[cloud[:, 0].argsort()]

    def near(low, high):
        some = cloud[slice(*np.searchsorted(cloud[:, 0], (low[0], high[0])))]
        return some[(low[1] < some[:, 1]) & (some[:, 1] < high[1])]

    for v, (low, high) in boxes.items():
        for edge in set(near(low - 2.5, high + 2.5)[:, 2].astype(int)):
            if v not in edges[edge]:
                found.append(("grazes a vertex", edges[edge], v))
    for edge, is_mark, half, points in shapes:
        if is_mark:
            others = near(points.min(0) - 4, points.max(0) + 4)
            others = others[others[:, 2] != edge]
            gaps = np.linalg.norm(others[:, None, :2] - points, axis=2).min(1) - others[:, 3] - half
            found += [
                ("touches a mark", edges[edge], edges[int(e)]) for e in set(others[gaps < 0, 2])
            ]
    for (u, (a, b)), (v, (c, d)) in combinations(boxes.items(), 2):
        if (a < d).all() and (c < b).all():
            found.append(("vertices overlap", u, v))
    joined = Counter(frozenset(ends) for ends in edges)
    return found + [("drawn twice", ends) for ends, count in joined.items() if count > 1]


def marked(rng, names, pairs):
    edges = (f"{u} {rng.choice(MARKS)} {v}" for u, v in sorted(pairs))
    return posetdist.Graph.parse("; ".join([*names, *edges]))


def sparse(rng, n):
    """Early vertices are hubs, and some late ones are isolated."""
    names = [f"X{i}" for i in range(n)]
    ends = ((int(j * rng.random() ** 2), j) for j in range(1, n) for _ in range(rng.randrange(4)))
    return marked(rng, names, {(names[i], names[j]) for i, j in [(0, 1), *ends]})


def series(rng, n):
    names = [f"v{i}" for i in range(n)]
    past = {(f'"{rng.choice(names)}:{rng.randint(1, 3)}"', v) for v in names for _ in range(3)}
    present = {tuple(sorted(rng.sample(names, 2))) for _ in names}
    return marked(rng, names, past | present)


@pytest.mark.parametrize(("n", "seed"), [(5, 0), (5, 1), (12, 2), (37, 3), (100, 4)])
def test_the_marks_of_one_graph_have_room(n, seed):
    assert faults(compose.one_graph(sparse(Random(seed), n))) == []


@pytest.mark.parametrize("mark", ["->", "<-", "o-o"])
def test_the_marks_at_a_hub_have_room(mark):
    graph = posetdist.Graph.parse("; ".join(f"hub {mark} v{i}; alone{i % 3}" for i in range(40)))
    assert faults(compose.one_graph(graph)) == []


@pytest.mark.parametrize(("make", "n"), [(sparse, 5), (sparse, 37), (series, 3), (series, 9)])
def test_the_marks_of_a_comparison_have_room(make, n):
    figure = compose.two_graphs(make(Random(n), n), make(Random(n + 1), n), "")
    assert [faults(page) for page in (figure, *figure.further) if faults(page)] == []


@pytest.mark.parametrize(
    "options", [{}, {"path": True}, {"whole": True}, {"graph_class": "pag", "repair": True}]
)
def test_the_marks_of_alarm_have_room(options):
    graphs = ALARM
    if "repair" in options:
        pag = posetdist.complete(ALARM[0], graph_class="pag", latent=["HR"])
        graphs = pag, str(pag).replace("o->", "<->")
    assert faults(posetdist.draw(*graphs, time_limit=5, **options)._figure) == []


def test_marks_that_meet_at_given_positions_are_found_and_noted():
    places = {"a": (0, 0), "b": (-1, 30), "c": (1, 30)}
    picture = posetdist.draw("b -> a <- c", positions=places)
    assert {kind for kind, *_ in faults(picture._figure)} == {"touches a mark"}
    assert "marks overlap" in picture.notes[0]
