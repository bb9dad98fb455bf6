"""The native text format: chains of names and edge marks, such as `a -> b <- c; b -- d`."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache

from posetdist.errors import ReadError
from posetdist.work import spend

Edge = tuple[str, str]
MarkedEdge = tuple[str, str, str]

_LETTER = r"""[^\s\x00-\x1f\x7f;,#"<>\-=\[\]{}|\\`\u2010-\u2015\u2190-\u21ff\u2212\u27f5-\u27ff]"""
_TOKEN = re.compile(
    rf"""(?P<skip>[^\S\n\r]+|\#[^\n\r]*)
       | (?P<end>[\n\r;,])
       | (?P<mark><->|<-->|-->|<--|---|->|<-|--|[→←↔⟶⟵⟷]|[–—]>|<[–—]>?|(?<=\s)[–—](?=\s))
       | (?P<bare>{_LETTER}+(?:-{_LETTER}+)*)
       | (?P<quoted>"[^"\\\n]*(?:\\.[^"\\\n]*)*")
       | (?P<other>.)""",
    re.VERBOSE,
)
# A line as `str` writes it for plain names, which is no self-loop.
_WRITTEN_LINE = re.compile(r"(?am)^(\w++)(?: (->|--|<->) (?!\1$)(\w++))?+$")
TIME_SERIES = "[time series]"  # the first statement of one
_HEADING = re.compile(rf"(?:\s++|#[^\n]*+)*+({re.escape(TIME_SERIES)})")
_PLAIN_NAME = re.compile(r"\w[\w.]*")
CIRCLE = "[o@∘○◦]"  # dagitty writes @, and papers a ring
CIRCLE_MARK = (
    rf"(?<=\s){CIRCLE}(?:(?:--?|[–—])(?:>|{CIRCLE})|---?|[–—→])|(?:<--?|---?|<?[–—]|←){CIRCLE}"
)
# Only between two names, with spaces, since o is a letter too: `a <-o` is an arc from o.
_CIRCLE_TOKEN = re.compile(rf"""(?P<mark>{CIRCLE_MARK})(?=[^\S\n\r]+(?:"|{_LETTER}))""")
# Word processors turn -- into a dash.
_SPELLINGS = {
    "->": "--> → ⟶ –> —>",
    "<-": "<-- ← ⟵ <– <—",
    "--": "--- – —",
    "<->": "<--> ↔ ⟷ <–> <—>",
    "o->": "o--> o→ o–> o—>",
    "<-o": "<--o ←o <–o <—o",
    "o-o": "o--o o–o o—o",
    "o--": "o--- o– o—",
    "--o": "---o –o —o",
}
_MARKS = {spelt: mark for mark, others in _SPELLINGS.items() for spelt in others.split()}


def clean_name(name: object) -> str:
    label = name if type(name) is str else str(name)
    if not label:
        raise ReadError("a vertex name is empty; give every vertex a name")
    if label.isascii():
        return label
    if any("\ud800" <= letter <= "\udfff" for letter in label):
        raise ReadError(f"the name {ascii(label)} is not valid text; write it in UTF-8")
    # An accent may be typed as one character or as two.
    return unicodedata.normalize("NFC", label)


@lru_cache(maxsize=1 << 14)
def quote(name: str) -> str:
    if _PLAIN_NAME.fullmatch(name):
        return name
    text = json.dumps(name, ensure_ascii=False)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text)


def name_list(names: Iterable[str], most: int = 12) -> str:
    quoted = [quote(name) for name in names]
    more = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def place_in(text: str, position: int) -> str:
    line = text.count("\n", 0, position) + 1
    column = position - text.rfind("\n", 0, position)
    return f"line {line}, column {column}"


def error_at(text: str, position: int, problem: str) -> ReadError:
    return ReadError(f"{place_in(text, position)}: {problem}")


def _name(text: str, token: re.Match[str]) -> str:
    if token.lastgroup == "bare":
        return token.group()
    try:
        name: str = json.loads(token.group(), strict=False)
    except ValueError:
        raise error_at(
            text, token.start(), r"unknown escape in a quoted name; write a backslash as \\"
        ) from None
    if not name:
        raise error_at(text, token.start(), "a vertex name is empty; give it a name")
    return name


def _statements(text: str) -> Iterator[list[re.Match[str]]]:
    statement: list[re.Match[str]] = []
    text, position = text + "\n", 0
    while position < len(text):
        wants_name = len(statement) % 2 == 0
        token = None if wants_name else _CIRCLE_TOKEN.match(text, position)
        token = token or _TOKEN.match(text, position)
        assert token
        kind, start, position = token.lastgroup, token.start(), token.end()
        if kind == "other":
            problem = (
                f"unexpected {token.group()!r}; edges are ->, <-, --, <->, o-> and o-o, and a name "
            )
            problem += "with such a character goes in double quotes"
            unclosed = 'this quoted name never ends; close it with "'
            raise error_at(text, start, unclosed if token.group() == '"' else problem)
        if kind == "end" and statement:
            if wants_name:
                problem = f"expected a vertex name after {statement[-1].group()}; add one"
                raise error_at(text, start, problem)
            yield statement
            statement = []
        elif kind == "mark" and wants_name:
            raise error_at(text, start, f"expected a vertex name before {token.group()}")
        elif kind in ("bare", "quoted") and not wants_name:
            problem = "expected ->, <-, -- or <-> between two names; put a name that has spaces "
            raise error_at(text, start, problem + "in double quotes")
        elif kind not in ("skip", "end"):
            statement.append(token)


def without_heading(text: str) -> tuple[str, bool]:
    """The rest of the text, each character in its place, and whether it is a time series."""
    if not (found := _HEADING.match(text)):
        return text, False
    return text[: found.start(1)] + " " * len(TIME_SERIES) + text[found.end() :], True


def parse(text: str, loops: dict[str, int] | None = None) -> tuple[list[str], list[MarkedEdge]]:
    """The vertices and the edges that the text states.

    A self-loop is refused, unless there is `loops` to take its vertex and its position.
    """
    lines = _WRITTEN_LINE.findall(text)
    if len(lines) == text.count("\n") + 1 - text.endswith("\n"):  # these need no tokens
        return [v for line in lines for v in line[::2] if v], [line for line in lines if line[1]]
    vertices: list[str] = []
    edges: list[MarkedEdge] = []
    for statement in _statements(text):
        spend(0)
        names = [clean_name(_name(text, token)) for token in statement[::2]]
        if len(statement) == 1 and statement[0].lastgroup == "bare" and "-" in names[0]:
            problem = "a single - is no edge; write -- or ->, or put the name in double quotes"
            if "o-o" in names[0]:
                problem = "o-o and o-> need spaces round them, as in a o-o b"
            raise error_at(text, statement[0].start() + names[0].index("-"), problem)
        vertices += names
        for left, token, right in zip(names, statement[1::2], names[1:], strict=False):
            if left == right and loops is not None:
                loops.setdefault(left, token.start())
                continue
            if left == right:
                raise error_at(text, token.start(), f"self-loop at {quote(left)}; remove that edge")
            mark = token.group()
            mark = re.sub(CIRCLE, "o", mark) if token.re is _CIRCLE_TOKEN else mark
            edges.append((left, _MARKS.get(mark, mark), right))
    return vertices, edges
