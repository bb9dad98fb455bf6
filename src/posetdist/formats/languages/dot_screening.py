"""A pass over DOT text before Graphviz parses it.

It bounds the cost, and it catches what Graphviz would misread in silence: a second graph, `X.1` or
`IL-6` split into two names, and a typeset arrow or quote taken for a letter.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from posetdist.errors import LimitError, ReadError
from posetdist.graphs.text import error_at

MAX_CHARACTERS = 8_000_000
MAX_NESTING = 50
MAX_SUBGRAPHS = 50_000
MAX_ITEMS = 2_000_000  # mentions of nodes, and edges, each once for every graph that holds it
MAX_ATTRIBUTES = 200
MAX_VALUES = 20_000_000  # Graphviz gives every item a place for every attribute
MAX_STRING = 200_000
MAX_COPYING = 300_000_000  # characters: Graphviz reads a value again for each item that gets it
_TYPESET = r"\u2010-\u2015\u2018-\u201f\u2190-\u21ff\u2212\u27f5-\u27ff"
_LETTER = rf"[^\s\x00-\x2d/:-@\[-^`{{-\x7f{_TYPESET}\ufeff\u200b]"
_TOKEN = re.compile(
    rf"""[ \t\r\n]*+(?:(?P<mark>->|--)
       | (?P<word>-?{_LETTER}++(?:(?:-|(?<=\d[eE])\+){_LETTER}++)*+)
       | (?P<quoted>"(?:[^"\\]++|\\.)*+")
       | (?P<single>(?<!{_LETTER})'(?:[^'\\]++|\\.)*+'(?!{_LETTER}|'))
       | (?P<blank>[\s\ufeff\u200b]|(?://|\#)[^\n]*+|/\*.*?\*/|\Z)
       | (?P<sign>[][{{}}=;,:+])
       | (?P<html><)
       | (?P<other>.))""",
    re.DOTALL | re.VERBOSE,
)
_ONE_NAME = re.compile(r"[^0-9.+-][^.+-]*|-?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)")
_SETTING = 10  # the cost of setting an attribute, in characters
_ANGLE = re.compile("[<>]")


class Screened(NamedTuple):
    text: str  # line for line the same graph, without comments
    attribute_names: set[str]
    kept_whole: list[str]  # unquoted names that Graphviz would have split


@dataclass
class _Scope:
    """Counts mentions of nodes, which are never fewer than the nodes."""

    name: str | None = None
    members: int = 0
    tails: int = 0  # in the operand before the last edge mark
    heads: int = 0  # in the operand after it
    items: int = 0  # in the statement
    joiner: str = ""  # the sign that continues the statement


class _Cost:
    def __init__(self) -> None:
        self.scopes: list[_Scope] = []
        self.items = self._subgraphs = self._copying = self._default_length = 0
        self._defaults: dict[str, int] = {}
        self._named: dict[str, int] = {}

    def copy(self, characters: int) -> None:
        self._copying += characters
        if self._copying > MAX_COPYING:
            raise LimitError("the DOT text repeats or joins too much text; shorten its attributes")

    def default(self, key: str, length: int) -> None:
        growth = max(0, length - self._defaults.setdefault(key, 0))
        self._defaults[key] += growth
        self._default_length += growth

    def operand(self, size: int, new: int) -> None:
        scope = self.scopes[-1]
        if not scope.joiner:
            scope.tails = scope.heads = scope.items = 0
        if scope.joiner not in (":", "+"):  # a port, or the rest of a string
            scope.heads += size
            scope.members += new
            items = scope.tails * size + 1
            scope.items += items
            self.items += items * len(self.scopes)
            self.copy(items * self._default_length)
        scope.joiner = ""
        if self.items > MAX_ITEMS:
            raise LimitError(
                f"the DOT text gives more than {MAX_ITEMS:,} nodes and edges, which is the limit; "
                "use another format"
            )

    def join(self, sign: str) -> None:
        scope = self.scopes[-1]
        scope.joiner = sign
        if sign in ("->", "--"):
            scope.tails, scope.heads = scope.heads, 0

    def open(self, name: str | None) -> None:
        self.scopes.append(_Scope(name))
        self._subgraphs += 1
        if len(self.scopes) > MAX_NESTING:
            raise LimitError(f"DOT braces are nested more than {MAX_NESTING} deep; flatten them")
        if self._subgraphs > MAX_SUBGRAPHS:
            raise LimitError(f"DOT is read up to {MAX_SUBGRAPHS:,} subgraphs; use another format")

    def close(self) -> None:
        scope = self.scopes.pop()
        size = scope.members
        if scope.name is not None:  # a subgraph that is opened again still has its old members
            size = self._named[scope.name] = self._named.get(scope.name, 0) + size
        if self.scopes:
            self.operand(size, scope.members)


def _html_end(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle.group() == "<" else -1
        if not depth:
            return angle.end()
    raise error_at(text, start, "this < is never closed; close it with >, or quote the name")


def _double_quoted(text: str, start: int, string: str) -> str:
    """DiagrammeR lets single quotes stand for double ones, as its DOT lies in a string of R."""
    if re.search(r"@@\d", string):
        problem = "DiagrammeR fills in @@ by running R; write the text itself in its place, "
        raise error_at(text, start, problem + "and remove the footnotes after the graph")
    escapes = {'"': '\\"', "\\'": "'"}
    inner = re.sub(r'(?s)\\.|"', lambda found: escapes.get(found[0], found[0]), string[1:-1])
    return f'"{inner}"'


def _stray(text: str, start: int) -> ReadError:
    if text[start] == '"':
        problem = 'this quoted string never ends; close it with "'
    elif text.startswith("/*", start):
        problem = "this comment never ends; close it with */"
    else:
        problem = f"unexpected {text[start]!r}; DOT's edges are -> and --, and a name with such a "
        problem += "character goes in straight double quotes"
    return error_at(text, start, problem)


class _Screen:
    def __init__(self, text: str) -> None:
        self._text = text
        self._cost = _Cost()
        self._mark = "--"
        self._in_list = self._closed = self._sets_defaults = False
        self._length = 0  # of the last string, with the pieces that + has joined to it
        self._subgraph: list[str] | None = None  # the words between `subgraph` and its brace
        self._before_previous = self._previous = self._key = ""
        self._attribute_names: set[str] = set()
        self._kept_whole: list[str] = []

    def _word(self, word: str, start: int) -> str:
        if _ONE_NAME.fullmatch(word):
            return word
        if self._cost.scopes and not self._in_list and self._previous != "=":
            if "-" in word:
                problem = f"a single - is no edge; write {self._mark}, or put the name in quotes"
                raise error_at(self._text, start, problem)
            self._kept_whole.append(word)
        return f'"{word}"'

    def _name(self, name: str) -> None:
        if self._previous == "+":
            self._length += len(name)
            self._cost.copy(self._length)
        else:
            self._length = len(name)
            self._key = self._before_previous
        if self._length > MAX_STRING:
            raise LimitError(f"a DOT string is read up to {MAX_STRING:,} characters; shorten it")
        if not self._cost.scopes:
            self._mark = "->" if name.lower() == "digraph" else self._mark
        elif name.lower() == "subgraph":
            self._subgraph = []
        elif self._subgraph is not None:
            self._subgraph.append(name)
        elif not self._in_list:
            self._sets_defaults = name.lower() in ("node", "edge")
            self._cost.operand(1, 1)
        elif self._previous in ("=", "+"):
            self._cost.copy(self._cost.scopes[-1].items * (self._length + _SETTING))
            if self._sets_defaults:
                self._cost.default(self._key, self._length)

    def _sign(self, sign: str, start: int) -> None:
        if sign == "{":
            # Every spelling of one name has the same letters and digits.
            words, self._subgraph = self._subgraph, None
            self._cost.open("".join(filter(str.isalnum, "".join(words))) if words else None)
        elif not self._cost.scopes:
            return
        elif sign == "}":
            self._cost.close()
            self._closed = not self._cost.scopes
        elif sign in "[]":
            self._in_list = sign == "["
        elif sign == "=":
            name = self._previous
            self._attribute_names.add(name[1:-1] if name[:1] in '"<' else name)
        elif sign in ("->", "--") and sign != self._mark:
            remedy = "a -> b [dir=none]" if sign == "--" else "digraph in place of graph"
            raise error_at(self._text, start, f"{sign} is not allowed here; write {remedy}")
        elif sign != ";" and not self._in_list and self._subgraph is None:
            self._cost.join(sign)

    def _after_the_graph(self, token: str, start: int) -> ReadError:
        if token.lower() in ("strict", "graph", "digraph"):
            return error_at(self._text, start, "the DOT text holds several graphs; give one")
        return error_at(self._text, start, "there is more after the graph's closing }; remove it")

    def run(self) -> Screened:
        text, position, pieces = self._text, 0, []
        while position < len(text) and (match := _TOKEN.match(text, position)):
            kind = match.lastgroup or ""
            start, token = match.start(kind), match[kind]
            pieces.append(text[position:start])
            position = match.end()
            if kind == "blank" or (self._closed and token == ";"):
                pieces.append(" " + "\n" * token.count("\n"))
                continue
            if self._closed:
                raise self._after_the_graph(token, start)
            if kind == "other":
                raise _stray(text, start)
            if kind == "html":
                if text.startswith("<-", start):
                    problem = "DOT has no <- or <->; write a -> b [dir=back] or [dir=both]"
                    raise error_at(text, start, problem)
                position = _html_end(text, start)
                token = text[start:position]
            elif kind == "single":
                token = _double_quoted(text, start, token)
            elif kind == "word":
                token = self._word(token, start)
            if kind in ("sign", "mark"):
                self._sign(token, start)
            else:
                self._name(token)
            if token == "=" and self._before_previous == "+":
                raise error_at(text, start, "write the attribute's name in one piece")
            self._before_previous, self._previous = self._previous, token
            pieces.append(token)
        attributes = len(self._attribute_names)
        if attributes > MAX_ATTRIBUTES or attributes * self._cost.items > MAX_VALUES:
            raise LimitError("the DOT text has too many attributes for its size; remove some")
        return Screened("".join(pieces), self._attribute_names, self._kept_whole)


def screen(text: str) -> Screened:
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"DOT is read up to {MAX_CHARACTERS:,} characters; use another format")
    if "\0" in text:  # Graphviz would stop there
        raise error_at(text, text.index("\0"), "DOT cannot hold a NUL character; remove it")
    return _Screen(text.replace("\r\n", "\n")).run()
