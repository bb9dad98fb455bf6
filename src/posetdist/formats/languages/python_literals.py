"""Values as a Python console prints them: `[('a', 'b')]`, `array([[0, 1], [0, 0]])`, `[[0 1]`...

The text is scanned for brackets and literals. Nothing is run as Python.
"""

import math
import re
from typing import Any

from posetdist.errors import LimitError, ReadError
from posetdist.formats.languages.scanner import Scanner

MAX_CHARACTERS = 20_000_000
MAX_NESTING = 20
_TOKEN = re.compile(
    r"""([\s\xa0,]*+)(?:
        (?P<gap>\.\.\.|…)
      | (?P<number>[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?|[-+]?inf)(?![\w.+-])
      | (?P<string>'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+")
      | (?P<keyword>\w++)\s*+=
      | (?P<call>[A-Za-z_][\w.]*+)\(
      | (?P<word>[A-Za-z_][\w.]*+)
      | (?P<sign>.)
      | (?P<end>\Z))""",
    re.VERBOSE | re.ASCII | re.DOTALL,
)
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_WORDS = {
    "True": True, "true": True, "np.True_": True, "False": False, "false": False,
    "np.False_": False, "None": None, "null": None, "nan": math.nan, "NaN": math.nan,
}  # fmt: skip
_ARRAYS = re.compile(r"(?i:(?:\w+\.)?(?:array|matrix|tensor))")
# Wrappers that show their one argument as it is.
_WRAPPERS = re.compile(
    r"\w*Edge(?:Data)?View|list|tuple|set|frozenset|dict_items|(?:np\.)?(?:u?int\d+|float\d+|str_)"
    r"|np\.(?:bool_?|longdouble)"
)
_DECORATION = ("dtype", "shape", "device", "requires_grad")
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)")


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    if len(code) > 1:
        return chr(int(code[1:], 16))
    return {"n": "\n", "t": "\t", "r": "\r"}.get(code, code if code in "\\'\"/" else escape[0])


class _Parser(Scanner):
    """NumPy prints no commas. A `strict` parser needs them, and gives what JSON would give."""

    def __init__(self, text: str, strict: bool) -> None:
        if len(text) > MAX_CHARACTERS:
            raise LimitError(f"a Python value is read up to {MAX_CHARACTERS:,} characters; use CSV")
        self._strict = strict
        super().__init__(text, _TOKEN)

    def _items(self, closer: str, depth: int) -> object:
        items: list[object] = []
        mapping: dict[object, object] = {}
        while not self._take("sign", closer):
            if self._strict and self._token[1].count(",") != bool(items or mapping):
                raise self._fail("expected one comma between two items")
            item = self._value(depth + 1)
            if closer == "}" and self._take("sign", ":"):
                item = str(item) if self._strict else item
                if isinstance(item, list | dict | tuple) or item in mapping:
                    raise self._fail("each key of a dict must be a name, given once")
                mapping[item] = self._value(depth + 1)
            else:
                items.append(item)
        if mapping and items:
            raise self._fail("this is half a dict and half a set; paste the whole value")
        if closer == "}" and not items:
            return mapping
        return tuple(items) if closer == ")" and not self._strict else items

    def _call(self, name: str, depth: int) -> object:
        is_array = _ARRAYS.fullmatch(name)
        if not (is_array or _WRAPPERS.fullmatch(name)):
            raise self._fail(f"a printed {name[:40]} is not read; pass the object itself")
        if name in ("set", "frozenset") and self._take("sign", ")"):
            return []
        argument = self._value(depth + 1)
        while not self._take("sign", ")"):
            if self._take("keyword") not in _DECORATION:
                raise self._fail(f"expected the ) that closes {name}; paste the whole value")
            if self._take("word") is None:
                self._value(depth + 1)
        return argument

    def _value(self, depth: int) -> object:
        if depth > MAX_NESTING:
            raise LimitError(f"brackets are nested more than {MAX_NESTING} deep; flatten them")
        if number := self._take("number"):
            whole = number.lstrip("+-").isdigit() and len(number) < 100
            return int(number) if whole else float(number)
        if string := self._take("string"):
            return _ESCAPE.sub(_unescaped, string[1:-1])
        if self._token["word"] in _WORDS:
            return _WORDS[self._take("word") or ""]
        if self._token["sign"] in _CLOSERS:
            return self._items(_CLOSERS[self._take("sign") or ""], depth)
        if name := self._take("call"):
            return self._call(name, depth)
        if self._token["gap"]:
            raise self._fail("the printout was cut short at ...; save the whole value to a file")
        raise self._fail("expected a number, a quoted name or a bracket of a Python value")

    def values(self) -> list[object]:
        if not self._strict:
            self._take("keyword")
        values = [self._value(0)]
        while self._token.lastgroup != "end":
            values.append(self._value(0))
        return values


def printed_values(text: str) -> list[object]:
    """All the values in a printout, which may begin with `name =`."""
    return _Parser(text, strict=False).values()


def parse(text: str) -> Any:
    """One value as `repr` writes it, with tuples and sets as lists, and keys as text."""
    try:
        [value] = _Parser(text, strict=True).values()
    except (ReadError, ValueError):
        raise ReadError(
            f"cannot read {text.strip()[:40]!r} as plain Python values with no repeated key; "
            "check its brackets and quotes"
        ) from None
    return value
