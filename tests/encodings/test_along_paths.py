"""No formula that the checker rebuilds may refute a real path.

The search and the checker share these formulas, so one clause too many would fool both. The paths
come from `real_paths`, on more vertices than the oracles list. Each family is also given
planted faults, which the same paths must expose.
"""

from contextlib import suppress
from functools import cache
from itertools import combinations, pairwise, permutations
from random import Random
from types import SimpleNamespace

import pytest
import real_paths as real
from helpers import slow
from pysat.solvers import Solver

from posetdist.encodings import descents, nonexistence, schedule, timeline, top_order
from posetdist.encodings.ancestral import schedule as mag_schedule
from posetdist.encodings.ancestral.schedule import MagSchedule, Obstruction, outline
from posetdist.encodings.cnf import TRUE
from posetdist.encodings.families import logic_for
from posetdist.encodings.nonexistence import Wanted
from posetdist.encodings.schedule import Schedule
from posetdist.encodings.symbolic import Logic
from posetdist.graphs.classes import class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.pdags import forests
from posetdist.graphs.pdags.patterns import Pattern
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import DistanceClaim
from posetdist.proofs.cpdag.distance import check_cut
from posetdist.proofs.format import Rejected, Vertices
from posetdist.proofs.pag.distance import _is_in_no_mag
from posetdist.proofs.stars import Star, read_stars

NAMES = "abcdefghijkl"


def satisfiable(formula, *assumed):
    with Solver(bootstrap_with=formula.clauses) as solver:
        return solver.solve(assumptions=assumed)


def pinned(symbolic, graph):
    """The literals that make a graph of variables this one."""
    return [x if mark in graph.marks else -x for mark, x in symbolic.marks.items()] + [
        x if edge in graph.bidirected else -x for edge, x in symbolic.bidirected.items()
    ]


def path_of(n, shape, a, b, states, tiers=()):
    extras = real.extras(states)
    return SimpleNamespace(n=n, shape=shape, a=a, b=b, states=states, extras=extras, tiers=tiers)


@cache
def cpdag_path(seed, tiered=False):
    rng = Random(seed)
    n, shape = rng.randint(7, 9), real.SHAPES[seed % 3]
    tiers = tuple(rng.choices(range(rng.randint(2, 3)), k=n)) if tiered else ()
    walk = real.cpdag_walk(rng, n, rng.randint(4, 10), shape, tiers)
    ends = MarkGraph(n, walk[0]), MarkGraph(n, walk[-1])
    return path_of(n, shape, *ends, list(map(real.skeleton, walk)), tiers)


@cache
def pag_path(seed):
    rng = Random(seed)
    n, shape = rng.randint(6, 7), real.SHAPES[seed % 3]
    while True:
        walk = real.mag_walk(rng, n, rng.randint(3, 8), shape)
        if (a := real.pag_of(n, walk[0])) and (b := real.pag_of(n, walk[-1])):
            ends = outline(MarkGraph(n, *a)), outline(MarkGraph(n, *b))
            path = path_of(n, shape, *ends, list(map(real.edges_of, walk)))
            path.mags = walk
            return path


@cache
def mpdag_path(seed, shape, forest=False):
    rng = Random(seed)
    n = rng.randint(7, 9) if forest else rng.randint(6, 7)
    walk = real.mpdag_walk(rng, n, rng.randint(6, 12), shape, forest)
    return path_of(n, shape, MarkGraph(n, walk[0]), MarkGraph(n, walk[-1]), walk)


def budgets(path, seed):
    """The path's extras on all pairs, and on a few sets, whose formulas have fewer layers."""
    rng, pairs = Random(seed), list(combinations(range(path.n), 2))
    inside = [list(combinations(sorted(rng.sample(range(path.n), k)), 2)) for k in (4, 5)]
    for some in (pairs, rng.sample(pairs, 2 * len(pairs) // 3), *inside):
        yield {edge: path.extras[edge] for edge in some}


# Each of these yields, for one seed, the truth of several statements about a formula.


def schedules(seed, tiered=False):
    path = cpdag_path(seed, tiered)
    for extras in budgets(path, seed):
        for measure in {path.shape, "model"}:
            yield satisfiable(schedule.cut_formula(path.a, path.b, measure, extras, path.tiers))


def tiered_schedules(seed):
    return schedules(seed, tiered=True)


def tops(seed):
    path = cpdag_path(3 * seed + real.SHAPES.index("up-down"), seed % 2 == 1)
    top = max(path.states, key=len)
    for vertices in (range(path.n), sorted(Random(seed).sample(range(path.n), 5))):
        apart = set(combinations(vertices, 2)) - top
        yield satisfiable(top_order.top_formula(path.a, path.b, vertices, apart, path.tiers))


def accepted_obstructions(path, rng):
    """Those that the checker accepts, among graphs that are in the path or one edge off it."""
    pairs = list(combinations(range(path.n), 2))
    for mag in path.mags:
        for kind in (None, "->", "<-", "<->", "<->"):
            arcs, links = graph = real.with_edge(mag, rng.choice(pairs), kind)
            edges = tuple(sorted(arcs)), tuple(sorted(links))
            apart = sorted(set(pairs) - real.edges_of(graph))
            tried = (Obstruction(*edges, edge) for edge in (None, *apart))
            yield from [*filter(_is_in_no_mag, tried)][:2]


def pag_schedules(seed):
    path = pag_path(seed)
    obstructions = list(accepted_obstructions(path, Random(seed)))
    for extras in budgets(path, seed):
        formula = mag_schedule.cut_formula(path.a, path.b, path.shape, extras, obstructions)
        yield satisfiable(formula)


@cache
def patterns(n):
    """All that the checker accepts on up to four vertices, and some longer rings."""
    kinds = ("meek1", "meek2", "meek3", "meek4", "cycle", "hole", timeline.ACROSS)
    tuples = [vertices for size in (2, 3, 4) for vertices in permutations(range(n), size)]
    tuples += Random(n).sample(list(permutations(range(n), 5)), 60)
    tried = (Pattern(kind, vertices) for kind in kinds for vertices in tuples)
    return list(filter(timeline.is_well_formed, tried))


def timelines(seed):
    path = mpdag_path(seed, "model")
    yield satisfiable(timeline.cut_formula(path.a, path.b, path.extras, patterns(path.n)))


def down_up_timelines(seed):
    path = mpdag_path(seed, "down-up")
    yield satisfiable(descents.cut_formula(path.a, path.b, path.extras, patterns(path.n)))


def polytree_bottoms(seed):
    """The lowest graph of a down-up path has no two marks that a cut says cannot both stay."""
    path = mpdag_path(seed, "down-up", forest=True)
    bottom = min(path.states, key=len)
    yield not any(map(bottom.issuperset, forests.conflicts(path.a, path.b)))


def polytree_tops(seed):
    path = mpdag_path(seed, "up-down", forest=True)
    yield forests.least_above(path.a, path.b).marks <= max(path.states, key=len)


def escapes(seed):
    """Refuting this formula proves an order, so it must have a model if there is none."""
    path = mpdag_path(seed, "model")
    lower = path.states[-1]
    for u, v in combinations(range(path.n), 2):
        for upper in {lower | {(u, v)}, lower | {(v, u)}, lower | {(u, v), (v, u)}}:
            if real.is_mpdag(upper):
                formula, _ = nonexistence.escape(*(MarkGraph(path.n, g) for g in (lower, upper)))
                yield satisfiable(formula) != real.mpdag_below(lower, upper)


@cache
def summit(graph_class, seed):
    """Four graphs on 6 vertices: two steps up and one down. Each is as given, and as variables."""
    rng, n = Random(seed), 6
    walk_of = {"cpdag": real.cpdag_walk, "mpdag": real.mpdag_walk, "pag": real.mag_walk}
    while True:
        walk = walk_of[graph_class](rng, n, 3, "up-down")
        if graph_class == "pag":
            given, free = [real.pag_of(n, mag) for mag in walk], walk
            ranks = [len(real.edges_of(mag)) for mag in walk]
        else:
            given = free = [(graph,) for graph in walk]
            ranks = [len(real.skeleton(g) if graph_class == "cpdag" else g) for g in walk]
        if all(given) and [rank - ranks[0] for rank in ranks] == [0, 1, 2, 1]:
            return [[MarkGraph(n, *graph) for graph in graphs] for graphs in (given, free)]


def gaps(seed):
    """The formulas that say that no graph lies between two, or covers both."""
    for name in ("cpdag", "mpdag", "pag"):
        (low, middle, top, other), free = summit(name, seed)
        wanted = Wanted([low], [top], strictly=True)
        logic, graph = nonexistence.wanted_graph(class_named(name), wanted)
        yield satisfiable(logic.formula, *pinned(graph, free[1]))
        logic, graph = nonexistence.common_cover(class_named(name), [middle, other], upward=True)
        nonexistence.rule_out_beyond(logic, graph, top, upward=True)
        yield satisfiable(logic.formula, *pinned(graph, free[2]))


def seeds_and_stars(seed):
    """The path must meet each seed cut and each star that the checker accepts."""
    for path in (cpdag_path(seed), cpdag_path(seed, True), pag_path(seed // 4)):
        at, paid = Vertices(NAMES[: path.n]), path.extras
        claim = DistanceClaim(None, at, path.a, path.b, path.shape, 0, len(path.states) - 1)
        for middle in range(path.n):
            ends = [v for v in range(path.n) if {(v, middle), (middle, v)} & path.a.skeleton]
            for x, y in combinations(ends, 2):
                with suppress(Rejected):
                    cut = {"triple": [NAMES[x], NAMES[middle], NAMES[y]]}
                    demands = check_cut(claim, "cut", cut, Audit())
                    yield any(paid[edge] >= demand for edge, demand in demands.items())
            for legs in (some for size in (2, 3, 4) for some in combinations(ends, size)):
                for order in range(1, len(legs)):
                    entry = {"middle": NAMES[middle], "legs": [NAMES[v] for v in legs]}
                    with suppress(Rejected):
                        [star] = read_stars([entry | {"order": order}], path.a, path.b, at)
                        row = star.on_legs()
                        total = sum(paid[edge] for edge in combinations(legs, 2))
                        yield total + sum(paid[leg] * row[leg] for leg in row) >= row.need


QUICK = {
    schedules: [*range(36), 337, 410],  # in those two, an edge must turn before the path does
    tiered_schedules: range(24),
    tops: range(12),
    pag_schedules: range(9),
    timelines: range(12),
    down_up_timelines: range(12),
    polytree_bottoms: range(24),
    polytree_tops: [*range(24), 34, 49],  # in those two, an arc must join a bucket
    escapes: range(12),
    gaps: range(1),
    seeds_and_stars: range(24),
}


def name_of(value):
    return getattr(value, "__name__", None)


@pytest.mark.parametrize("times", [1, slow(40)])
@pytest.mark.parametrize("family", QUICK, ids=name_of)
def test_no_real_path_is_refuted(family, times):
    seeds = QUICK[family] if times == 1 else range(times * len(QUICK[family]))
    outcomes = {seed: list(family(seed)) for seed in seeds}
    assert [seed for seed, held in outcomes.items() if not all(held)] == []
    assert sum(map(len, outcomes.values())) >= len(outcomes) // 2


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cpdag", "mpdag", "pag"])
def test_the_circuits_of_theorems_on_graphs_that_are_both_variables(name):
    logic = logic_for(class_named(name))
    lower, upper = logic.free(6), logic.free(6)
    valid = logic.formula.both(logic.valid(lower), logic.valid(upper))
    below, cover = logic.below(lower, upper), logic.unit_cover(lower, upper)
    with Solver(bootstrap_with=logic.formula.clauses) as solver:
        for seed in range(40):
            low, middle, top, other = summit(name, seed)[1]
            for one, two, *facts in (
                (low, middle, below, cover),
                (other, top, below, cover),
                (low, top, below, -cover),
                (top, middle, -below, -cover),
            ):
                assert solver.solve([*pinned(lower, one), *pinned(upper, two), valid, *facts])


# Planted faults. Each is given the function that it replaces, and then that function's arguments.


def shielded_triples_keep_their_status(true, self, triple, when):
    true(self, triple, [(p, q, TRUE) for p, q, _ in when])


def no_edge_turns_between_layers(true, self, u, v):
    literals = true(self, u, v)
    for earlier, later in pairwise(literals):
        self.formula.add(-earlier, later)
    return literals


def the_turn_comes_after_one_layer(true, self, *arguments):
    true(self, *arguments)
    if self._turned:
        self.formula.add(self._turned[1])


def a_tier_has_one_order(true, self, u, v):
    literals = true(self, u, v)
    if self._tiers and self._tiers[u] == self._tiers[v]:
        self.formula.add(literals[0] if u < v else -literals[0])
    return literals


def colliders_are_always_open(true, self, dag, source):
    reached = true(self, dag, source)
    for parent, v in dag.arcs:
        self.formula.add(-reached[v][1], reached[parent][0])
    return reached


def no_edge_is_bidirected(true, self, u, v):
    literals = true(self, u, v)
    self.formula.add(-literals[0], -self.heads[v, u][0])
    return literals


def order_needs_no_collider(true, self, q, a, b, c):
    true(self, q, a, b, c)
    order = self._order((min(a, c), b, max(a, c)))
    for i, has_order in enumerate(order):
        edges = ((q, a), (a, b), (a, c), (b, c))
        self.formula.add(*(-self._present[min(e), max(e)][i] for e in edges), has_order)


def rule_1_ignores_the_shield(true, pattern):
    needs = true(pattern)
    if pattern.kind == "meek1":
        _, v, w = pattern.vertices
        del needs[v, w], needs[w, v]
    return needs


def additions_come_first(true, self, u, v):
    [literal] = true(self, u, v)
    return [-literal if abs(literal) == TRUE else literal]


def a_sink_has_no_two_neighbours(true, self, graph, v, alive):
    others = [
        self.formula.both(x, self.adjacent(graph, u, v)) for u, x in enumerate(alive) if u != v
    ]
    return self.formula.both(true(self, graph, v, alive), -self.formula.at_least(others, 2)[2])


def ranks_rise_by_two(true, self, lower, upper):
    return self.formula.both(true(self, lower, upper), self.rises(lower, upper)[2])


def lines_point_one_way(true, lower, upper):
    formula, arcs = true(lower, upper)
    for line in lower.lines:
        formula.add(arcs[line])
    return formula, arcs


def marks_face_across_shared_lines(true, here, there, mark):
    return true(here, MarkGraph(there.n, frozenset()), mark)


def arcs_out_of_a_bucket_join_it(true, a, b):
    least = true(a, b)
    turned = {(v, u) for u, v in least.arcs if least.siblings[u]}
    return MarkGraph(least.n, least.marks | turned)


def a_star_costs_all_its_legs(true, self):
    row = true(self)
    row.need += 1
    return row


FAULTS = [
    (schedules, Schedule, "keep_collider", shielded_triples_keep_their_status),
    (schedules, Schedule, "before", no_edge_turns_between_layers),
    (schedules, Schedule, "__init__", the_turn_comes_after_one_layer),
    (tiered_schedules, Schedule, "before", a_tier_has_one_order),
    (tops, top_order.TopOrder, "_open_walks", colliders_are_always_open),
    (pag_schedules, MagSchedule, "before", no_edge_is_bidirected),
    (pag_schedules, MagSchedule, "_pass_order_on", order_needs_no_collider),
    (timelines, timeline, "needs", rule_1_ignores_the_shield),
    (down_up_timelines, timeline, "needs", rule_1_ignores_the_shield),
    (down_up_timelines, descents._Phases, "before", additions_come_first),
    (polytree_bottoms, forests, "facing", marks_face_across_shared_lines),
    (polytree_tops, forests, "least_above", arcs_out_of_a_bucket_join_it),
    (escapes, nonexistence, "escape", lines_point_one_way),
    (gaps, Logic, "can_be_sink", a_sink_has_no_two_neighbours),
    (gaps, Logic, "strictly_below", ranks_rise_by_two),
    (seeds_and_stars, Star, "on_legs", a_star_costs_all_its_legs),
]


@pytest.mark.parametrize(("family", "owner", "name", "fault"), FAULTS, ids=name_of)
def test_a_planted_fault_is_found(family, owner, name, fault, monkeypatch):
    true = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: fault(true, *arguments))
    assert not all(held for seed in QUICK[family] for held in family(seed))
