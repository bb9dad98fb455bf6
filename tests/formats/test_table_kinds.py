"""Tables that pass for something else, and the remedies that their refusals give."""

import random

import pytest

import posetdist
from posetdist import Graph
from posetdist.formats import reading

COLLIDER = Graph.parse("rain -> mud <- hose")
LINES = Graph.parse("rain -- mud -- hose")


def read(text, threshold=None):
    return reading.from_text(text, threshold=threshold)


def warnings_of(text, threshold=None):
    return " ".join(read(text, threshold)._origin.assumptions)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "header",
    [
        "node1,interaction,node2,evidence",
        "Gene1,Interaction Type,Gene2,Database",
        "Protein A,Relation,Protein B,Evidence",
        "PARTICIPANT_A,INTERACTION_TYPE,PARTICIPANT_B,INTERACTION_DATA_SOURCE",
        "regulator,regulates,gene,evidence",
        "node1,causes,node2,evidence",
        "TF,Activation/Repression,Gene,Ref",
    ],
)
def test_a_header_above_interactions_is_no_row_of_sif(header, separator):
    text = f"{header}\nrain,activates,mud,high\nhose,inhibits,mud,low"
    assert read(text.replace(",", separator)) == COLLIDER


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("rain interaction mud\nhose activates mud", "rain -> mud <- hose"),
        ("geneA binds geneB x\ngeneC pp geneD y", "geneB <- geneA -> x; geneD <- geneC -> y"),
        ("node1 pp node2 x\nnode3 pd node4 y", "node2 <- node1 -> x; node4 <- node3 -> y"),
    ],
)
def test_a_row_of_sif_is_no_header(text, graph):
    assert read(text) == Graph.parse(graph)


@pytest.mark.parametrize("dash", ["-", "\u2212", "\u2013", "'-"])
@pytest.mark.parametrize(
    "text",
    [
        "ID,Variable 1,Dependency,Variable 2\n1,rain,{0},mud\n2,hose,{0},mud",
        "from,to,edge_type\nrain,mud,{0}\nhose,mud,{0}",
        "from,to,direction\nrain,mud,{0}\nhose,mud,{0}",
        "from,to,type\nrain,mud,{0}\nhose,mud,---",
    ],
)
def test_dashes_where_marks_stand_are_undirected_edges(text, dash):
    assert read(text.format(dash)) == LINES


@pytest.mark.parametrize("heading", ["sign", "effect sign", "regulation", "comment"])
def test_dashes_where_signs_stand_leave_the_arcs(heading):
    assert read(f"from,to,{heading}\nrain,mud,-\nhose,mud,-") == COLLIDER


@pytest.mark.parametrize(
    "heading", ["p_value", "p.value", "PVALUE", "adj.P.Val", "adjpval", "P>|z|", "pMax", "FDR"]
)
def test_a_threshold_keeps_the_small_p_values(heading):
    rng = random.Random(heading)
    for _ in range(20):
        level = rng.choice([0.001, 0.01, 0.05, 0.2])
        p = {f"x{i}": rng.choice([0, level, rng.random() ** 8, rng.random()]) for i in range(6)}
        rows = "".join(f"\n{name},y,{value}" for name, value in p.items())
        kept = [(name, "y") for name, value in p.items() if value <= level]
        assert read(f"from,to,{heading}{rows}", level) == Graph([*p, "y"], kept)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,p_value\nrain,mud,<0.001\nhose,mud,0.02*\nrain,hose,0.7",
        "from;to;p-Wert\nrain;mud;0,001\nhose;mud;0,02\nrain;hose;0,7",
        "from,to,strength\nrain,mud,1e-12\nhose,mud,0.02\nrain,hose,0.7",
        "cause,effect,F,p_value\nrain,mud,22,0\nhose,mud,8,0.02\nrain,hose,0.2,0.7",
    ],
)
def test_p_values_as_tools_print_them(text):
    assert read(text, 0.05) == COLLIDER
    assert "read as p-values" in warnings_of(text, 0.05)


def test_a_level_of_significance_that_acted_on_weights_is_told():
    text = "from,to,coef,pval\nrain,mud,0.8,0.001\nhose,mud,0.5,0.02\nrain,hose,0.1,0.7"
    assert "the threshold acted on the column 'coef'" in warnings_of(text, 0.05)
    assert (read(text, 0.3), warnings_of(text, 0.3)) == (COLLIDER, "")


@pytest.mark.parametrize("header", ["from,to,weight", "from,to,coef", "from,to,MI", "hose,sun,0.1"])
@pytest.mark.parametrize("cell", ["n/a", "#DIV/0!", "0.7*", "?", "O.7", '"1,250.5"', '"1,250"'])
def test_one_bad_weight_is_refused_where_it_stands(header, cell):
    text = f"{header}\nrain,mud,0.9\nhose,mud,{cell}\nrain,hose,0.1\nsun,rain,0.2"
    with pytest.raises(posetdist.ReadError, match=r"line 3: .*weight"):
        read(text, 0.5)
    assert read(text.replace(cell, "0.7"), 0.5) == Graph.parse("rain -> mud <- hose; sun")


def test_a_comma_in_a_weight_is_read_only_where_its_meaning_is_plain():
    text = "from;to;weight\nrain;mud;1,250\nhose;mud;900\nrain;hose;{}"
    with pytest.raises(posetdist.ReadError, match="thousands or decimals"):
        read(text.format("3"), 100)
    assert read(text.format("0"), 1) == COLLIDER
    assert read(text.format("3,5"), 100) == Graph.parse("hose -> mud; rain")


@pytest.mark.parametrize(
    "text",
    [
        'node,parents\nrain,\nhose,\nmud,"rain, hose"',
        "Variable\tParents\nrain\tNone\nhose\tNone\nmud\train, hose",
        ",node,parents\n0,rain,[]\n1,hose,[]\n2,mud,\"['rain', 'hose']\"",
        "variable,children\nrain,mud\nhose,mud\nmud,",
        "| Node | Parents |\n|---|---|\n| rain | - |\n| hose | - |\n| mud | rain, hose |",
        "variable,parent1,parent2\nmud,rain,hose\nrain,,",
        "variable,parents\nmud,rain,hose",
        "outcome,predictors\nmud,rain;hose",
        "node,Pa(node)\nmud,rain\nmud,hose",
        "node,parents,states\nrain,,2\nhose,,2\nmud,rain;hose,3",
        "shared name,interaction\nrain (pd) mud,pd\nhose (pd) mud,pd",
    ],
)
def test_cells_that_pack_several_names(text):
    assert read(text) == COLLIDER


# A table, the words of its remedy, and the change that they ask for.
REMEDIES = [
    ("Knoten,Eltern\nmud,rain\nmud,hose", '"from" above the names where arcs start', "to,from"),
    ("Disease,Parents\nrain,\nmud,rain;hose\nhose,", 'vertices "variable"', "variable,Parents"),
    (
        "subject,predicate,object,reference\nrain,causes,mud,Smith\nhose,causes,mud,Lee",
        '"to" above those where they end',
        "from,predicate,to,reference",
    ),
    (
        "variable,parents\nmud,rain hose",
        "give each vertex a row of its own",
        "variable,parents\nrain,\nhose,",
    ),
    (
        "from,to,strength\nrain,mud,0.001\nhose,mud,0.02\nrain,hose,0.7",
        'head it "p_value" or "weight"',
        "from,to,p_value",
    ),
    (
        "from,to,p\nrain,mud,0.9\nhose,mud,0.8\nrain,hose,0.01",
        'head it "p_value" or "weight"',
        "from,to,weight",
    ),
    (
        "rain,mud,1e-50\nhose,mud,2e-20\nrain,hose,0.7",
        "add the header from,to,p_value",
        "from,to,p_value\nrain,mud,1e-50",
    ),
    (
        "to,type,from\nrain,-->,mud\nmud,<--,hose",
        'head the left names "from" and the right ones "to"',
        "from,type,to",
    ),
]


@pytest.mark.parametrize(("text", "remedy", "first_line"), REMEDIES)
def test_following_a_remedy_gives_the_graph_that_was_meant(text, remedy, first_line):
    with pytest.raises(posetdist.ReadError) as refusal:
        read(text, 0.05)
    assert remedy in str(refusal.value)
    assert read(first_line + text[text.index("\n") :], 0.05) == COLLIDER


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("Disease,Parents\nmud,rain\nslip,sun", '"from" above the names where arcs start'),
        ("lhs,op,rhs\nmud,~,rain\nslip,~,sun", "two columns of names .* header to,from"),
    ],
)
def test_following_a_remedy_for_a_table_that_names_the_child_first(text, remedy):
    with pytest.raises(posetdist.ReadError, match=remedy):
        read(text)
    rows = text[text.index("\n") :].replace("~,", "")
    assert read("to,from" + rows) == Graph.parse("rain -> mud; sun -> slip")


def test_following_the_remedy_of_a_warning():
    dashes = "from,to,type\nrain,mud,-\nhose,mud,-"
    assert 'head it "sign"' in warnings_of(dashes)
    assert read(dashes.replace("type", "sign")) == COLLIDER
    sif = "rain,activates,mud,high\nhose,activates,mud,low"
    assert "from,interaction,to,note" in warnings_of(sif)
    assert read(f"from,interaction,to,note\n{sif}") == COLLIDER


def test_the_properties_that_tetrad_prints_after_an_edge_are_no_part_of_a_name():
    assert read("edge,freq\nrain --> mud dd nl,0.5\nhose --> mud pd pl,0.7") == COLLIDER


@pytest.mark.parametrize("rounds", [1000, pytest.param(30_000, marks=pytest.mark.slow)])
def test_damaged_tables_raise_only_our_errors(rounds):
    rng, outcomes = random.Random(rounds), set()
    seeds = [text for text, _, _ in REMEDIES] + [
        ",node,parents\n0,rain,[]\n1,hose,[]\n2,mud,\"['rain', 'hose']\"",
        "SUID,shared name,interaction\n1,rain (pd) mud,pd\n2,hose (pd) mud,pd",
        "node1,interaction,node2,evidence\nrain,activates,mud,high",
        "from,to,type,F,p_value\nrain,mud,-,22,<0.01\nhose,mud,-,8,0.02",
    ]
    for _ in range(rounds):
        text = rng.choice(seeds)
        for _ in range(rng.randint(1, 3)):
            at, other = rng.randrange(len(text) + 1), rng.choice(seeds)
            start = rng.randrange(len(other))
            piece = rng.choice([*',;\n\t "-#', "", other[start : start + 8]])
            text = text[:at] + piece + text[at + rng.choice([0, 0, 1, 4, 99]) :]
        try:
            outcomes.add(type(read(text, rng.choice([None, 0, 0.05, 2]))))
        except posetdist.Error:
            outcomes.add("refused")
    assert outcomes == {Graph, "refused"}
