"""Random graphs and damaged texts, for the tests of the graph languages and the Bayes nets."""

import random
from itertools import combinations

import posetdist
from posetdist import Graph
from posetdist.formats import reading

NAMES = ["a", "B", "x1", "X10", "rain", "é", "node1", "net_2", "o", "dd", "model", "L"]


def read(text, format=None, threshold=None):
    return reading.from_text(text, format, threshold=threshold)


def notes(text, format=None):
    return " | ".join(read(text, format)._origin.notes)


def latent(text):
    return read(text)._origin.latent


def assumptions(text, format=None):
    return " | ".join(read(text, format)._origin.assumptions)


def shuffled(rng, items):
    items = list(items)
    return rng.sample(items, len(items))


def random_graph(rng, marks=("->", "--", "<->")):
    """The graph, and its edges as (u, mark, v) in a random order."""
    names = rng.sample(NAMES, rng.randint(2, 7))
    edges = [(u, rng.choice(marks), v) for u, v in combinations(names, 2) if rng.random() < 0.4]
    kinds = ([(u, v) for u, mark, v in edges if mark == kind] for kind in ("->", "--", "<->"))
    return Graph(shuffled(rng, names), *kinds), shuffled(rng, edges)


def fuzz(texts, format, rounds):
    """Damaged copies of the texts are read or refused, and both happen."""
    rng, outcomes = random.Random(rounds), set()
    for _ in range(rounds):
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 3)):
            other, start = rng.choice(texts), rng.randrange(len(text) + 1)
            at = rng.randrange(len(other))
            odd = rng.choice('{}[]()<>"\\\n\0%@|:;,=+-é\ud800 1')
            piece = rng.choice(["", odd, other[at : at + rng.randrange(20)]])
            text = text[:start] + piece + text[start + rng.choice([0, 0, 1, 1, 5, 10_000]) :]
        try:
            read(text, format)
            outcomes.add("read")
        except posetdist.Error:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
