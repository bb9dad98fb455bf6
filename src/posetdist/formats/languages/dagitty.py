"""dagitty's language: `dag { x -> {a b} ; a <-> b [pos="1,0"] }`, and its older lists.

In a `mag` or `pag` block, `--` means selection bias. It is read as undirected, with a warning.
"""

import re
from urllib.parse import unquote

from posetdist.errors import LimitError, ReadError
from posetdist.formats.builder import Builder, Options
from posetdist.formats.declared import Declared
from posetdist.formats.languages.scanner import Scanner
from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.text import name_list, quote

MAX_NESTING = 50
_TOKEN = re.compile(
    r"(?:[\s;,]++|(?:#|//)[^\n]*+)*+"
    r'(?:(?P<name>[\w.]+)|"(?P<quoted>(?:[^"\\]|\\"|\\)*+)"'
    r"|(?P<mark><->|@->|<-@|--@|@-@|@--|->|<-|--)|(?P<other>.)|(?P<end>\Z))",
    re.DOTALL,
)
_KINDS = ("dag", "pdag", "mag", "pag", "graph", "digraph")
_ANOTHER_GRAPH = re.compile(rf"(?i)\b(?:{'|'.join(_KINDS)})\b")
_LATENT = {"latent", "unobserved", "l", "u"}
# Positions, and the roles that variables have in a study, leave the graph as it is.
_DECORATION = {"bb", "pos", "exposure", "e", "source", "outcome", "o", "target", "adjusted", "a"}
_R_STRING = re.compile(
    r"""(?:\s++|\#[^\n]*+)*+(?:\[1\]\ *+|(?:[\w.]++\s*+(?:<-|=)\s*+)?(?:dagitty::)?dagitty\s*+\()?
    \s*+(["'])(.*)\1\s*+\)?\s*+""",
    re.DOTALL | re.VERBOSE,
)
_OLD_VARIABLE = re.compile(r"(\S++)[ \t]++([1EOAU]++)(?:[ \t]++@\S++)?")


class _Parser(Scanner):
    def __init__(self, text: str, threshold: float | None) -> None:
        super().__init__(text, _TOKEN)
        self._threshold = threshold
        self._builder = Builder()
        self._ignored: set[str] = set()
        self._keywords: set[str] = set()  # vertices that in DOT would set defaults

    def _name(self) -> str | None:
        quoted = self._take("quoted")
        return self._take("name") if quoted is None else quoted.replace('\\"', '"')

    def _sign(self) -> str:
        return self._take("other", "-") or self._take("other", "+") or ""

    def _value(self) -> str:
        sign = self._sign()
        if (value := self._name()) is None:
            raise self._fail("expected a value after =; put it in double quotes")
        pieces = [sign, value]
        while sign := self._sign():  # as in 1e-04
            pieces += [sign, self._take("name") or ""]
        return "".join(pieces)

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._take("other", "["):
            while not self._take("other", "]"):
                if (key := self._name()) is None:
                    raise self._fail('expected an attribute such as pos="1,0", and at the end ]')
                attributes[key] = self._value() if self._take("other", "=") else ""
        return attributes

    def _end(self, depth: int) -> list[str]:
        if self._take("other", "{"):
            return self._statements(depth + 1)
        bare = self._token["name"]
        if (name := self._name()) is None:
            raise self._fail("expected a name or a group in braces, and at the end }")
        if bare in ("node", "edge") and self._token["other"] == "[":
            self._keywords.add(bare)
        return [name]

    def _is_present(self, attributes: dict[str, str]) -> bool:
        try:
            weight = float(attributes["beta"])
        except (KeyError, ValueError):
            return True
        self._builder.weighted = True
        if self._threshold is None:
            return True
        del attributes["beta"]
        return not abs(weight) <= self._threshold

    def _statement(self, depth: int) -> list[str]:
        keyword = self._token["name"]
        ends, marks = [self._end(depth)], []
        if len(ends[0]) == 1 and self._take("other", "="):  # an option of the graph, such as bb
            self._value()
            self._ignored.update(ends[0])
            return []
        if keyword == "graph" and self._token["other"] == "[":
            self._ignored.update(self._attributes())
            return []
        while mark := self._take("mark"):
            marks.append(mark.replace("@", "o"))
            ends.append(self._end(depth))
        attributes = self._attributes()
        if not marks and attributes.keys() & _LATENT:
            self._builder.latent += ends[0]
        if self._is_present(attributes):
            for tails, mark, heads in zip(ends, marks, ends[1:], strict=False):
                self._builder.reserve(len(tails) * len(heads))
                for u in tails:
                    for v in heads:
                        self._builder.add(u, mark, v)
        self._ignored |= attributes.keys() - (set() if marks else _LATENT)
        return [name for end in ends for name in end]

    def _statements(self, depth: int) -> list[str]:
        if depth > MAX_NESTING:
            raise LimitError(f"groups are nested more than {MAX_NESTING} deep; flatten them")
        members = []
        while not self._take("other", "}"):
            members += self._statement(depth)
        return list(dict.fromkeys(members))

    def graph(self) -> Graph:
        self._take("name", "strict")
        kind = (self._take("name") or "").lower()
        self._name()
        if kind not in _KINDS or not self._take("other", "{"):
            raise self._fail("dagitty text starts with `dag {`, `pdag {`, `mag {` or `pag {`")
        builder = self._builder
        builder.vertices = self._statements(1)  # in the order of their first mention
        if (
            _ANOTHER_GRAPH.search(self._text, self._token.start())
            and self._token.lastgroup != "end"
        ):
            raise self._fail("the dagitty text holds several graphs; give one")
        if self._token.lastgroup != "end":
            raise self._fail("there is more after the graph's closing }; remove it")
        for keyword in sorted(self._keywords):
            builder.assume(f"has `{keyword} [...]`, which is read as a vertex, not as defaults")
        if ignored := sorted(self._ignored - _DECORATION):
            builder.notes.append(f"has attributes that are ignored: {name_list(ignored)}")
        graph = builder.graph(lists_vertices=False)
        if kind not in ("mag", "pag") or has_circles(graph):
            return graph
        if graph.undirected:
            note = "in which -- means selection bias, but it is read as a plain undirected edge"
            return graph._noting(f"is a {kind.upper()}, {note}", assumed=True)
        return graph._noting(
            f"is a {kind.upper()}, whose marks any class but pag reads as plain edges"
        )


def _read_old_syntax(text: str) -> Graph:
    """Lines of `name role @x,y`, an empty line, then lines of a vertex and its children."""
    lines = iter(enumerate(text.strip().split("\n"), 1))
    roles = []
    for number, line in lines:
        if not line.strip():
            break
        if not (variable := _OLD_VARIABLE.fullmatch(line.strip())):
            raise ReadError(
                f"line {number}: expected a variable such as `x E @1,0`, or the empty line "
                "before the edges"
            )
        roles.append((unquote(variable[1]), variable[2]))
    builder = Builder(name for name, _ in roles)
    builder.latent += [name for name, role in roles if "U" in role]
    known = Declared(builder.vertices)
    for number, line in lines:
        names = [unquote(word) for word in line.split() if not word.startswith("@")]
        if unknown := [name for name in names if name not in known]:
            raise ReadError(f"line {number}: {quote(unknown[0][:60])} is not a variable; add it")
        for child in names[1:]:
            builder.add(names[0], "->", child)
    return builder.graph(lists_vertices=True)


def read(text: str, options: Options) -> Graph:
    if string := _R_STRING.fullmatch(text):
        escapes = {"n": "\n", "t": "\t", "r": "\r"}
        text = re.sub(r"(?s)\\(.)", lambda escape: escapes.get(escape[1], escape[1]), string[2])
    elif "{" not in text and _OLD_VARIABLE.match(text.lstrip()):
        return _read_old_syntax(text)
    return _Parser(text, options.threshold).graph()


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"\w+", name, re.ASCII) else '"' + name.replace('"', '\\"') + '"'


def write(graph: Graph, format: str) -> str:
    latent = set(graph._origin.latent)
    lines = [f"{_quoted(v)} [latent]" if v in latent else _quoted(v) for v in graph.vertices]
    for u, mark, v in graph._marked_edges():
        lines.append(f"{_quoted(u)} {mark.replace('o', '@')} {_quoted(v)}")
    kind = "pag" if has_circles(graph) else "pdag" if graph.undirected else "dag"
    return "\n".join([kind + " {", *lines, "}\n"])
