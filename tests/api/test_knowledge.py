"""Background knowledge, Meek closure and repair under mpdag, against the definitions."""

import json
import warnings
from itertools import combinations, pairwise, permutations, product
from random import Random

import numpy
import oracle
import pandas
import pytest
from click.testing import CliRunner
from helpers import ROOT, served

import posetdist
from posetdist import Graph, InputWarning
from posetdist.errors import InvalidGraphError, ReadError, UsageError

NAMES = "abcdef"
TIERS = {"tiers": [["a"], ["b", "c"]]}
TETRAD = "/knowledge\naddtemporal\n\n1 a\n2  b c\n\nforbiddirect\n\nrequiredirect\n"


def cut(graph, knowledge, graph_class="mpdag"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return posetdist.complete(graph, graph_class=graph_class, knowledge=knowledge)


def random_dag(rng, names=NAMES):
    order, density = rng.sample(names, len(names)), rng.uniform(0.3, 0.9)
    return order, frozenset(arc for arc in combinations(order, 2) if rng.random() < density)


def colliders(arcs):
    return {
        (u, v, w)
        for (u, v), (w, x) in permutations(arcs, 2)
        if v == x and (u, w) not in arcs and (w, u) not in arcs
    }


def equivalent(dag, names=NAMES):
    turned = {
        frozenset((u, v) if order.index(u) < order.index(v) else (v, u) for u, v in dag)
        for order in permutations(names)
    }
    wanted = colliders(dag)
    return [other for other in turned if colliders(other) == wanted]


def union(dags, names=NAMES):
    arcs = set().union(*dags)
    lines = {(u, v) for u, v in arcs if (v, u) in arcs}
    return Graph(list(names), arcs - lines, lines)


def random_knowledge(rng, order, dag):
    order = order if rng.random() < 0.7 else rng.sample(order, 6)
    ends = [0, *sorted(rng.choices(range(7), k=2)), 6]
    return {
        "tiers": [[v for v in order[i:j] if rng.random() < 0.6] for i, j in pairwise(ends)],
        "forbidden_within": [rng.randrange(3)] * (rng.random() < 0.2),
        "only_next": [0] * (rng.random() < 0.2),
        "required": [a[:: rng.choice((1, 1, -1))] for a in sorted(dag) if rng.random() < 0.1],
        "forbidden": [arc for arc in permutations(NAMES, 2) if rng.random() < 0.04],
    }


def obeys(dag, known):
    tier = {v: i for i, names in enumerate(known["tiers"]) for v in names}
    steps = [(tier[u], tier[v]) for u, v in dag if u in tier and v in tier]
    return (
        dag >= set(known["required"])
        and dag.isdisjoint(known["forbidden"])
        and all(i < j or (i == j and i not in known["forbidden_within"]) for i, j in steps)
        and not any(i in known["only_next"] and j > i + 1 for i, j in steps)
    )


@pytest.mark.parametrize("count", [10, pytest.param(600, marks=pytest.mark.slow)])
def test_knowledge_and_closure_equal_brute_force(count):
    outcomes = set()
    for rng in map(Random, range(count)):
        order, dag = random_dag(rng)
        members = equivalent(dag)
        for _ in range(5):
            known = random_knowledge(rng, order, dag)
            kept = [member for member in members if obeys(member, known)]
            outcomes.add(min(len(kept), 2))
            if kept:
                assert cut(Graph(list(NAMES), dag), known) == union(kept)
            else:
                with pytest.raises((InvalidGraphError, UsageError), match="obeys|contradicts"):
                    cut(Graph(list(NAMES), dag), known)
            told = {a for a in sorted(dag) if rng.random() < 0.25} | {c[:2] for c in colliders(dag)}
            pdag = Graph(list(NAMES), told, dag - told)
            assert cut(pdag, None) == union(member for member in members if member >= told)
    assert outcomes == {0, 1, 2}


@pytest.mark.parametrize("count", [4, pytest.param(200, marks=pytest.mark.slow)])
def test_tiers_agree_with_pc_on_an_oracle(count):
    import networkx
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.search.ConstraintBased.PC import pc
    from causallearn.utils.PCUtils.BackgroundKnowledge import BackgroundKnowledge

    for rng in map(Random, range(count)):
        order, dag = random_dag(rng)
        truth, known = networkx.empty_graph(6, networkx.DiGraph), BackgroundKnowledge()
        truth.add_edges_from((NAMES.index(u), NAMES.index(v)) for u, v in dag)
        for name, tier in zip(order, sorted(rng.choices(range(3), k=6)), strict=True):
            known.add_node_to_tier(GraphNode(name), tier)
        options = {"true_dag": truth, "background_knowledge": known, "node_names": list(NAMES)}
        learned = pc(numpy.eye(8, 6), 0.5, "d_separation", show_progress=False, **options)
        assert cut(Graph(list(NAMES), dag), known) == posetdist.read(learned)


def test_patterns_mean_what_they_do_in_causal_learn():
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.PCUtils.BackgroundKnowledge import BackgroundKnowledge

    known = BackgroundKnowledge().add_forbidden_by_pattern("y", r"x\d")  # how a name begins
    known.add_required_by_node(GraphNode("p"), GraphNode("q"))
    assert cut("y1--x12; y2--ax1; p--q", known) == Graph.parse("x12->y1; y2--ax1; p->q")


@pytest.mark.parametrize(
    "knowledge",
    [
        TIERS,
        TETRAD,
        json.dumps(TIERS),
        TETRAD.replace("\n", "\r\n").replace("1 a", "// first\n1* a"),
        '/knowledge comma\naddtemporal\n0 a\n1 b, "c"\n',
        "/knowledge\nforbiddengroup\nb c\na\n",
        "REQUIREDIRECT\na\tb\n",
        "/knowledge\nforbiddirect\n* a\n",
        {"tiers": {"7": "b", "2": ["a"]}},
        {"required": ["a -> b"]},
        {"forbidden": numpy.array([["b", "a"]])},
        {"blacklist": pandas.DataFrame({"to": ["a", "a"], "from": ["b", "a"]})},
        {"whitelist": {"from": "a", "to": "b"}},
        {"whitelist": [{"from": "a", "to": "b"}, ("b", "c"), ("c", "b")]},
    ],
)
def test_every_form(knowledge):
    for graph_class in ("mpdag", "polytree-mpdag"):
        assert cut("a--b--c", knowledge, graph_class) == Graph.parse("a->b->c")


@pytest.mark.parametrize(
    ("graph", "knowledge", "error", "words"),
    [
        ("a->b<-c", {"tiers": [["b"], ["a"]]}, InvalidGraphError, "has a -> b, but b .tier 0"),
        ("a--b--c", {"required": [("a", "c")]}, InvalidGraphError, "a -> c is required, but"),
        ("a--b--c", {"whitelist": ["a->c", "c->a"]}, InvalidGraphError, "a -- c is required"),
        ("a--b", "addtemporal\n1* a b", InvalidGraphError, "inside tier 1"),
        (
            "a--b--c--d; x--y",
            {"required": ["a->b", "x->y"], "forbidden": ["c->d"]},
            InvalidGraphError,
            r"takes a -> b \([^)]*\) and d -> c \(as c -> d is forbidden\), and",
        ),
        ("a--b--c--d--a", {}, InvalidGraphError, "no consistent extension"),
        ("a--b", {"tiers": [["a"], ["a", "b"]]}, UsageError, "a is in tiers 0 and 1"),
        ("a--b", {"tiers": [["a"], ["*"]]}, UsageError, "a is in tiers 0 and 1"),
        ("a--b", {"required": ["a->b"], "forbidden": ["a->b"]}, UsageError, "contradicts"),
        ("a--b", {"required": ["a->b->c->a"]}, UsageError, "requires the cycle"),
        ("a--b", {"required": [("a", "a")]}, UsageError, "loop"),
        ("a--b", TIERS, UsageError, "names c, which no graph has"),
        ("a--b", {"forbidden": [("z*", "a")]}, UsageError, "which no graph has"),
        ("a--b", {"tier": []}, ReadError, "no kind of knowledge"),
        ("a--b", {"tiers": ["a", "b"]}, ReadError, "a list for each tier"),
        ("a--b", {"required": ("a", "b")}, ReadError, "no arc"),
        ("a--b", {"required": ["a->b--c"]}, ReadError, "no arc"),
        ("a--b", {"forbidden_patterns": [("(", "a")]}, ReadError, "no pattern"),
        ("a--b", "/knowledge\ntierstructure x\n0 a", ReadError, "line 2: tierstructure"),
        ("a--b", "addtemporal\n1 a\nforbidden\na b", ReadError, "line 3"),
        ("a--b", "forbiddengroup\na\nrequiredirect\na b", ReadError, "line of heads"),
        ("a--b", "absent.txt", ReadError, "no such file"),
    ],
)
def test_refusals(graph, knowledge, error, words):
    with pytest.raises(error, match=words):
        cut(graph, knowledge)


def test_what_the_knowledge_overrules_is_a_warning():
    for graph, words in (("b->a; b->c", "reversing b -> a"), ("a--b->c", "do not keep: b -> c")):
        with pytest.warns(InputWarning, match=words):
            known = {} if "--" in graph else TIERS
            posetdist.complete(graph, graph_class="mpdag", knowledge=known)


def test_every_function_takes_it():
    chain, options = Graph.parse("a->b->c"), {"graph_class": "mpdag", "knowledge": TIERS}
    assert posetdist.distance("a--b--c", chain, **options).distance == 0
    assert posetdist.convert("a--b--c", **options).graph == chain
    assert posetdist.repair("a--b--c", **options).graph == chain
    assert posetdist.score(chain, ["a--b--c"], **options).rows[0]["shd1"] == 0
    for function, more in (
        (posetdist.compare, [chain]),
        (posetdist.neighbors, []),
        (posetdist.draw, []),
    ):
        assert "orients 2 of the 2" in function("a--b--c", *more, **options).notes[0]
    mended = posetdist.distance("a->b->c->a", "a--b--c--a", repair=True, **options)
    assert mended.distance == 0
    with pytest.raises(UsageError, match='graph_class="mpdag"'):
        posetdist.distance(chain, chain, knowledge={"required": [["a", "b"]]})


def test_the_command_line_gives_each_graph_its_own(tmp_path):
    from posetdist.cli.main import cli

    file = tmp_path / "known.txt"
    file.write_text(TETRAD, encoding="utf-16")
    given = ["a--b--c", "a->b->c", "-c", "mpdag", "--json"]
    for flag, same in (("--knowledge-a", True), ("--knowledge-b", False), ("--knowledge", True)):
        done = CliRunner().invoke(cli, ["distance", *given, flag, str(file)])
        assert (json.loads(done.stdout)["distance"] == 0) == same


def test_the_service_reads_no_file_and_runs_no_pattern(tmp_path):
    def ask(knowledge):
        body = {"a": "a--b--c", "b": "a->b->c", "class": "mpdag", "knowledge_a": knowledge}
        return served("compare", **body)

    (tmp_path / "known.txt").write_text(TETRAD)
    assert ask(TETRAD) == ask(TIERS)
    assert "orients 2 of the 2" in ask(TIERS)[1]
    assert "begins no section" in ask(str(tmp_path / "known.txt"))[1]
    assert "regular expressions" in ask({"forbidden_patterns": [["b", "a"]]})[1]


def test_a_batch_resumes_by_the_content_of_the_knowledge(tmp_path):
    file, rows = tmp_path / "known.txt", tmp_path / "rows.jsonl"
    pairs = [{"id": 1, "a": "a--b--c", "b": "a--b; c"}]
    pairs.append(pairs[0] | {"id": 2, "knowledge": {"forbidden": [["a", "b"], ["b", "a"]]}})
    for text, reused in (
        (TETRAD, 0),
        (json.dumps({"tiers": {1: ["a"], 2: ["c", "b"]}}), 2),
        ("{}", 0),
    ):
        file.write_text(text)
        result = posetdist.batch(pairs, rows, graph_class="mpdag", knowledge=file, jobs=1)
        assert (result.reused, result.errors) == (reused, 1)
    with pytest.raises(UsageError, match="names c, which no graph has"):
        posetdist.batch(["a--b", "a->b"], all_pairs=True, graph_class="mpdag", knowledge=TIERS)


def test_released_rows_that_closure_changes_are_computed_afresh(tmp_path):
    pairs = [
        {"id": "open", "a": "a->b--c", "b": "a->b->c", "class": "mpdag"},
        {"id": "other", "a": "a->b--c", "b": "a->b->c"},
    ]
    for repair in (False, True):
        rows = tmp_path / f"{repair}.jsonl"
        stored = ROOT / f"tests/release/0.1.0/closure/rows{'-repaired' * repair}.jsonl"
        rows.write_text(stored.read_text())
        assert posetdist.batch(pairs, rows, repair=repair, jobs=1).reused == 1
        assert [json.loads(row)["distance"] for row in rows.read_text().splitlines()] == [0, 0]


def test_notes_on_orientations():
    assert "Meek's rules" in posetdist.distance("a->b--c", "a->b->c", graph_class="mpdag").notes[0]
    assert not posetdist.validate("a->b--c", graph_class="mpdag").valid
    for graph, deliberate in (("a--b->c", True), ("a->b--c", False), ("a->b->c", False)):
        [note] = posetdist.distance(graph, "a--b--c").notes
        assert ('graph_class="mpdag" would keep' in note) == deliberate
    assert posetdist.repair("a->b--c", graph_class="mpdag").graph == Graph.parse("a->b->c")


@pytest.mark.parametrize("graph_class", ["mpdag", "polytree-mpdag"])
@pytest.mark.parametrize("step", [131, pytest.param(1, marks=pytest.mark.slow)])
def test_repair_changes_the_skeleton_as_little_as_any_nearest_graph(graph_class, step):
    pairs = list(combinations(range(4), 2))

    def states(arcs):
        return [((u, v) in arcs) + 2 * ((v, u) in arcs) for u, v in pairs]

    def cost(a, b):
        both = list(zip(a, b, strict=True))
        changed = [(x, y) for x, y in both if x != y]
        old, new = (
            {p[:: 3 - 2 * x] for p, x in zip(pairs, g, strict=True) if x in (1, 2)} for g in (a, b)
        )
        fresh = sum(
            u < w and not b[pairs.index((u, w))] and not {(u, v), (w, v)} <= old
            for u, v, w in colliders(new)
        )
        return len(changed), sum(0 in p for p in changed), len(old - new), fresh

    valid = [states(set().union(*dags)) for dags in oracle.models(graph_class, 4).values()]
    for given in list(product(range(4), repeat=6))[::step]:
        arcs = [
            p[::way]
            for p, x in zip(pairs, given, strict=True)
            for way, bit in ((1, 1), (-1, 2))
            if x & bit
        ]
        found = posetdist.repair(union([arcs], range(4)), graph_class=graph_class).graph
        marks = [*found.directed, *found.undirected, *(line[::-1] for line in found.undirected)]
        result = states({(int(u), int(v)) for u, v in marks})
        assert cost(given, result) == min(cost(given, other) for other in valid)
