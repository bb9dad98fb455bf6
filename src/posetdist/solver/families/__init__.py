"""The solvers for each family of graph classes. A family's module loads when it is first used."""

from functools import cache
from importlib import import_module

from posetdist.graphs.classes import GraphClass
from posetdist.solver.families.base import Family


@cache
def _load(name: str) -> Family:
    family: Family = import_module(f"{__name__}.{name}").FAMILY
    return family


def family_of(graph_class: GraphClass) -> Family:
    return _load(graph_class.family)
