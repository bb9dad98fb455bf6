import random

import pytest
from languages_support import assumptions, fuzz, latent, notes, random_graph, read, shuffled

import posetdist
from posetdist import Graph

OLD = "x E @0.1,-2\nmy%20y O @1,0\nu U @2,2\n\nx my%20y @0.5,0.5\nu x my%20y\n"
READ = [
    ('dag { graph [bb="0,0,1,1"] rain -> mud }', "rain -> mud"),
    ('dag { bb="0,0,1,1"\nx [exposure,pos="1,0"] x -> {a b} <- "y z" }', 'a<-x->b<-"y z"->a'),
    ("pdag { a -> b -- c d }", "a -> b -- c; d"),
    ("dag { a -> { b -> c } }", "a -> b -> c; a -> c"),
    ("mag { a -> b <-> c }", "a -> b <-> c"),
    ("dag { graph -> node }", "graph -> node"),
    ("dag {\n a -> b [beta=-1e-04] # b -> c\n}", "a -> b"),
    ('[1] "dag {\\na [pos=\\"1,0\\"]\\n\\"b c\\"\\na -> \\"b c\\"\\n}\\n"\n', 'a -> "b c"'),
    ("g <- dagitty('dag {\n a -> \"b\"\n}')\n", "a -> b"),
    (OLD, 'x -> "my y" <- u -> x'),
]
REFUSED = [
    ("dag { a -> b } dag { b -> a }", "graphs"),
    ("dagitty('dag { a -> b }')\ndagitty('dag { b -> a }')", "graphs"),
    ("dag { a -> b } c", "more after"),
    ("dag { a -> b", "line 1"),
    ("dag { a [latent b -> c }", "attribute"),
    (OLD + "x z", "line 7: z"),
]


@pytest.mark.parametrize(("text", "expected"), READ)
def test_read(text, expected):
    assert read(text) == Graph.parse(expected)


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_refused(text, cause):
    with pytest.raises(posetdist.ReadError, match=cause):
        read(text)


def test_what_is_not_used_is_named():
    assert not notes('dag { bb="0,0,1,1" x [exposure,pos="1,0"] }')
    assert latent("dag { u [latent] v [u] u -> x }") == ("u", "v")
    assert latent(OLD) == ("u",)
    assert notes("dag { x [label=latent] }") == "has attributes that are ignored: label"
    assert "MAG" in notes("mag { a -> b }")
    assert "vertex" in assumptions("dag { node [shape=box] a -> b }")


def test_a_threshold_acts_on_coefficients():
    text = "dag { a -> b [beta=1e-2] b -> c [beta=-.5] }"
    assert read(text, threshold=0.1) == Graph.parse("a; b -> c")


def test_random_graphs_come_back():
    rng = random.Random(2)
    for _ in range(150):
        graph, edges = random_graph(rng)
        lines = [f'{v} [pos="1,{i}"]' for i, v in enumerate(graph.vertices)] + ['bb="0,0,1,1"']
        for u, mark, v in edges:
            turned = f'{{"{v}"}} {"<-" if mark == "->" else mark} {u}'
            lines.append(rng.choice([f"{u}{mark}{v}", turned]) + rng.choice(["", ' [pos="1,2"]']))
        assert read("pdag {" + rng.choice("\n; ").join(shuffled(rng, lines)) + "}") == graph


@pytest.mark.parametrize("rounds", [1500, pytest.param(50_000, marks=pytest.mark.slow)])
def test_fuzzing(rounds):
    fuzz([text for text, _ in READ + REFUSED], "dagitty", rounds)
