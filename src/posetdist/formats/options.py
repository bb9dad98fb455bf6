"""What the user said about how to read a source."""

from typing import NamedTuple


class Options(NamedTuple):
    format: str | None = None  # as the user named it; None if it was recognised
    threshold: float | None = None  # weights of this absolute value or less are no edge
