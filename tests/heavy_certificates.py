"""Small certificates, none of them valid, that ask the checker for a great deal of work."""

from itertools import combinations, pairwise, permutations

from posetdist.proofs.format import certificate

NO_PROOF = {"drup": ["0"]}


def names(n):
    return [f"v{i:04}" for i in range(n)]


def edges(pairs, mark="--"):
    return ";".join(f"{u}{mark}{v}" for u, v in pairs)


def star(n, mark="--"):
    return edges(((v, "h") for v in names(n)), mark)


def distance(kind, measure, a, b, upper, **evidence):
    claim = {"kind": "distance", "class": kind, "measure": measure, "a": a, "b": b}
    return certificate(claim | {"lower": 2, "upper": upper}, **evidence)


def relation(kind, a, b, **evidence):
    claim = {"kind": "relation", "class": kind, "a": a, "b": b, "relation": "below", "cover": True}
    return certificate(claim, **({"order": NO_PROOF, "cover": {}} | evidence))


def toggles(edge, times):
    return [{"add": edge}, {"remove": edge}] * times


def clique(n=12):
    graph = edges(combinations(names(n), 2))
    claim = {"kind": "counterexample", "class": "mpdag", "refutes": "up_down<9"}
    proofs = {"up_down(a,b)": {"unbounded": ["0"]}}
    return certificate(claim | {"a": graph, "b": graph}, quantities=proofs)


def theorem(kind="mpdag", n=8, terms=0):
    claim = {"kind": "theorem", "class": kind, "property": "meet-semilattice", "n": n}
    marks = list(permutations("abcde", 2))
    listed = [
        {"bases": [0, 1], "union": True, "marks": list(map(list, some)), "bidirected": []}
        for some in list(combinations(marks, 2))[:terms]
    ]
    return certificate(
        claim | {"holds": True}, refutations={"no-meet": {"terms": listed} | NO_PROOF}
    )


def padded_path(kind="cpdag", measure="model", edge=("a", "b")):
    cut = {"pairs": [[*pair, 190] for pair in combinations("abc", 2)]} | NO_PROOF
    path = {"start": [], "steps": toggles(list(edge), 130)}
    return distance(kind, measure, "a;b;c", "a;b;c", 260, path=path, bound={"cuts": [cut]})


def wide_clauses():
    cut = {"marks": [[*mark, 2 - (set(mark) == {"c", "d"})] for mark in permutations("abcd", 2)]}
    cut |= {"patterns": [["meek3", *"abcd"]]} | NO_PROOF
    evidence = {"path": {"steps": toggles([["a", "b"]], 1)}, "bound": {"cuts": [cut]}}
    return distance("mpdag", "pseudo", "a;b;c;d", "a;b;c;d", 2, **evidence)


def long_holes():
    graph = ";".join(names(1000))
    cut = {"marks": [], "patterns": [["hole", *names(999)]]} | NO_PROOF
    evidence = {"path": {"steps": toggles([names(2)], 1)}, "bound": {"cuts": [cut]}}
    return distance("mpdag", "pseudo", graph, graph, 2, **evidence)


def long_walk(kind, measure, edge):
    """Each step is cheap to write, and makes the checker look at a thousand vertices."""
    graph = ";".join([*names(1000), "x", "y"])
    path = {"start": [], "steps": toggles(edge, 1000)}
    return distance(kind, measure, graph, graph, 2000, path=path, bound={"cuts": [], "tree": []})


def cycle_tests():
    chain = list(pairwise(names(1500)))
    graph = edges([("x", "y"), *chain])
    path = {"start": list(map(list, [("x", "y"), *chain])), "steps": toggles(["y", "v0000"], 1500)}
    return distance("cpdag", "model", graph, graph, 3000, path=path, bound={"cuts": [], "tree": []})


def top_cut():
    graph = ";".join(names(300))
    pairs = [[u, v, 0] for u, v in pairwise(names(300))]
    cut = {"within": names(300), "pairs": pairs} | NO_PROOF
    path = {"start": [], "steps": toggles(names(2), 1)}
    return distance("cpdag", "up-down", graph, graph, 2, path=path, bound={"cuts": [cut]})


def on_a_star(legs, **bound):
    arcs = [[v, "h"] for v in names(legs)]
    steps = [{"remove": arc} for arc in arcs] + [{"add": arc[::-1]} for arc in arcs]
    whole = {"middle": "h", "legs": names(legs), "order": 1}
    evidence = {"path": {"start": arcs, "steps": steps}}
    evidence["bound"] = {
        "cuts": [],
        "stars": [whole],
        "caps": [],
        "roundings": [],
        "tree": [],
    } | bound
    return distance("cpdag", "model", star(legs, "->"), star(legs), 2 * legs, **evidence)


def discoveries():
    graph = edges(combinations(names(4), 2)) + ";x;y"
    ring = names(4)
    cut = {"marks": [[*mark, 1] for mark in permutations(ring, 2)]}
    cut |= {"patterns": [["meek3", *ring]] * 200} | NO_PROOF
    claim = {"kind": "discoveries", "class": "mpdag", "a": graph, "b": graph}
    claim |= {"true_discoveries": 11, "false_discoveries": 1, "missed": 1}
    steps = [{"remove": [ring[:2]]}, {"add": [ring[:2]]}]
    return certificate(claim, path={"steps": steps}, bound={"cuts": [cut]})


def invalid(kind, graph):
    return certificate({"kind": "validity", "class": kind, "graph": graph, "valid": False})


def colliders():
    graph = star(3000, "->")
    dag = {"dag": [[v, "h"] for v in names(3000)]}
    found = relation("mpdag", graph + ";x;y", graph + ";x->y", forward=dag, backward={})
    found["claim"] |= {"relation": "incomparable", "cover": False}
    return found


def chains_in_order(kind, mark):
    chain = edges(pairwise(names(3000)), mark)
    return relation(kind, f"{chain};x", f"{chain};x{mark}v0000;x{mark}v0001")


# These are refused from their sizes, with little of the work done.
FORESEEN = {
    "padded path": padded_path,
    "padded path of PAGs": lambda: padded_path("pag", "pseudo", ("a", "->", "b")),
    "wide clauses": wide_clauses,
    "star of MPDAGs": lambda: relation("mpdag", star(2500) + ";x;y", star(2500) + ";x->y"),
}
HEAVY = FORESEEN | {
    "12-clique": clique,
    "8-clique": lambda: clique(8),
    "theorem": theorem,
    "theorem with terms": lambda: theorem("mpdag", 6, 150),
    "theorem of CPDAGs": lambda: theorem("cpdag", 8, 150),
    "theorem of PAGs": lambda: theorem("pag", 5, 150),
    "v-structures": colliders,
    "long holes": long_holes,
    "walk of MPDAGs": lambda: long_walk("mpdag", "model", [["x", "y"]]),
    "walk of PAGs": lambda: long_walk("pag", "pseudo", ["x", "->", "y"]),
    "cycle tests": cycle_tests,
    "top cut": top_cut,
    "roundings": lambda: on_a_star(500, roundings=[{"weights": [[0, 1]], "divisor": 1}] * 3000),
    "deep tree": lambda: on_a_star(500, tree=[{"branch": ["h", "v0000"]}] * 3000),
    "discoveries": discoveries,
    "validity of a PAG": lambda: invalid("pag", edges(pairwise(names(3000)), " o-o ")),
    "order of CPDAGs": lambda: chains_in_order("cpdag", "--"),
    "order of PAGs": lambda: chains_in_order("pag", " o-o "),
}
