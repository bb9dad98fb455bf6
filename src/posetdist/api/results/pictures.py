"""What `draw` returns."""

from dataclasses import dataclass

from posetdist.api.results.base import Hidden, Illustrated
from posetdist.files import FilePath
from posetdist.pictures import output
from posetdist.pictures.figure import Figure


@dataclass(eq=False)
class Picture(Illustrated):
    """What `draw` returns. A notebook shows it.

    Attributes
    ----------
    file
        Where it was written, if anywhere.
    notes
        What was assumed or left out on the way.

    Examples
    --------
    >>> from posetdist import draw
    >>> draw("x -> y").file is None
    True
    """

    _figure: Hidden[Figure]
    file: str | None
    notes: list[str]

    _keys = ("file", "notes")

    def __post_init__(self, _figure: Figure) -> None:  # type: ignore[override]
        self._figure = _figure

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if isinstance(other, Picture) else NotImplemented

    def __str__(self) -> str:
        return f"picture written to {self.file}" if self.file else "a picture"

    def save(self, path: FilePath) -> None:
        """Write the picture to a file.

        Parameters
        ----------
        path
            Its name, which ends in .svg, .png, .pdf or .dot.

        Raises
        ------
        UsageError
            The name has another ending, or the file cannot be written.

        Examples
        --------
        >>> from posetdist import draw
        >>> draw("x -> y").save("graph.svg")
        """
        output.save(self._figure, path)
