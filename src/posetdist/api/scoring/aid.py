"""The adjustment identification distances and the SID, as gadjid computes them."""

from importlib.util import find_spec

from posetdist.api.results.scores import AID_COLUMNS
from posetdist.errors import missing_extra
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.marks import MarkGraph
from posetdist.spelling import option

_MOST_VERTICES = 2000  # gadjid cannot be stopped, and its time grows with their cube


def require_gadjid() -> None:
    if find_spec("gadjid") is None:
        raise missing_extra(option("aid", True), "aid", "gadjid")


def _obstacle(kind: GraphClass, graphs: tuple[MarkGraph, MarkGraph]) -> str | None:
    """gadjid takes undirected edges for those of a CPDAG, and does not check that they are."""
    if kind.family == "pag" or "->" not in kind.edge_marks:
        return f"they are for DAGs and CPDAGs, not {kind.title}s"
    cpdag, completed = class_named("cpdag"), kind.essential and not kind.tiers
    if any(g.bidirected or (g.lines and not completed and cpdag.fault(g)) for g in graphs):
        return "they need each graph to be a DAG or a CPDAG"
    if not 2 <= graphs[0].n <= _MOST_VERTICES:
        return f"they are computed on 2 to {_MOST_VERTICES:,} vertices"
    return None


def adjustment_distances(
    kind: GraphClass, truth: MarkGraph, estimate: MarkGraph, notes: list[str]
) -> dict[str, int | None]:
    """Each counts the ordered pairs of vertices whose effect the estimate would get wrong."""
    row: dict[str, int | None] = dict.fromkeys(AID_COLUMNS)
    if obstacle := _obstacle(kind, (truth, estimate)):
        notes.append(f"there are no adjustment distances: {obstacle}")
        return row
    import gadjid
    import numpy as np

    matrices = [np.zeros((truth.n, truth.n), np.int8) for _ in range(2)]
    for matrix, graph in zip(matrices, (truth, estimate), strict=True):
        for code, edges in ((1, graph.arcs), (2, graph.lines)):
            for edge in edges:
                matrix[edge] = code
    for name in AID_COLUMNS:
        if name == "sid" and (truth.lines or estimate.lines):
            notes.append(
                "there is no sid, which needs two DAGs; parent_aid takes CPDAGs too, and "
                f"{option('graph_class', 'dag')} scores DAGs as they are"
            )
        else:
            row[name] = getattr(gadjid, name)(*matrices, edge_direction="from row to column")[1]
    return row
