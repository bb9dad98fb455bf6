"""The circles of a MAG's PAG, as a circuit. The rules are those of graphs/ancestral/completion.py.

Each round of rules decides an end, or is the last that matters. That bounds the rounds.
"""

from itertools import combinations

from posetdist.encodings.ancestral.circuits import MagCircuit
from posetdist.encodings.cnf import FALSE, TRUE
from posetdist.graphs.marks import Pair


class _Orientation:
    """(u, v) is the end at u of the edge between u and v."""

    def __init__(self, mag: MagCircuit) -> None:
        self._mag, self._f = mag, mag.formula
        self.circles = {end: mag.adjacent(*end) for end in mag.arcs}

    def _head(self, u: int, v: int) -> int:
        return self._f.both(self._mag.head(u, v), -self.circles[u, v])

    def _arc(self, u: int, v: int) -> int:
        return self._f.both(self._mag.arcs[u, v], -self.circles[u, v], -self.circles[v, u])

    def _apart(self, u: int, v: int) -> int:
        return -self._mag.adjacent(u, v)

    def _decide(self, end: Pair, *reasons: int) -> None:
        self.circles[end] = self._f.both(self.circles[end], *(-x for x in reasons))

    def _discriminating(self, end: int) -> dict[int, int]:
        """For each parent of `end`: a path of such colliders leads to it from a non-neighbour."""
        f, others = self._f, self._mag.others(end)
        found = dict.fromkeys(others, FALSE)
        for _ in range(self._mag.n - 3):
            for u in others:
                ways = (
                    f.both(
                        self._head(u, x),
                        f.either(self._apart(x, end), f.both(found[x], self._head(x, u))),
                    )
                    for x in others
                    if x != u
                )
                found[u] = f.both(self._arc(u, end), f.any_of(ways))
        return found

    def _apply_rules_1_to_4(self, v: int, w: int, discriminating: dict[int, int]) -> None:
        f, others, circle = self._f, self._mag.others(v, w), self.circles[v, w]
        away = [f.both(self._head(v, u), self._apart(u, w)) for u in others]
        ancestral = [f.both(self._arc(w, u), self._head(v, u)) for u in others]
        ancestral += [f.both(self._head(u, w), self._arc(u, v)) for u in others]
        sides = {u: f.both(self._head(v, u), self.circles[w, u]) for u in others}
        kites = [f.both(sides[u], sides[x], self._apart(u, x)) for u, x in combinations(others, 2)]
        paths = {u: f.both(circle, discriminating[u], self._head(u, v)) for u in others}
        whole_edge = f.both(circle, f.either(*away, *paths.values()))
        self._decide((v, w), whole_edge, *ancestral, *kites)
        self._decide((w, v), whole_edge)
        for u, path in paths.items():
            self._decide((v, u), f.both(path, self._mag.head(v, w)))

    def find_heads(self) -> None:
        f, mag = self._f, self._mag
        for v, w in mag.arcs:
            triples = (f.both(mag.head(v, u), self._apart(u, w)) for u in mag.others(v, w))
            self._decide((v, w), f.both(mag.head(v, w), f.any_of(triples)))
        for _ in range(len(mag.arcs) - 2):  # the first collider has decided two ends
            for w in range(mag.n):
                discriminating = self._discriminating(w)
                for v in mag.others(w):
                    self._apply_rules_1_to_4(v, w, discriminating)

    def _forced_below(self, u: int, first: int, headless: dict[Pair, int]) -> dict[int, int]:
        """The ends of the uncovered, possibly directed walks that start with u and `first`.

        The rules need only paths, so the rounds stop at the length of those.
        """
        f, mag = self._f, self._mag
        walked = dict.fromkeys(mag.arcs, FALSE) | {(u, first): TRUE}
        for _ in range(mag.n - 2):
            for v, w in walked:
                steps = (f.both(walked[x, v], self._apart(x, w)) for x in mag.others(v, w))
                walked[v, w] = f.either(walked[v, w], f.both(headless[v, w], f.any_of(steps)))
        return {
            w: f.both(headless[u, first], f.any_of(walked[v, w] for v in mag.others(w)))
            for w in range(mag.n)
        }

    def _rules_8_to_10(self, u: int, v: int, below: dict[Pair, dict[int, int]]) -> list[int]:
        f, others = self._f, self._mag.others(u, v)
        reasons = [f.both(self._arc(u, w), self._arc(w, v)) for w in others]
        reasons += [f.both(below[u, w][v], self._apart(w, v)) for w in others]
        leading = {
            w: f.any_of(f.both(below[u, w][x], self._arc(x, v)) for x in others) for w in others
        }
        pairs = combinations(others, 2)
        return reasons + [f.both(leading[w], leading[x], self._apart(w, x)) for w, x in pairs]

    def find_tails(self) -> None:
        f, mag = self._f, self._mag
        headless = {end: f.both(mag.adjacent(*end), -self._head(*end)) for end in mag.arcs}
        below = {end: self._forced_below(*end, headless) for end in mag.arcs}
        for _ in mag.bidirected:  # an edge has one tail at most
            for (u, v), arc in mag.arcs.items():
                reason = f.any_of(self._rules_8_to_10(u, v, below))
                self._decide((u, v), f.both(arc, -headless[v, u], reason))


def circles_of(mag: MagCircuit) -> dict[Pair, int]:
    orientation = _Orientation(mag)
    orientation.find_heads()
    orientation.find_tails()
    return orientation.circles
