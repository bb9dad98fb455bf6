"""Checks both bounds on a distance between PAGs.

Both graphs are valid, since each is the PAG of a MAG of the path.
"""

from functools import partial
from importlib import import_module
from typing import Any

from posetdist.encodings.ancestral.schedule import Obstruction, cut_formula, outline, path_shape
from posetdist.graphs.ancestral.mags import Ancestry
from posetdist.graphs.marks import MarkGraph, Pair, pair
from posetdist.graphs.reachability import topological_order
from posetdist.proofs.audit import Audit
from posetdist.proofs.claims import Demands, DistanceClaim, check_budgets
from posetdist.proofs.cpdag.distance import check_cut, check_top_cut
from posetdist.proofs.format import Json, Vertices, field, require, typed
from posetdist.proofs.pag.walk import check_walk


def _is_in_no_mag(obstruction: Obstruction) -> bool:
    """More edges cannot mend a cycle, nor an inducing path whose ends stay apart."""
    arcs, links, apart = obstruction
    vertices = sorted({v for edge in (*arcs, *links, apart or ()) for v in edge})
    place = {v: i for i, v in enumerate(vertices)}

    def renumbered(edges: tuple[Pair, ...]) -> frozenset[Pair]:
        return frozenset((place[u], place[v]) for u, v in edges)

    graph = MarkGraph(len(place), renumbered(arcs), renumbered(links))
    if len(topological_order(graph.children)) < graph.n:
        return True
    ancestry = Ancestry(graph)
    if ancestry.almost_directed_cycle():
        return True
    return bool(apart and ancestry.bidirected_path(place[apart[0]], place[apart[1]]))


def _obstruction(entry: Any, at: Vertices) -> Obstruction:
    obstruction = Obstruction(
        tuple(map(at.pair, field(entry, "arcs", list))),
        tuple(pair(*at.pair(edge)) for edge in field(entry, "bidirected", list)),
        pair(*at.pair(entry["apart"])) if "apart" in entry else None,
    )
    pairs = [*obstruction.edges, obstruction.apart]
    require(len(set(pairs)) == len(pairs), "an obstruction repeats a pair")
    require(_is_in_no_mag(obstruction), "an obstruction is no cycle and no inducing path")
    return obstruction


def _check_cut(claim: DistanceClaim, name: str, cut: Json, audit: Audit) -> Demands:
    entries = typed(cut.get("obstructions", []), list, "a list of obstructions")
    obstructions = [_obstruction(entry, claim.vertices) for entry in entries]
    return check_cut(claim, name, cut, audit, partial(cut_formula, obstructions=obstructions))


def _check_any_cut(claim: DistanceClaim, name: str, cut: Json, audit: Audit) -> Demands:
    if "within" not in cut:
        return _check_cut(claim, name, cut, audit)
    from posetdist.encodings.ancestral.top import top_formula  # no other cut rests on it

    return check_top_cut(claim, name, cut, audit, top_formula)


def check(claim: DistanceClaim, document: Any, audit: Audit) -> None:
    if claim.measure == "model":
        import_module("posetdist.proofs.pag.model_distance").check(claim, document, audit)
        return
    with claim.replaying():
        claim.check_shape(
            check_walk(field(document, "path", dict), claim.a, claim.b, claim.vertices)
        )
    audit.note(f"upper bound: a path of {claim.upper} unit steps, replayed on MAGs")
    audit.note("both bounds count unit steps: one edge of a MAG changes, and a MAG results")
    a, b = outline(claim.a), outline(claim.b)
    outlined = claim._replace(a=a, b=b, measure=path_shape(claim.measure))
    forced = len(a.skeleton ^ b.skeleton)
    bound = field(document, "bound", dict)
    version = document["version"]
    check_one = _check_any_cut if version >= 3 else _check_cut
    check_budgets(outlined, bound, forced, check_one, audit, version >= 2)
