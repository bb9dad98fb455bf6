"""A cursor over tokens, for parsers that look one token ahead."""

import re

from posetdist.errors import ReadError
from posetdist.graphs.text import error_at


class Scanner:
    """Each kind of token is a named group of the pattern, which must match at the end too."""

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self._text, self._tokens = text, pattern.finditer(text)
        self._token = next(self._tokens)

    def _fail(self, problem: str) -> ReadError:
        return error_at(self._text, self._token.start(self._token.lastgroup or 0), problem)

    def _take(self, kind: str, wanted: str | None = None) -> str | None:
        found = self._token[kind]
        if found is None or wanted not in (None, found):
            return None
        self._token = next(self._tokens)
        return found
