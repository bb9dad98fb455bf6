"""Validity and order as circuits, for each family of graph classes."""

from importlib import import_module

from posetdist.encodings.cnf import Tick
from posetdist.encodings.symbolic import Logic
from posetdist.graphs.classes import GraphClass


def logic_for(graph_class: GraphClass, tick: Tick = None) -> Logic:
    """A new, empty formula with the encodings of the class."""
    logic: Logic = import_module(f"{__name__}.{graph_class.family}").LOGIC(graph_class)
    logic.formula.tick = tick
    return logic


def canonical_logic_for(graph_class: GraphClass) -> Logic:
    """As `logic_for`, but with one choice of variables for each graph, whatever that costs."""
    family = import_module(f"{__name__}.{graph_class.family}")
    logic: Logic = (family.CANONICAL_LOGIC if family.LOGIC.by_members else family.LOGIC)(
        graph_class
    )
    return logic
