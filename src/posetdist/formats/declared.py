"""The vertices that a file declares: their names, and which of them are unobserved."""

import unicodedata
from collections.abc import Iterable

from posetdist.formats.tables import marks

_FLAGS = {"latent": True, "islatent": True, "unobserved": True, "observed": False}
_TYPES = {"latent": True, "unobserved": True, "measured": False, "observed": False}


def says_latent(key: str, value: str) -> bool | None:
    """Whether a node's attribute calls it latent, or None if it speaks of something else."""
    key = key.lower().replace("_", "")
    if key in ("type", "nodetype", "kind", "role", "status"):
        return _TYPES.get(value.lower())
    if key in _FLAGS and (flag := marks.flag(value)) is not None:
        return flag == _FLAGS[key]
    return None


class Declared:
    """A set of names in which, as in a Graph, an accent may be one character or two."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {unicodedata.normalize("NFC", name) for name in names}

    def __contains__(self, name: str) -> bool:
        return unicodedata.normalize("NFC", name) in self._names
