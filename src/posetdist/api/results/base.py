"""What all results share: their JSON form, and how a notebook shows them."""

from collections.abc import Sequence
from dataclasses import InitVar
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

from posetdist import hooks
from posetdist.api.tables.sheet import Sheet, as_html
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import counted

Certificate = dict[str, Any]
NamedTiers = list[list[str]]  # the earliest first

# `Hidden[T]` marks an attribute that is no field, so that `repr`, `asdict` and pandas pass it by.
# `__post_init__` stores it. A type checker would deny that an `InitVar` is an attribute.
if TYPE_CHECKING:
    _T = TypeVar("_T")
    Hidden = Annotated[_T, "no field"]
else:
    Hidden = InitVar


def jsonable(value: Any) -> Any:
    if isinstance(value, Graph):
        return str(value)
    if isinstance(value, dict):
        return {str(key): jsonable(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(entry) for entry in value]
    return value


def named_tiers(kind: GraphClass, names: Sequence[str]) -> NamedTiers | None:
    return kind.tiers and kind.tiers.named(names)


def class_words(graph_class: str, tiers: NamedTiers | None) -> str:
    return f"class {graph_class}" + (f" within {counted(len(tiers), 'tier')}" if tiers else "")


class Result:
    """Each JSON key is an attribute. `class` is a Python keyword, so it is also `graph_class`."""

    _keys: ClassVar[tuple[str, ...]]
    _keys_if_set: ClassVar[tuple[str, ...]] = ()

    def to_json(self) -> dict[str, Any]:
        """The result as plain values.

        Returns
        -------
        dict
            The object that `--json` prints. Graphs are native text.

        Examples
        --------
        >>> from posetdist import validate
        >>> validate("x -- y").to_json()["class"]
        'cpdag'
        """
        return {key: jsonable(getattr(self, key)) for key in self._json_keys()}

    def _json_keys(self) -> list[str]:
        return [*self._keys, *(key for key in self._keys_if_set if getattr(self, key))]

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """IPython and Jupyter show the answer in words."""
        printer.text(str(self))

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name == "class":
                return self.graph_class
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")


class Illustrated(Result):
    """A result that a notebook shows as a picture."""

    def _repr_svg_(self) -> str | None:
        svg: str | None = hooks.call("svg", self)
        return svg


class Tabular(Result):
    """A result that a notebook shows as tables, if it has any."""

    def _sheets(self) -> list[Sheet]:
        raise NotImplementedError

    def _repr_html_(self) -> str | None:
        sheets = self._sheets()
        return as_html(*sheets) if sheets else None


class Record(dict[str, Any]):
    """A nested JSON object, whose keys can also be read as attributes. Subclasses declare them."""

    def to_json(self) -> dict[str, Any]:
        """The record as plain values.

        Returns
        -------
        dict
            Its keys and values. Graphs are native text.

        Examples
        --------
        >>> from posetdist import distance
        >>> distance("x; y", "x -- y").steps[0].to_json()["added"]
        ['x -- y']
        """
        return {key: jsonable(value) for key, value in self.items()}

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in self:
                raise AttributeError(name)
            return self[name]
