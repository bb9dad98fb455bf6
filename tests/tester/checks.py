"""What the calls check. Each check holds wherever a time limit happens to stop a search."""

import json
import math
import os
import pickle
import time
from contextlib import suppress
from itertools import pairwise
from random import Random
from string import ascii_letters
from xml.etree import ElementTree

import networkx
import oracle
import pag_oracle

import posetdist
from tester.cases import class_options, must_be_read

SLACK = 5  # seconds past a limit, in which a first call also loads its libraries
_STEPS_COMPARED = 4
_SECONDS_TO_VERIFY = 1


class CheckError(Exception):
    """`claim` names the check that failed, and is the same for every case that fails it."""

    def __init__(self, claim, *found):
        super().__init__(f"expected that {claim}" + "".join(f"\n  {x!r:.400}" for x in found))
        self.claim = claim


def expect(condition, claim, *found):
    if not condition:
        raise CheckError(claim, *found)


def _processor_time():
    """With that of the processes that have ended, such as a batch's workers."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def in_time(seconds, function, *arguments, **options):
    """The result of a call that promises to end after so many seconds.

    Waiting for a core inflates only the clock's time, and threads only the processor's, so a call
    is late only if it is late by both.
    """
    start, used = time.monotonic(), _processor_time()
    result = function(*arguments, **options)
    spent = min(time.monotonic() - start, _processor_time() - used)
    expect(seconds is None or spent <= seconds + SLACK, "the time limit holds", seconds, spent)
    return result


def presentable(result):
    """Every result has words and JSON, and survives pickling."""
    expect(str(result), "the result has words")
    if page := getattr(result, "_repr_html_", lambda: None)():
        for table in ElementTree.fromstring(page).iter("table"):
            expect(len({len(line) for line in table.iter("tr")}) == 1, "a table is a grid", page)
    document = json.dumps(result.to_json(), allow_nan=False)
    copy = pickle.loads(pickle.dumps(result))
    expect(json.dumps(copy.to_json()) == document, "a pickled result is the same")
    return result


def member(graph, graph_class, tiers=()):
    """The graph as the class reads it, or None if it has no reading."""
    try:
        path = posetdist.distance(graph, graph, **class_options(graph_class, tiers)).path
    except posetdist.InvalidGraphError as error:
        arcs = ([ascii_letters.index(v) for v in arc] for arc in graph.directed)
        sound = must_be_read(graph, graph_class) and (not tiers or oracle.obeys(arcs, tiers))
        expect(not sound, "a valid graph is read", graph, error)
        return None
    expect(len(path) == 1, "a graph is 0 from itself", graph)
    return path[0]


def members(case):
    return [member(graph, case.graph_class, case.tiers) for graph in case.graphs()]


def verifies(certificate):
    """Verified, and never undecided. A first try shows that the time limit is kept."""
    if certificate is not None:
        seconds = _SECONDS_TO_VERIFY
        started = time.monotonic()
        verdict = in_time(seconds, posetdist.verify, json.dumps(certificate), time_limit=seconds)
        if verdict.verified is None and time.monotonic() >= started + seconds:
            verdict = posetdist.verify(json.dumps(certificate))
        expect(verdict.verified, "the certificate verifies", verdict.reason)


def bounds_of(answer):
    """Of a result's JSON, or of a row."""
    lower, upper = answer["lower"], math.inf if answer["upper"] is None else answer["upper"]
    expect(0 <= lower <= upper, "the bounds are in order", lower, upper)
    exact = lower if lower == upper else None
    expect(answer["distance"] == exact, "only equal bounds are a distance", answer["distance"])
    return lower, upper


def agree(claim, *bounds):
    expect(max(lower for lower, _ in bounds) <= min(upper for _, upper in bounds), claim, bounds)


def edges_of(graph):
    """For each pair that is joined, its edges."""
    kinds = {
        "->": graph.directed,
        "--": graph.undirected,
        "<->": graph.bidirected,
        "o->": graph.partially_directed,
        "o-o": graph.nondirected,
    }
    joined = {}
    for mark, edges in kinds.items():
        for edge in edges:
            joined.setdefault(frozenset(edge), set()).add((mark, edge))
    return joined


def shd1(a, b):
    first, second = edges_of(a), edges_of(b)
    return sum(first.get(pair) != second.get(pair) for pair in first.keys() | second.keys())


def replays(result, a, b, seed, tiers=()):
    """A path leads from a to b by covers, of which a sample is checked, and turns as it may."""
    path, options = result.path, class_options(result.graph_class, tiers)
    if result.upper is None:
        expect(not path, "there is no path without an upper bound")
        return
    expect(len(path) - 1 == len(result.steps) == result.upper, "the path is as long as the bound")
    expect((path[0], path[-1]) == (a, b), "the path joins the graphs", path[0], path[-1])
    spent = sum(region.distance for region in result.regions)
    expect(spent == result.upper, "the regions add up", spent, result.upper)
    steps, moves = list(pairwise(path)), []
    for i in sorted(Random(seed).sample(range(len(steps)), min(len(steps), _STEPS_COMPARED))):
        expect(posetdist.validate(path[i], **options), "the path stays in the class")
        step = posetdist.compare(*steps[i], **options)
        expect(step.cover, "each step is a cover", *steps[i])
        moves.append("down" if step.relation == "above" else "up")
    if result.measure in ("down-up", "up-down"):
        turned_once = sorted(moves, key=result.measure.split("-").index)
        expect(moves == turned_once, "the path turns once", moves)


def whole_poset(graph_class, n, tiers=()):
    """By brute force, or None where that takes long."""
    if n > (3 if graph_class in ("admg", "pag") else 4):
        return None
    return pag_oracle.poset(n) if graph_class == "pag" else oracle.poset(graph_class, n, tiers)


def true_hasse(graph_class, n):
    """With an arc from each graph to those that cover it."""
    poset = whole_poset(graph_class, n)
    if graph_class == "pag":
        return poset.hasse
    above = ([poset.graphs[j] for j in covers] for covers in poset.above)
    return networkx.DiGraph(dict(zip(poset.graphs, above, strict=True)))


def true_distance(a, b, graph_class, measure, tiers=()):
    """By brute force. Infinite if there is no path, and None if unknown."""
    poset = whole_poset(graph_class, len(a.vertices), tiers)
    if poset and graph_class != "pag":
        found = poset.distance(a, b, measure or "model")
        return math.inf if found is None else found
    if poset and measure == "model":
        return networkx.shortest_path_length(poset.hasse.to_undirected(as_view=True), a, b)
    return None


def true_covers(graph, graph_class, tiers=()):
    """The sets of graphs just below and just above by brute force, or None if unknown."""
    poset = whole_poset(graph_class, len(graph.vertices), tiers)
    if not poset:
        return None
    if graph_class == "pag":
        return set(poset.hasse.predecessors(graph)), set(poset.hasse.successors(graph))
    i = poset.index[graph]
    return tuple({poset.graphs[j] for j in near[i]} for near in (poset.below, poset.above))


def distance_bounds(a, b, case, **changed):
    """The bounds of a second opinion, which says nothing if it meets a limit."""
    options = case.options("measure", "engine", "time_limit") | changed
    with suppress(posetdist.LimitError):
        try:
            result = in_time(options["time_limit"], posetdist.distance, a, b, **options)
        except posetdist.UsageError as error:
            expect(may_lack_path(case, options["measure"]), "the options are accepted", error)
            return math.inf, math.inf
        return bounds_of(vars(result))
    return 0, math.inf


def may_lack_path(case, measure):
    """Only where the class has no greatest graph can two graphs lack a common upper bound."""
    return measure == "up-down" and case.graph_class.startswith(("dag", "admg", "polytree"))
