"""The graph classes, by name."""

from posetdist.errors import require_choice
from posetdist.graphs.classes.base import GraphClass
from posetdist.graphs.classes.cpdag import CPDAG, POLYTREE_CPDAG
from posetdist.graphs.classes.mpdag import MPDAG, POLYTREE_MPDAG
from posetdist.graphs.classes.subgraph import ADMG, DAG, UG

__all__ = ["CLASSES", "GraphClass", "class_named"]

CLASSES: dict[str, GraphClass] = {
    c.name: c for c in (UG, DAG, ADMG, CPDAG, POLYTREE_CPDAG, MPDAG, POLYTREE_MPDAG)
}


def class_named(name: str) -> GraphClass:
    name = name.strip().lower() if isinstance(name, str) else name
    require_choice("class", name, tuple(CLASSES))
    return CLASSES[name]
