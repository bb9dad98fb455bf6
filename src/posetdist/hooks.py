"""What plain values can do only with the help of a higher floor.

A `Graph` can turn into an array, and a result into a picture, yet neither imports the
code that does so. They call a hook, and the package's `__init__` says who provides it.
"""

from collections.abc import Callable
from typing import Any, Literal

Hook = Literal["networkx", "array", "svg", "series"]

_providers: dict[Hook, Callable[[], Callable[..., Any]]] = {}


def provide(hook: Hook, load: Callable[[], Callable[..., Any]]) -> None:
    """`load` runs only when the hook is called, so that start-up stays short."""
    _providers[hook] = load


def call(hook: Hook, *arguments: object, **options: object) -> Any:
    return _providers[hook]()(*arguments, **options)
