"""What `draw` returns."""

from dataclasses import dataclass

from posetdist.api.results.base import Hidden, Illustrated
from posetdist.files import FilePath
from posetdist.pictures import output
from posetdist.pictures.figure import Figure


@dataclass(eq=False)
class Picture(Illustrated):
    _figure: Hidden[Figure]
    file: str | None
    notes: list[str]

    _keys = ("file", "notes")

    def __post_init__(self, _figure: Figure) -> None:  # type: ignore[override]
        self._figure = _figure

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if isinstance(other, Picture) else NotImplemented

    def save(self, path: FilePath) -> None:
        """Write SVG, PNG, PDF or DOT, as the name ends."""
        output.save(self._figure, path)
