"""The cuts that are known between each member of an ensemble and a variable CPDAG."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from posetdist.encodings.consensus.cpdag import Demand, Pattern, Triple, sides
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.pdags.dags import differing_triples
from posetdist.solver.bounds import Bounds, Cut, Question
from posetdist.solver.clock import Clock
from posetdist.solver.family import family_of

_MOST_SEEDS = 1_000_000  # over all members
_MOST_DEMANDS = 1_500_000
_MOST_LEGS = 40  # at one vertex of one member
_MOST_STAR_LEGS = 12
_MOST_TRIPLES = 50_000  # of one graph


def is_listable(graph: MarkGraph) -> bool:
    """Whether it has few enough triples to list."""
    return sum(len(around) ** 2 for around in graph.adjacent) <= _MOST_TRIPLES * 2


def _view(graph: MarkGraph, pairs: Sequence[Pair]) -> Pattern:
    """All that the proof of a cut on these pairs reads of one of its two graphs."""
    own = set(pairs)
    legs = own & graph.skeleton
    triples = [
        ((a, b, c), graph.is_collider(a, b, c))
        for first, second in combinations(sorted(legs), 2)
        for b in set(first) & set(second)
        for a, c in [sorted(set(first) ^ set(second))]
        if (a, c) in own and (a, c) not in legs
    ]
    rest = own.difference(*(sides(triple) for triple, _ in triples))
    return Pattern(tuple(triples), tuple((edge, edge in legs) for edge in sorted(rest)))


class KnownCuts:
    def __init__(
        self,
        graph_class: GraphClass,
        members: Sequence[MarkGraph],
        legs: Mapping[Pair, int],
        clock: Clock,
    ) -> None:
        """`legs` has the pairs that get arcs from the start, and the weight that joins each."""
        self._class, self._members, self._clock = graph_class, members, clock
        self.legs = set(legs)
        self._seeds: dict[tuple[Triple, bool], Demand] = {}  # so that members share the objects
        self.demands: list[dict[Demand, None]] = [{} for _ in members]  # sets that keep their order
        self.size = 0
        most = self._most_legs()
        for number, member in enumerate(members):
            clock.tick()
            for b, around in enumerate(member.adjacent):
                ends = sorted((-legs[pair(v, b)], v) for v in around if pair(v, b) in legs)
                for a, c in combinations(sorted(v for _, v in ends[:most]), 2):
                    if c not in member.adjacent[a]:
                        self._add(number, self._seed((a, b, c), member))

    def _most_legs(self) -> int:
        """How many legs a vertex may have for the seed cuts to fit. They grow with its square."""
        degrees: Counter[int] = Counter()
        for member in self._members:
            self._clock.tick()
            degrees.update(
                Counter(v for edge in member.skeleton & self.legs for v in edge).values()
            )

        def seeds(most: int) -> int:
            return sum(k * min(d, most) * (min(d, most) - 1) // 2 for d, k in degrees.items())

        return next(most for most in range(_MOST_LEGS, 0, -1) if seeds(most) <= _MOST_SEEDS)

    def _add(self, number: int, demand: Demand) -> None:
        if demand not in self.demands[number] and self.size < _MOST_DEMANDS:
            self.demands[number][demand] = None
            self.size += 1

    def _seed(self, triple: Triple, member: MarkGraph) -> Demand:
        """A triple keeps its status until a pair of it is toggled. A forest has no shields."""
        opposite = triple, not member.is_collider(*triple)
        if opposite not in self._seeds:
            items = tuple((edge, 0) for edge in sides(triple)[: 2 if self._class.forest else 3])
            self._seeds[opposite] = Demand((Pattern((opposite,)),), items)
        return self._seeds[opposite]

    def _stars(self, triples: Sequence[Triple], member: MarkGraph) -> Iterator[Demand]:
        """Legs of which every two differ cost one less than their number: see `budgets/stars.py`.

        For each triple that does not differ, leave out one of its legs, and a star remains.
        """
        hubs: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for a, b, c in triples:
            hubs[b][a].add(c)
            hubs[b][c].add(a)
        for b, differing in hubs.items():
            covered: set[int] = set()
            for start in sorted(differing):
                if start in covered:
                    continue
                self._clock.tick()
                ends = [start]
                for end in sorted(differing[start], key=lambda v: (v in covered, v)):
                    if len(ends) < _MOST_STAR_LEGS and differing[end].issuperset(ends):
                        ends.append(end)
                if len(ends) > 2:
                    covered.update(ends)
                    seeds = [
                        self._seed((a, b, c), member) for a, c in combinations(sorted(ends), 2)
                    ]
                    items = sorted({item for seed in seeds for item in seed.items})
                    yield Demand(tuple(s.patterns[0] for s in seeds), tuple(items), len(ends) - 1)

    def learn_seeds(self, graph: MarkGraph) -> None:
        """Give the graph's edges arcs, and add its seed cuts and stars with each member."""
        self.legs |= graph.skeleton
        is_modest = is_listable(graph)
        for number, member in enumerate(self._members):
            self._clock.tick()
            if self.size >= _MOST_DEMANDS:
                return
            triples = differing_triples(graph, member) if is_modest else []
            # A star comes after its seeds, as the program counts on having them.
            for triple in triples:
                self._add(number, self._seed(triple, member))
            for star in self._stars(triples, member):
                self._add(number, star)

    def learn_found(self, graph: MarkGraph, clock: Clock) -> list[int]:
        """The distances from a graph whose edges are legs. The cuts found on the way are added."""
        distances = []
        for number, member in enumerate(self._members):
            clock.tick()
            bounds = Bounds(clock.part(clock.remaining))
            question = Question(self._class, "model", graph, member)
            family_of(self._class).distance(question, "auto", bounds)
            assert bounds.exact, "the engine ended with the question open"
            distances.append(bounds.lower)
            # Between polytrees the seeds alone are tight.
            for cut in [] if self._class.forest else bounds.cuts:
                self._add(number, self._found(graph, cut))
        return distances

    @staticmethod
    def _found(graph: MarkGraph, cut: Cut) -> Demand:
        """The cut holds for every graph that has the same view of its pairs."""
        return Demand((_view(graph, sorted(cut.extras)),), tuple(sorted(cut.extras.items())))
