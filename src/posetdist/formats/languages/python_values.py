"""Values as a Python console prints them: `[('a', 'b')]`, `array([[0, 1], [0, 0]])`, `[[0 1]`...

The text is scanned for brackets and literals. Nothing is run as Python.
"""

import math
import re

from posetdist.errors import LimitError, ReadError
from posetdist.formats.objects import from_object
from posetdist.formats.options import Options
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import error_at

MAX_CHARACTERS = 20_000_000
MAX_NESTING = 20
_TOKEN = re.compile(
    r"""[\s,]*+(?:
        (?P<gap>\.\.\.|…)
      | (?P<number>[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)(?![\w.+-])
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
)
_DECORATION = ("dtype", "shape", "device", "requires_grad")
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|.)")


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    if len(code) > 1:
        return chr(int(code[1:], 16))
    return {"n": "\n", "t": "\t", "r": "\r"}.get(code, code if code in "\\'\"/" else escape[0])


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, _TOKEN.finditer(text)
        self._token = next(self._tokens)

    def _fail(self, problem: str) -> ReadError:
        return error_at(self._text, self._token.start(self._token.lastgroup or 0), problem)

    def _take(self, kind: str, wanted: str | None = None) -> str | None:
        found = self._token[kind]
        if found is None or wanted not in (None, found):
            return None
        self._token = next(self._tokens)
        return found

    def _items(self, closer: str, depth: int) -> object:
        items: list[object] = []
        mapping: dict[object, object] = {}
        while not self._take("sign", closer):
            item = self._value(depth + 1)
            if closer == "}" and self._take("sign", ":"):
                if isinstance(item, list | dict | tuple) or item in mapping:
                    raise self._fail("each key of a dict must be a name, given once")
                mapping[item] = self._value(depth + 1)
            else:
                items.append(item)
        if mapping and items:
            raise self._fail("this is half a dict and half a set; paste the whole value")
        if closer == "}" and not items:
            return mapping
        return tuple(items) if closer == ")" else items

    def _call(self, name: str, depth: int) -> object:
        is_array = _ARRAYS.fullmatch(name)
        if not (is_array or _WRAPPERS.fullmatch(name)):
            raise self._fail(f"a printed {name[:40]} is not read; pass the object itself")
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

    def whole(self) -> object:
        self._take("keyword")
        values = [self._value(0)]
        while self._token.lastgroup != "end":
            values.append(self._value(0))
        # A loop that prints the edges gives one flat tuple on each line.
        if all(map(_is_flat_tuple, values)):
            return values
        if len(values) > 1:
            raise ReadError("there are several values here, which may be graphs; give one")
        return values[0]


def _is_flat_tuple(value: object) -> bool:
    return isinstance(value, tuple) and not any(isinstance(item, tuple | list) for item in value)


def read(text: str, options: Options) -> Graph:
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"a Python value is read up to {MAX_CHARACTERS:,} characters; use CSV")
    value = _Parser(text).whole()
    graph = from_object(
        value, options._replace(format=None) if options.format == "python" else options
    )
    names_alone = isinstance(value, list) and all(isinstance(item, str) for item in value)
    if names_alone and not graph._marked_edges():
        raise ReadError("this is a list of names with no edges; give pairs, as in [('a', 'b')]")
    return graph
