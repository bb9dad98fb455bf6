import csv
import io
import json
import random
from itertools import combinations, permutations

import pytest

import posetdist
from posetdist import Graph
from posetdist.formats import reading
from posetdist.formats.builder import Options
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import edges

COLLIDER = "a->b<-c"
READ = [
    ("from,to,type\na,b,→\nb,c,←", COLLIDER),
    ("from,to,kind\na,b,<-->\nb,c,—\nc,d,no edge", "a<->b--c; d"),
    ("from,to,type\na,b,->\nb,c,-", "a->b--c"),
    ("from,to,dir\na,b,none\nb,c,back\nc,d,both", "a--b<-c<->d"),
    ("to,from\nb,a\nb,c", COLLIDER),
    ("node,parent\nb,a\nb,c\na,NA", COLLIDER),
    ("target_gene\tregulator\nb\ta\nb\tc", COLLIDER),
    ("n1,n2,endpoint1,endpoint2\na,b,TAIL,ARROW\nb,c,ARROW,TAIL", COLLIDER),
    ("from,to,to_mark,from_mark\na,b,arrow,tail\nb,c,tail,tail", "a->b--c"),
    ("from,to,directed\na,b,TRUE\nb,c,FALSE", "a->b--c"),
    ("from,to,symmetric,inhibitory\na,b,0,1\nb,c,1,0", "a->b--c"),
    ("from,to,undirected\na,b,0\nb,c,1", "a->b--c"),
    ("from,to,directed,bidirected\na,b,1,0\nb,c,0,1", "a->b<->c"),
    ("from,to,present\na,b,yes\nc,b,yes\na,d,no\na,a,no", COLLIDER + "; d"),
    ("from,to,removed\na,b,0\nc,b,0\na,c,1", COLLIDER),
    ("id,from,to,p_value,coef\n0,a,b,0,0.5\n1,c,b,0.01,-2\n2,a,c,0.9,0", COLLIDER),
    ("from,to,strength\na,b,0\nc,b,1e-40", COLLIDER),
    ("from;to;weight\na;b;0,5\nc;b;1e-999\na;c;0,0", COLLIDER),
    ("from,to,sign,lag\na,b,+,0\nc,b,-,0", COLLIDER),
    ("lhs,op,rhs,est\nb,~,a,0.3\nb,~,c,0.2", COLLIDER),
    ("name,x,y,direction,to,circular\na,0,1,->,b,FALSE\nb,1,0,NA,NA,FALSE", "a->b"),
    ("from,to\n0,1.0\n2,1.0\n3,", "0->1<-2; 3"),
    (",0,1\n0,a,b\n1,c,b", COLLIDER),
    ("0,1\na,b\nc,b", COLLIDER),
    ('"","V1","V2"\n"1","V1","V2"\n"2","V3","V2"', "V1->V2<-V3"),
    ("eins,zwei,Gewicht\na,b,0.5\nb,c,0.2\na,c,0", "a->b->c"),
    ("node1 node2\nnode3 node2", "node1->node2<-node3"),
    ("a b\nc d", "a->b; c->d"),
    ("x cause\ncause effect\neffect y", "x->cause->effect->y"),
    ("# FromNodeId\tToNodeId\n0\t1\n2\t1", "0->1<-2"),
    ("# target source\nb a\nb c", COLLIDER),
    ("My network\n\nfrom,to\na,b\nfrom,to\nc,b", COLLIDER),
    ("a pp b c\nd\nb pd e", "a->b->e; a->c; d"),
    ("a\tactivates\tb\nc\tinhibits\tb", COLLIDER),
    ("a\tb\t+\nc\tb\t-", COLLIDER),
    ("a b 0.5\nc b\na c 0", COLLIDER),
    ("a b {'weight': np.float64(0.5)}\nc b {}\na c {'weight': 0}", COLLIDER),
    ("a,b,{'type': 'bidirected', 'x': 1}\nb,c,{}", "a<->b->c"),
    ("1,a,-->,b,0.5\n2,b,<--,c,0.7", COLLIDER),
    ("a\tb\t1\nc\tb\t1\nTotal\t\t2", COLLIDER),
    ("Gold standard\n\na\tb\t1\nc\tb\t1", COLLIDER),
    ("from,to", ""),
]
REFUSED = [
    ("from,to,lag\na,b,1\nb,c,-1", "line 3.*lag"),
    ("a b {'delay': 2}", "lag"),
    ("from,to,source_time,target_time\na,b,-1,0", "lag"),
    ("from,to,strength,direction\na,b,0.1,0.5", "bootstrap"),
    ("from,to,type\na,b,-->\nb,c,x-x", "line 3.*no edge mark"),
    ("from,to,type\na,b,1\nb,c,2", "code"),
    ("from,to,type\na,b,-->\na,b,---", "listed twice"),
    ("from,to,value\na,b,1\na,b,0", "listed twice"),
    ("from,to,type,directed\na,b,---,true", "disagree"),
    ("from,to,pc,ges\na,b,1,0\nb,c,0,1", "differ"),
    ("from,to,coef,score\na,b,0,0.5\nb,c,0.5,0", "weights"),
    ("from,to,present\na,b,1\nb,c,NA", "line 3"),
    ("from,to,run\na,b,1\na,b,2", "several graphs"),
    ("to,edge,from\na,<--,b", "order"),
    ("from,to\na,NA\nNA,b", "NA"),
    ("from,to\na,b\nc,d,e\nf,g", "line 3"),
    ("foo\tbar\nrain\tmud\nhose\tmud", "header"),
    ("a b c\nb c\nc", "adjacency list"),
    ("0 1 2\n1 2\n2 3", "adjacency list"),
    ("height,mass\n1.8,80.5\n1.6,60.1\n1.7,72.0", "data set"),
    ("age,visits\n30,2\n41,7\n52,1", "data set"),
    ("smoker,cancer\nyes,no\nno,yes\nyes,no", "data set"),
    (",sick,well\nmen,10,20\nwomen,30,40\nboys,1,2", "data set"),
    ("This is a note.\nIt holds no graph at all.", "line"),
]


def read(text, threshold=None):
    return edges.read(Sheet(text), Options(threshold=threshold))


@pytest.mark.parametrize(("text", "expected"), READ)
def test_columns_are_judged_by_what_they_hold(text, expected):
    assert read(text) == Graph.parse(expected)


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_doubtful_tables_are_refused_with_their_cause(text, cause):
    with pytest.raises(posetdist.ReadError, match=cause):
        read(text)


def test_guesses_are_assumptions_and_unused_columns_are_noted():
    origin = read("id,from,to,evidence\n1,a,b,paper\n2,c,b,guess")._origin
    assert origin.notes == ("has the column 'evidence', which is ignored",)
    assert not origin.assumptions
    assert "first name" in read("Node1\tNode2\na\tb")._origin.assumptions[0]
    assert "NA" in read("from,to\na,b\nc,NA")._origin.assumptions[0]


def test_a_complete_graph_of_weights_points_to_the_threshold():
    text = "from,to,weight\na,b,0.9\nc,b,-0.8\na,c,0.3"
    assert "threshold" in read(text)._origin.assumptions[0]
    graph = read(text, threshold=0.3)
    assert (graph, graph._origin.assumptions) == (Graph.parse(COLLIDER), ())
    assert graph._origin.weighted


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("directed,eins,zwei\nTrue,1,2\nTrue,0,3\nTrue,1,3", "1->2; 0->3; 1->3"),
        ("id,eins,year,zwei\n0,0,1999,2\n1,4,2001,2\n2,0,2010,1\n3,4,1999,0", "2<-4->0->1; 0->2"),
    ],
)
def test_a_numbered_table_that_is_square_by_chance_is_not_taken_for_a_matrix(text, expected):
    with pytest.raises(posetdist.ReadError, match="a matrix or an edge list"):
        reading.from_text(text)
    assert edges.read(Sheet(text), Options("arcs")) == Graph.parse(expected)


NAMES = [
    ["rain", "mud", "hose", "slip", "fall"],
    ["X1", "X2", "X3", "X4", "X5"],
    ["0", "1", "2", "3", "4"],
    ["A", "T", "F", "Y", "N"],
    ["blood pressure", "âge", "x,y", "target", "line"],
]
ENDS = [
    ("from", "to"),
    ("Source", "Target"),
    ("cause", "effect"),
    ("src_node", "dst_node"),
    ("Node1", "Node2"),
    ("Variable 1", "Variable 2"),
    ("eins", "zwei"),
]
SPELLINGS = [("-->", "<--", "---"), ("→", "←", "—"), ("directed", "reversed", "undirected")]
ADDED = {
    "id": lambda rng, i: i,
    "p_value": lambda rng, i: rng.choice([0, 0.01, 1e-30]),
    "comment": lambda rng, i: rng.choice(["seen", "in two studies", ""]),
    "color": lambda rng, i: rng.choice(["red", "blue"]),
    "sign": lambda rng, i: rng.choice("+-"),
    "lag": lambda rng, i: 0,
    "year": lambda rng, i: rng.randrange(1990, 2020),
    "selected": lambda rng, i: rng.choice(["true", "false"]),
}


def random_table(rng):
    """A header, its rows, and the graph that they mean."""
    names = rng.choice(NAMES)[: rng.randint(3, 5)]
    pairs = [rng.sample(pair, 2) for pair in combinations(names, 2)]
    pairs = rng.sample(pairs, rng.randint(2, len(pairs)))
    lines = [tuple(pair) for pair in pairs if rng.random() < 0.3]
    arcs = [tuple(pair) for pair in pairs if tuple(pair) not in lines]
    both = arcs + lines + [pair[::-1] for pair in lines]
    layout = rng.choice(["arcs", "marks", "endpoints", "directed", "presence", "weights"])
    if layout == "arcs":
        more, rows = [], [[*pair] for pair in both]
    elif layout in ("marks", "endpoints"):
        if layout == "marks":
            more = [rng.choice(["type", "edge", "what"])]
            forth, back, line = ([mark] for mark in rng.choice(SPELLINGS))
        else:
            more = ["endpoint1", "endpoint2"]
            forth, back, line = ["TAIL", "ARROW"], ["ARROW", "TAIL"], ["TAIL", "TAIL"]
        rows = [rng.choice([[u, v, *forth], [v, u, *back]]) for u, v in arcs]
        rows += [[u, v, *line] for u, v in lines]
    elif layout == "directed":
        more, rows = ["directed"], [[*pair, pair in arcs] for pair in arcs + lines]
    else:
        more = [rng.choice(["value", "weight", "w0"])]
        size = (lambda: 1) if layout == "presence" else lambda: round(rng.uniform(0.1, 0.9), 2)
        rows = [[*pair, size() if pair in both else 0] for pair in permutations(names, 2)]
    rng.shuffle(rows)
    graph = Graph({name for row in rows for name in row[:2]}, arcs, lines)
    return [*rng.choice(ENDS), *more], rows, graph


def random_text(rng):
    header, rows, graph = random_table(rng)
    style = rng.choice([",", "\t", ";", " ", "records", "no header"])
    if style == "no header" and header[2:] != ["directed"]:
        header = None
    else:
        for heading in rng.sample(sorted(ADDED), rng.randint(0, 3)):
            header.append(heading)
            for i, row in enumerate(rows):
                row.append(ADDED[heading](rng, i))
        order = rng.sample(range(len(header)), len(header))
        if header[0] == "eins" and order.index(0) > order.index(1):
            order.reverse()  # nothing but their order tells such columns apart
        header, *rows = ([row[i] for i in order] for row in (header, *rows))
    if style == "records":
        return json.dumps([dict(zip(header, row, strict=True)) for row in rows]), graph
    text = io.StringIO()
    delimiter = style if len(style) == 1 else "\t"
    quoting = csv.QUOTE_NONNUMERIC if style == " " else csv.QUOTE_MINIMAL
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
    writer.writerows([header, *rows] if header else rows)
    return text.getvalue(), graph


@pytest.mark.parametrize("rounds", [1000, pytest.param(30_000, marks=pytest.mark.slow)])
def test_a_random_table_is_its_graph_or_is_refused(rounds):
    rng, same = random.Random(rounds), 0
    for _ in range(rounds):
        text, expected = random_text(rng)
        try:
            graph = reading.from_text(text)
        except posetdist.Error:
            continue
        assert graph == expected, text
        same += 1
    assert same > 0.85 * rounds


@pytest.mark.parametrize("rounds", [3000, pytest.param(100_000, marks=pytest.mark.slow)])
def test_fuzzed_tables_raise_only_our_errors(rounds):
    rng, outcomes = random.Random(rounds), set()
    seeds = [text for text, _ in READ + REFUSED]
    for _ in range(rounds):
        text = rng.choice(seeds)
        for _ in range(rng.randint(1, 3)):
            at, other = rng.randrange(len(text) + 1), rng.choice(seeds)
            start = rng.randrange(len(other))
            piece = rng.choice([*',\n\t "{}#²', "", other[start : start + 8]])
            text = text[:at] + piece + text[at + rng.choice([0, 0, 1, 4, 99]) :]
        try:
            outcomes.add(type(edges.read(Sheet(text), Options(rng.choice([None, "arcs"])))))
        except posetdist.Error:
            outcomes.add("refused")
    assert outcomes == {Graph, "refused"}
