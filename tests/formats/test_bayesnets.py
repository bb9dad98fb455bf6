import random
import textwrap

import pytest
from languages_support import assumptions, fuzz, notes, random_graph, read, shuffled

import posetdist
from posetdist import Graph
from posetdist.formats import xml_documents

DTD = """<?xml version="1.0" encoding="US-ASCII"?>
<!-- it's a network -->
<!DOCTYPE BIF [
  <!ELEMENT BIF ( NETWORK )*>
  <!ATTLIST VARIABLE TYPE (nature|decision|utility) "nature">
]>
"""


def as_bif(rng, parents):
    parts = [f'variable {v} {{ type discrete [ 2 ] {{ y, n }}; property "}}"; }}' for v in parents]
    for v, own in parents.items():
        old = " ".join(f'"{name}"' for name in (v, *own))
        header = rng.choice([old, f"{v} | {', '.join(own)}" if own else v])
        parts.append(f"probability ( {header} ) {{ table 1, 0; }} // probability ( p | q ) {{")
    return "\n".join(['network "n" {}', *shuffled(rng, parts)])


def as_hugin(rng, parents):
    kinds = ["node", "discrete node", "continuous node"]
    parts = [f'{rng.choice(kinds)} {v}\n{{ label = "5% \\" }}"; }}' for v in parents]
    for v, own in parents.items():
        bar = "|" if own else rng.choice(["", "|"])
        parts.append(f"potential ({v} {bar} {' '.join(own)}){{ data = (1 0); % {{ \n}}")
    body = "\n".join(shuffled(rng, parts))
    as_class = f'class c\n{{ inputs = (); label = "a;b";\n{body}\n}} % class c'
    return rng.choice([f"% made by hand\nnet {{}}\n{body}", as_class])


def as_xmlbif(rng, parents):
    parts = [f"<VARIABLE><NAME> {v} </NAME><OUTCOME>y</OUTCOME></VARIABLE>" for v in parents]
    for v, own in parents.items():
        lines = [f"<FOR>{v}</FOR>", "<TABLE>1</TABLE>", *(f"<GIVEN>{u}</GIVEN>" for u in own)]
        parts.append(f"<DEFINITION>{''.join(shuffled(rng, lines))}</DEFINITION>")
    return f"{DTD}<BIF><NETWORK><NAME>n</NAME>{''.join(shuffled(rng, parts))}</NETWORK></BIF>"


def as_xdsl(rng, parents):
    nodes = ""
    for v, own in shuffled(rng, parents.items()):
        tag = rng.choice(["cpt", "deterministic", "noisymax", "equation"])
        nodes += f'<{tag} id="{v}"><state id="y"/><parents>{" ".join(own)}</parents></{tag}>'
    picture = '<genie><submodel id="s"><node id="a"><name>Age</name></node></submodel></genie>'
    return f"<smile><nodes>{nodes}</nodes><extensions>{picture}</extensions></smile>"


def as_bnlearn(rng, parents):
    families = [f"[{v}|{':'.join(own)}]" if own else f"[{v}]" for v, own in parents.items()]
    model = "".join(shuffled(rng, families))
    wrapped = textwrap.indent(model.replace("][", "]\n[", rng.randrange(3)), "   ")
    summary = (
        f"\n  Bayesian network learned via Score-based methods\n\n  model:\n{wrapped} \n"
        f"  nodes:   {len(parents)} \n  arcs:   {sum(map(len, parents.values()))} \n"
        "    undirected arcs:   0 \n\n  learning algorithm:   Hill-Climbing \n"
    )
    return rng.choice([model, f'[1] "{model}"', f"g <- model2network('{model}')", summary])


WRITERS = {
    "bif": as_bif,
    "hugin": as_hugin,
    "xmlbif": as_xmlbif,
    "xdsl": as_xdsl,
    "bnlearn": as_bnlearn,
}
BIF, HUGIN, XMLBIF, XDSL, _ = (w(random.Random(0), {"a": [], "b": ["a"]}) for w in WRITERS.values())
NET = "net {}\nnode a {}\nnode b {}\npotential (a) {}\n"
PRINTED = "  Random/Generated Bayesian network\n\n  model:\n   {}\n  nodes:  2\n  arcs:  1\n"


@pytest.mark.parametrize("format", WRITERS)
def test_random_networks_come_back(format):
    rng = random.Random(4)
    for _ in range(100):
        graph, edges = random_graph(rng, ("->",))
        parents = {v: [u for u, _, head in edges if head == v] for v in graph.vertices}
        found = read(WRITERS[format](rng, parents))
        assert found == graph and not found._origin.notes


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
@pytest.mark.parametrize("writer", ["BIFWriter", "XMLBIFWriter", "NETWriter", "XDSLWriter"])
def test_what_pgmpy_writes(writer, tmp_path):
    from pgmpy import readwrite
    from pgmpy.models import DiscreteBayesianNetwork

    model = DiscreteBayesianNetwork.get_random(n_nodes=6, edge_prob=0.5, n_states=2, seed=1)
    getattr(readwrite, writer)(model).write(str(tmp_path / "network"))
    assert posetdist.read(tmp_path / "network") == Graph(model.nodes(), model.edges())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[A]", "A"),
        ("[age>5][1st's]", '"age>5"; "1st\'s"'),
        ("[e\u0301][b|é]", "é -> b"),
        ("variable e\u0301 { } probability (é) { }", "é"),
        ("[a b][c d]", '"a b"; "c d"'),
        ("[2][0][1|0:2]", "0 -> 1 <- 2"),
        ("variable a b {} variable c {} probability (a b) {} probability (c|a b) {}", '"a b"->c'),
        ('variable "a//b" { } probability ("a//b") { }', '"a//b"'),
        (XMLBIF.replace("DEFINITION", "PROBABILITY"), "a -> b"),
    ],
)
def test_read(text, expected):
    assert read(text) == Graph.parse(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{BIF}\n{BIF}", "graphs"),
        (f"{HUGIN}\n{HUGIN}", "graphs"),
        (XMLBIF.replace("</BIF>", "<NETWORK/></BIF>"), "graphs"),
        ('[1] "[A][B|A]"\n[1] "[B][A|B]"', "graphs"),
        ("[A][B|A]\n[B][A|B]", "graphs"),
        (PRINTED.format("[A][B|A]") * 2, "graphs"),
        (PRINTED.format("[partially directed graph]"), "amat"),
        (PRINTED.format("[A][B]"), "counts 1 arcs"),
        ("[A][B|C]", "no entry"),
        ("net n\n{\n node a { PARENTS = (); };\n}", "DSL"),
        ("[A][B;A]", "child and its parents"),
        (NET + "potential (b | z) {}", "no entry"),
        (NET + "potential (b | a) { data = (", "whole file"),
        (NET + "potential (b a | c) {}", "line 5"),
        ("class c { instance i : other (); }", "instance"),
        ("probability ( a, b | c ) { }", "child"),
        (XDSL.replace("</nodes>", '</nodes><dynamic><cpt id="a" order="1"/></dynamic>'), "time"),
        (XMLBIF.replace("<FOR>b</FOR>", ""), "FOR"),
        (XMLBIF.replace("]>", '<!ENTITY e "a">]>'), "entities"),
        (XMLBIF[:-3], "line 7.*XML"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(posetdist.ReadError, match=cause):
        read(text)


@pytest.mark.parametrize("text", ["[('a','b')]", "[a, b]", "[a -> b]"])
def test_a_list_is_no_model_string(text):
    with pytest.raises(posetdist.ReadError, match="list"):
        read(text, "bnlearn")


def test_what_is_not_used_is_named():
    assert "no distribution for b" in assumptions(NET)
    assert "influence diagram" in assumptions(NET.replace("node b", "decision b"))
    assert "influence diagram" in assumptions(XDSL.replace("<nodes>", '<nodes><utility id="u"/>'))
    decision = XMLBIF.replace("<VARIABLE>", '<VARIABLE TYPE="decision">', 1)
    assert "influence diagram" in assumptions(decision)
    assert "ARC" in notes(XMLBIF.replace("<NETWORK>", "<NETWORK><ARC/>"))
    assert "cases" in notes(XDSL.replace("<nodes>", "<cases/><nodes>"))


def test_xml_is_bounded_and_loses_its_namespaces():
    assert xml_documents.root_name(XMLBIF) == "BIF"
    assert xml_documents.root_name("a <- b") is None
    root = xml_documents.parse('\n<?xml version="1.0" encoding="UTF-16"?><a xmlns="n"><é/></a>')
    assert [element.tag for element in root.iter()] == ["a", "é"]
    with pytest.raises(posetdist.LimitError, match="nested"):
        xml_documents.parse("<a>" * 500)


@pytest.mark.parametrize("format", WRITERS)
@pytest.mark.parametrize("rounds", [600, pytest.param(30_000, marks=pytest.mark.slow)])
def test_fuzzing(format, rounds):
    parents = {"a": [], "b": ["a"], "c": ["a", "b"]}
    fuzz([WRITERS[format](random.Random(seed), parents) for seed in range(8)], format, rounds)
