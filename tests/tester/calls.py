"""Each public call with its checks. To add one, write a function of a `Case` under `@call`."""

import json
import math
import warnings
from contextlib import suppress
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

from pysat.formula import CNF
from pysat.solvers import Solver

import posetdist
from posetdist import InvalidGraphError, LimitError, UsageError
from tester import checks
from tester.cases import ENGINES, must_be_read
from tester.checks import agree, bounds_of, distance_bounds, expect, in_time, presentable, verifies
from tester.registry import CALLS, call

_FORMATS = (
    "native", "matrix", "pcalg", "causal-learn", "gadjid", "pcalg-pag",
    "tetrad", "dot", "dagitty", "graphml",
)  # fmt: skip
_MOST_PAGS_REPLAYED = 40  # completing one large PAG can take a twentieth of a second
_MIRRORED = {"below": "above", "above": "below"}


def check(case):
    """Raises if the case shows a fault. Returns whether the call was answered, and not refused."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", posetdist.InputWarning)
        try:
            CALLS[case.call].run(case)
        except LimitError:
            return False
        except InvalidGraphError:
            if None not in checks.members(case):
                raise
            return False
    return True


@call(40, tiered=True)
def distance(case):
    a, b = checks.members(case)
    options = case.options("measure", "engine", "time_limit", "memory_limit", "at_most")
    options |= case.options("proof", "repair", "jobs")
    try:
        result = in_time(case.time_limit, posetdist.distance, *case.graphs(), **options)
    except UsageError as error:
        expect(checks.may_lack_path(case, case.measure), "the options are accepted", error)
        found = math.inf, math.inf
    else:
        expect(case.repair or None not in (a, b), "an invalid graph is refused")
        found = lower, upper = bounds_of(vars(result))
        if case.at_most is not None:
            holds = True if upper <= case.at_most else False if lower > case.at_most else None
            expect(result.holds is holds, "the answer follows from the bounds", result.holds, found)
        is_open = lower < upper and result.holds is None
        expect(is_open == (result.stopped is not None), "an open question says what stopped it")
        verifies(result.certificate)
        if case.graph_class != "pag" or (result.upper or 0) <= _MOST_PAGS_REPLAYED:
            if path := presentable(result).path:  # which shows what a repair made of the graphs
                a, b = path[0] if a is None else a, path[-1] if b is None else b
            checks.replays(result, a, b, case.seed, case.tiers)
    if a is None or b is None:
        return
    other = Random(case.seed).choice([engine for engine in ENGINES if engine != case.engine])
    agree("the engines agree", found, distance_bounds(a, b, case, engine=other))
    agree("the distance is symmetric", found, distance_bounds(b, a, case, engine="auto"))
    if (true := checks.true_distance(a, b, case.graph_class, case.measure, case.tiers)) is not None:
        agree("brute force agrees", found, (true, true))


@call(25, tiered=True)
def score(case):
    a, b = checks.members(case)
    truth, estimate = case.graphs()
    options = case.options("time_limit", "repair")
    with TemporaryDirectory() as folder:
        options |= {"proof_dir": folder} if case.proof else {}
        scores = in_time(case.time_limit, posetdist.score, truth, [estimate], jobs=1, **options)
        for path in sorted(Path(folder).rglob("*.json")):  # the distance and the discoveries
            verifies(json.loads(path.read_text()))
    [row] = presentable(scores).rows
    if a is None or b is None:
        expect(case.repair or "error" in row, "an invalid graph gets no score", row)
        return
    expect("error" not in row, "valid graphs are scored", row)
    found = bounds_of(row)
    agree("score agrees with distance", found, distance_bounds(a, b, case, measure=scores.measure))
    if case.graph_class != "admg":  # where a pair can hold two edges
        expect(row["shd1"] == checks.shd1(a, b), "SHD1 counts the pairs that differ", row)
    if row["true_discoveries"] is not None:
        errors = row["false_discoveries"], row["missed"]
        expect(min(errors) >= 0 and sum(errors) >= found[0], "errors cover the distance", row)


@call(3, tiered=True)
def study(case):
    truth, estimate = case.graphs()
    runs = [{"k": 1, "truth": truth, "estimate": graph} for graph in (estimate, truth)]
    options = {"repair": False} | case.options("time_limit", "repair")
    seconds = case.time_limit and 2 * case.time_limit  # the limit is for each run
    found = in_time(seconds, posetdist.study, runs, by="k", jobs=1, **options)
    [group], distances = presentable(found).summary, [row.get("distance") for row in found.rows]
    expect(group["failed"] == distances.count(None), "failed runs are counted", group)
    mean = None if None in distances else sum(distances) / 2
    expect(group["distance_mean"] == mean, "a mean is of all the runs, or of none", group)
    a, b = checks.members(case)
    if a is None or b is None:
        expect(case.repair or "error" in found.rows[0], "an invalid graph fails", found.rows)
        return
    expect("error" not in found.rows[0], "valid graphs are scored", found.rows)
    alone = distance_bounds(a, b, case, measure=found.measure)
    agree("study agrees with distance", bounds_of(found.rows[0]), alone)


@call(2, tiered=True)
def consensus(case):
    first, second = case.graphs()
    options = {"repair": False, "time_limit": case.time_limit or 1} | case.options("repair")
    weights = [1, 1.5, 1]
    given = [first, second, first]
    found = in_time(
        options["time_limit"], posetdist.consensus, given, weights=weights, jobs=1, **options
    )
    for graph in (presentable(found).graph, found.core):
        valid = posetdist.validate(graph, **case.options()).valid
        expect(valid, "the graph and the core are valid", graph)
    a, b = checks.members(case)
    if a is None or b is None:
        expect(case.repair, "an invalid member is not left out", found)
        return
    # By the triangle inequality, a member with over half of the weight is the only median.
    apart = distance_bounds(a, b, case, measure=found.measure)
    expect(found.lower <= 1.5 * apart[1], "the bound is at most the least sum", found.lower)
    expect(not found.optimal or found.graph == a, "the median is the heavier member", found.graph)
    if found.total is not None:
        total = sum(w * d for w, d in zip(weights, found.distances, strict=True))
        expect(found.total == total >= 1.5 * apart[0], "the total is the sum", found.total)


@call(0.5, spoiled=0.3, tiered=True)
def batch(case):
    a, b = case.graphs()
    options = case.options("measure", "engine", "time_limit", "memory_limit", "at_most")
    seconds = case.time_limit and 2 * case.time_limit  # the limit is for each pair
    rows = in_time(seconds, posetdist.batch, [(a, b), (b, a)], jobs=1, **options).rows
    expect(len(rows) == 2, "each pair has a row", rows)
    if None in checks.members(case):
        expect(all("error" in row for row in rows), "an invalid graph gets no distance", rows)
        return
    alone = distance_bounds(a, b, case)
    for row in rows:
        if "error" not in row:
            agree("batch agrees with distance", bounds_of(row), alone)
        else:
            expect(alone[1] == math.inf, "valid graphs get a distance", row)


def _engines(case, most):
    """For calls that take no time limit, in which "sat" can take minutes on more vertices."""
    return [engine for engine in ENGINES if engine != "sat" or case.n <= most]


@call(6, most={"mpdag": 10, "pag": 8}, tiered=True)
def compare(case):
    a, b = case.graphs()
    engines = _engines(case, most=7)
    engine = case.engine if case.engine in engines else "auto"
    result = presentable(posetdist.compare(a, b, engine=engine, **case.options("proof")))
    verifies(result.certificate)
    for engine in engines:
        back = posetdist.compare(b, a, engine=engine, **case.options())
        mirrored = _MIRRORED.get(back.relation, back.relation), back.cover
        expect((result.relation, result.cover) == mirrored, "the engines agree", engine, back)
    a, b = checks.members(case)
    expect((result.relation == "equal") == (a == b), "only equal graphs are equal")
    if covers := checks.true_covers(a, case.graph_class, case.tiers):
        expect(result.cover == (b in set.union(*covers)), "brute force agrees", result)


@call(3, most={"*": 8, "mpdag": 5, "polytree-mpdag": 6, "pag": 5}, tiered=True)
def neighbors(case):
    graph, rng = case.graphs()[0], Random(case.seed)
    options = {"engine": rng.choice(_engines(case, most=4)), "radius": rng.choice((None, 0, 1))}
    result = presentable(posetdist.neighbors(graph, max_graphs=2000, **case.options(), **options))
    found = set(result.below), set(result.above)
    expect(sum(map(len, found)) == len(result.below + result.above), "no graph is listed twice")
    for relation, graphs in (("below", result.below), ("above", result.above)):
        for near in rng.sample(graphs, min(len(graphs), 2)):
            step = posetdist.compare(near, graph, **case.options())
            expect(step.cover and step.relation == relation, "neighbours are covers", near)
    covers = checks.true_covers(checks.members(case)[0], case.graph_class, case.tiers)
    expect(covers in (None, found), "brute force agrees", found, covers)


@call(4, spoiled=0.5, most={"pag": 14}, tiered=True)
def validate(case):
    graph = case.graphs()[0]
    result = presentable(posetdist.validate(graph, **case.options("proof")))
    verifies(result.certificate)
    is_member = checks.member(graph, case.graph_class, case.tiers) == graph
    expect(result.valid == is_member, "the valid graphs are their own completions", result)
    if poset := checks.whole_poset(case.graph_class, case.n, case.tiers):
        listed = poset.model if case.graph_class == "pag" else poset.index
        expect(result.valid == (graph in listed), "brute force agrees", result)


@call(3, spoiled=0.3, tiered=True)
def complete(case):
    graph = posetdist.complete(case.graphs()[0], **case.options())
    expect(checks.members(case)[0] in (None, graph), "distance reads the graph alike", graph)
    expect(sorted(graph.vertices) == sorted(case.names), "the vertices stay", graph)
    expect(posetdist.validate(graph, **case.options()), "a completion is valid", graph)
    expect(posetdist.complete(graph, **case.options()) == graph, "a completion is complete", graph)


@call(4, spoiled=0.9, tiered=True)
def repair(case):
    graph = case.graphs()[0]
    result = in_time(case.time_limit, posetdist.repair, graph, **case.options("time_limit"))
    presentable(result)
    expect(posetdist.validate(result.graph, **case.options()), "a repair is valid", result.graph)
    cost = result.changes if result.contradictions is None else result.contradictions
    expect(result.lower <= cost, "the bounds are in order", result)
    expect(not result.optimal or result.lower == cost, "an optimum meets its bound", result)
    if case.graph_class in ("admg", "pag"):  # which count their changes in other ways
        return
    expect(result.changes == checks.shd1(graph, result.graph), "the changes are counted", result)
    poset = checks.whole_poset(case.graph_class, case.n, case.tiers)
    if poset and result.contradictions is None:
        least = min(checks.shd1(graph, valid) for valid in poset.graphs)
        agree("brute force agrees", (result.lower, cost), (least, least))


@call(4, spoiled=0.3)
def convert(case):
    rng = Random(case.seed)
    graph = rng.choice((case.graphs()[0], checks.members(case)[0]))
    to = rng.choice(_FORMATS)
    if graph is not None:
        try:
            text = presentable(posetdist.convert(graph, to)).text
        except UsageError as error:
            expect(to != "native" and not must_be_read(graph, "dag"), "it is written", to, error)
            return
        back = posetdist.read(text, to)
        expect(back == graph, "a written graph is read back", to, graph, back)


@call(1, most={"*": 8}, tiered=True)
def draw(case):
    graphs = case.graphs()[: Random(case.seed).choice((1, 2, 2))]
    as_path = len(graphs) == 2 and case.proof and case.n <= 5
    options = case.options("repair", *["time_limit"] * (len(graphs) == 2))
    picture = posetdist.draw(*graphs, path=as_path, **options)
    texts = {text.strip() for text in ElementTree.fromstring(picture._repr_svg_()).itertext()}
    expect(texts >= set(case.names), "every vertex is drawn", texts)


@call(2, classes=("dag", "admg"), most={"*": 7})
def adjust(case):
    if case.n < 2:
        return
    graph, rng = case.graphs()[0], Random(case.seed)
    treatment, outcome, *others = rng.sample(case.names, case.n)
    given = [v for v in others if rng.random() < 0.4]
    seconds = case.time_limit and 2 * case.time_limit  # a set has two searches
    options = {"sets": [given], "time_limit": case.time_limit}
    with suppress(UsageError, InvalidGraphError):  # the effect or the set contradicts the graph
        result = in_time(seconds, posetdist.adjust, graph, treatment, outcome, **options)
        [entry] = presentable(result).sets
        expect(entry.valid == (entry.breaks_at != 0), "only an invalid set breaks at 0", entry)
        if entry.breaking_edges:
            broken = "\n".join([str(graph), *entry.breaking_edges])
            [after] = posetdist.adjust(broken, treatment, outcome, sets=[given], time_limit=0).sets
            expect(not after.valid, "the breaking edges break the set", entry)


@call(2, most={"*": 6, "mpdag": 5, "pag": 4})
def encode(case):
    a, b = checks.members(case)
    if a is None or b is None:
        return
    result = posetdist.encode("order", a, b, **case.options())
    with Solver(bootstrap_with=CNF(from_string=result.dimacs).clauses) as solver:
        satisfiable = solver.solve()
    is_below = posetdist.compare(a, b, **case.options()).relation in ("below", "equal")
    if result.exact or is_below:
        expect(satisfiable == is_below, "the formula agrees with compare", satisfiable)


@call(3, most={"*": 7, "mpdag": 5, "pag": 5}, tiered=True)
def verify(case):
    """A certificate that claims more than the truth is never verified."""
    if checks.may_lack_path(case, case.measure):
        return
    options = case.options("measure", "engine", "time_limit")
    result = posetdist.distance(*case.graphs(), proof=True, **options)
    if result.certificate is None or not result.distance:
        return
    verifies(result.certificate)
    false = result.distance + Random(case.seed).choice((-2, -1, 1, 2))
    result.certificate["claim"] |= {"lower": false, "upper": false}
    with suppress(posetdist.ReadError):
        verdict = presentable(posetdist.verify(result.certificate, time_limit=1))
        expect(not verdict.verified, "a false claim is not verified", false, result.distance)
