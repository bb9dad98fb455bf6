"""The vertices that a file declares, against which its edges are checked."""

import unicodedata
from collections.abc import Iterable


class Declared:
    """A set of names in which, as in a Graph, an accent may be one character or two."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {unicodedata.normalize("NFC", name) for name in names}

    def __contains__(self, name: str) -> bool:
        return unicodedata.normalize("NFC", name) in self._names
