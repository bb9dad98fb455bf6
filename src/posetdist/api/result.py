"""What all results share: their JSON form."""

from typing import TYPE_CHECKING, Any, ClassVar

from posetdist.graphs.graph import Graph


def jsonable(value: Any) -> Any:
    if isinstance(value, Graph):
        return str(value)
    if isinstance(value, Result):
        return value.to_json()
    if isinstance(value, dict):
        return {str(key): jsonable(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(entry) for entry in value]
    return value


class Result:
    """Each JSON key is an attribute. `class` is a Python keyword, so it is also `graph_class`."""

    _keys: ClassVar[tuple[str, ...]]

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {key: jsonable(getattr(self, key)) for key in self._keys}

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """IPython and Jupyter show the answer in words."""
        printer.text(str(self))

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name == "class":
                return self.graph_class
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")


class Record(Result, dict[str, Any]):
    """A nested JSON object, whose keys can also be read as attributes."""

    def to_json(self) -> dict[str, Any]:
        return {key: jsonable(value) for key, value in self.items()}

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]
