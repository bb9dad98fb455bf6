"""The graph classes: each declaration, with the rules of its family."""

from functools import cache
from importlib import import_module

from posetdist.graphs.classes.base import GraphClass
from posetdist.graphs.declarations import DECLARATIONS, declaration_of

__all__ = ["GraphClass", "all_classes", "class_named"]


@cache
def _with_rules(name: str) -> GraphClass:
    declaration = DECLARATIONS[name]
    rules: type[GraphClass] = import_module(f"{__name__}.{declaration.family}").RULES
    return rules(**vars(declaration))


def class_named(name: str) -> GraphClass:
    return _with_rules(declaration_of(name).name)


def all_classes() -> dict[str, GraphClass]:
    return {name: class_named(name) for name in DECLARATIONS}
