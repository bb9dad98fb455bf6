import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from languages_support import assumptions, fuzz, latent, notes, random_graph, read, shuffled

import posetdist
from posetdist import Graph
from posetdist.formats.languages import dot

READ = [
    ("digraph { {rain, hose} -> mud }", "rain -> mud <- hose"),
    ("digraph { a, b -> c, d }", "a->c; a->d; b->c; b->d"),
    ("digraph { <rain> -> mud; rain -> slip }", "mud <- rain -> slip"),
    ("strict digraph { a -> b; a -> b [dir=none] }", "a -- b"),
    ("digraph { a -> b; edge [dir=none]; b -> c }", "a -> b -- c"),
    ("digraph { subgraph s { edge [dir=both]; a -> b } a -> {c d} }", "a<->b; a->c; a->d"),
    ("digraph { subgraph s { a b } subgraph s {} -> c }", "a -> c <- b"),
    ('DiGraph "a \\"title\\"" // c\n{ a:p:n -> "b":s; "c" + "d" }', "a -> b; cd"),
    ("graph { a -- b; b -- c [dir=forward]; c -- d [dir=back] }", "a -- b -> c <- d"),
    ("digraph { a -> b [arrowhead=none]; b -> c [dir=both, arrowhead=none] }", "a -- b <- c"),
    ('digraph g { "a" -> "b" [arrowtail=none, arrowhead=none]; }', "a -- b"),
    ('digraph { 0 [name=rain, label="R"]; 1 [name=mud]; 0 -> 1 }', "rain -> mud"),
    ("digraph { 0 [label=a]; 1 [label=<<b>b</b>>]; 1 -> 0 [dir=both, arrowtail=none] }", "b->a"),
    ('digraph { node [label="\\N"]; 0 -> 1 }', "0 -> 1"),
    ("digraph { X.1 -> X.2 -> 3rd [weight=1e-05] }", "X.1 -> X.2 -> 3rd"),
    ('digraph { "%a" -> "b%" -> <%c> }', '"%a" -> "b%" -> "%c"'),
    ("digraph {\u00a0a\u00a0->\u00a0é };\n# 3\n/* } */", "a -> é"),
    ('digraph { a -> b [label="} -- {"]; c [label=<<i>"</i>>] }', "a -> b; c"),
    ("digraph { a -> b [style=invis]; s [style=invis]; s -> a [color=transparent] }", "a; b"),
    ("digraph { a -> b [type=bidirected]; b -> c [directed=False] }", "a <-> b -- c"),
    ("digraph { a -> b [weight=0] }", "a -> b"),
    ("digraph { node [label=x]; 1 -> 2 }", "1 -> 2"),
]
REFUSED = [
    ("digraph { a -> b } digraph { b -> a }", "graphs"),
    ("digraph { a -> b }\nb -> c", "line 2.*more after"),
    ("digraph {\n/* \n */ a ->\n}", "syntax error in line 4"),
    ("digraph { a -> b", "syntax error"),
    ('digraph { a -> "b }', "never ends"),
    ("digraph { a /* b }", "never ends"),
    ("digraph { a -> <b }", "never closed"),
    ("digraph { a -- b }", "dir=none"),
    ("graph { a -> b }", "digraph"),
    ("digraph { a <- b; c -> d }", "dir=back"),
    ("digraph { a → b }", "unexpected"),
    ("digraph { “a b” -> c }", "straight"),
    ("digraph { IL-6 -> c }", "quotes"),
    ("digraph { a -> b [dir=up] }", "unknown dir"),
    ("digraph { a -> b [dir=none, type=bidirected] }", "both"),
    ("digraph { a -> b [lag=1] }", "time series"),
    ("digraph { 0 [label=a]; 1 [label=a]; 2 }", "two vertices"),
]


@pytest.mark.parametrize(("text", "expected"), READ)
def test_read_as_drawn(text, expected):
    assert read(text) == Graph.parse(expected)


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_a_refusal_is_quiet_and_leaves_no_trace(text, cause, capfd):
    for _ in range(2):
        with pytest.raises(posetdist.ReadError, match=cause):
            read(text)
        assert read("digraph { x -> y }") == Graph.parse("x -> y")
    assert capfd.readouterr() == ("", "")


def test_what_is_not_used_is_named():
    assert not notes('digraph { rankdir=LR; a [shape=box]; a -> b [color=red, pos="1,2"] }')
    assert "label, sign" in notes("digraph { a -> b [label=x, sign=neg] }")
    assert "role" in notes("digraph { a [role=x] }")
    assert latent("digraph { u [observed=no]; u -> a }") == ("u",)
    assert "labels" in notes('digraph { a [label="Age"] }')
    assert "other shapes" in notes("digraph { a -> b [arrowhead=tee] }")
    assert "arrowtail" in assumptions("digraph { a -> b [arrowtail=normal] }")
    assert "weight 0" in assumptions("digraph { a -> b [weight=0] }")


def test_a_threshold_acts_on_weights_and_numeric_labels():
    text = 'digraph { a -> b [weight=0.3]; b -> c [label="-0.9"]; c -> d [label=0.1]; d -> e }'
    assert read(text, threshold=0.3) == Graph.parse("a; b -> c; d -> e")


CROWD = " ".join(f"v{i}" for i in range(2000))
COSTLY = {
    "groups": f"{{{CROWD}}} -> {{{CROWD}}}",
    "lists": " -> ".join([CROWD.replace(" ", ",")] * 2),
    "reopened": f'subgraph s {{{CROWD}}} subgraph "s" {{}} -> subgraph <s> {{}}',
    "joined strings": "+".join(['"aaaaaaaa"'] * 15_000),
    "long value": f"{{{CROWD}}} -> {{a b}} [label={'x' * 100_000}]",
    "long default": f"node [label={'x' * 190_000}] {CROWD}",
    "nesting": "{" * 500,
    "attributes": "".join(f"a [k{i}=1]" for i in range(300)),
}


@pytest.mark.parametrize("kind", COSTLY)
def test_cost_is_bounded_before_graphviz_pays_it(kind, monkeypatch):
    monkeypatch.delattr(dot.libgraphviz, "parse")
    with pytest.raises(posetdist.LimitError):
        read(f"digraph {{ {COSTLY[kind]} }}")


SPELLINGS = {
    "->": ["{u} -> {v} [dir=forward]", "{v} -> {u} [dir=back]", "{u}:n -> {{ {v} }} [dir=forward]"],
    "--": ["{u} -> {v} [dir=none]", "{v} -> {u} [dir=both arrowhead=none; arrowtail=none]"],
    "<->": ["{u} -> {v} [color=red][dir=both]", "{{ edge [dir=both] {v} -> {u} }}"],
}


def written(rng):
    graph, edges = random_graph(rng)

    def name(vertex):
        return rng.choice(["{}", '"{}"', "<{}>"]).format(vertex)

    lines = [f"{name(v)} [shape=box]" for v in graph.vertices]
    lines += [rng.choice(SPELLINGS[m]).format(u=name(u), v=name(v)) for u, m, v in edges]
    lines += ["/* p -> q */ rankdir=LR", 'label="r -> s"', "edge [dir=none]", "node [width=1]"]
    return graph, "digraph {" + rng.choice(["\n", "; ", "\r\n"]).join(shuffled(rng, lines)) + "}"


def test_random_graphs_come_back():
    rng = random.Random(1)
    for _ in range(150):
        graph, text = written(rng)
        assert read(text) == graph == read(dot.write(graph, "dot"))


@pytest.mark.parametrize("name", ["%a", "<b>x</b>", "\\N", "a\\", 'a"b', "&amp;", "a\nb", "edge"])
def test_odd_names_are_written_and_read(name):
    graph = Graph([], [(name, "z")])
    assert read(dot.write(graph, "dot")) == graph


def test_eight_threads(capfd):
    def work(seed):
        rng = random.Random(seed)
        for lines in range(25):
            graph, text = written(rng)
            assert read(text) == graph
            with pytest.raises(posetdist.ReadError, match=f"line {lines + seed + 1} "):
                read("digraph {" + "\n" * (lines + seed) + "a -> }")

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(work, range(8)))
    assert capfd.readouterr() == ("", "")


def test_ten_thousand_vertices():
    graph = Graph([], [(f"v{i // 2}", f"v{i}") for i in range(1, 10_000)])
    assert read(dot.write(graph, "dot")) == graph


@pytest.mark.parametrize("rounds", [1500, pytest.param(50_000, marks=pytest.mark.slow)])
def test_fuzzing(rounds, capfd):
    fuzz([text for text, _ in READ + REFUSED], "dot", rounds)
    assert capfd.readouterr() == ("", "")
