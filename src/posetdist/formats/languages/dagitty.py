"""dagitty's language: `dag { x -> {a b} ; a <-> b [pos="1,0"] }`."""

import re

from posetdist.errors import LimitError
from posetdist.formats.builder import Builder
from posetdist.graphs.graph import Graph
from posetdist.graphs.text import PAG_MESSAGE, error_at, name_list

MAX_NESTING = 50
_TOKEN = re.compile(
    r'[\s;,]*+(?:(?P<name>[\w.]+)|"(?P<quoted>(?:[^"\\]|\\"|\\)*+)"'
    r"|(?P<mark><->|@->|<-@|--@|@-@|@--|->|<-|--)|(?P<other>.)|(?P<end>\Z))",
    re.DOTALL,
)


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, _TOKEN.finditer(text)
        self._token = next(self._tokens)
        self.builder = Builder()
        self.latent: list[str] = []

    def _fail(self, problem: str) -> Exception:
        return error_at(self._text, self._token.start(self._token.lastgroup or 0), problem)

    def _take(self, kind: str, wanted: str | None = None) -> str | None:
        found = self._token[kind]
        if found is None or wanted not in (None, found):
            return None
        self._token = next(self._tokens)
        return found

    def _name(self) -> str | None:
        quoted = self._take("quoted")
        return self._take("name") if quoted is None else quoted.replace('\\"', '"')

    def _attributes(self) -> set[str]:
        words = set()
        if self._take("other", "["):
            while not self._take("other", "]"):
                if self._token.lastgroup == "end":
                    raise self._fail("an attribute list never ends; close it with ]")
                words.add(self._token["name"])
                self._token = next(self._tokens)
        return words

    def _end(self, depth: int) -> list[str]:
        if self._take("other", "{"):
            return self._statements(depth + 1)
        if (name := self._name()) is None:
            raise self._fail("expected a name or a group in braces, and at the end }")
        if self._take("other", "="):  # an option of the whole graph, such as bb
            self._name()
            return []
        self.builder.vertices.append(name)
        return [name]

    def _statements(self, depth: int) -> list[str]:
        if depth > MAX_NESTING:
            raise LimitError(f"groups are nested more than {MAX_NESTING} deep; flatten them")
        members = []
        while not self._take("other", "}"):
            left = first = self._end(depth)
            members += left
            while mark := self._take("mark"):
                right = self._end(depth)
                self.builder.reserve(len(left) * len(right))
                for u in left:
                    for v in right:
                        self.builder.add(u, mark, v)
                members += right
                left = right
            if self._attributes() & {"latent", "unobserved"} and left is first:
                self.latent += first
        return list(dict.fromkeys(members))

    def graph(self) -> None:
        self._take("name", "strict")
        kind = (self._take("name") or "").lower()
        if kind in ("pag", "mag"):
            raise self._fail(
                PAG_MESSAGE if kind == "pag" else "MAGs are not supported; give an ADMG as a dag"
            )
        self._name()
        if kind not in ("dag", "pdag", "graph", "digraph") or not self._take("other", "{"):
            raise self._fail("dagitty text starts with `dag {` or `pdag {`")
        self._statements(1)
        if self._token.lastgroup != "end":
            raise self._fail("there is more after the graph's closing }; give one graph")


def read(text: str) -> Graph:
    parser = _Parser(text)
    parser.graph()
    if parser.latent:
        parser.builder.notes.append(f"marks {name_list(parser.latent)} as latent, which is ignored")
    return parser.builder.graph(lists_vertices=False)


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"\w+", name, re.ASCII) else '"' + name.replace('"', '\\"') + '"'


def write(graph: Graph) -> str:
    lines = [_quoted(name) for name in graph.vertices]
    lines += [f"{_quoted(u)} {mark} {_quoted(v)}" for u, mark, v in graph._marked_edges()]
    return "\n".join(["pdag {" if graph.undirected else "dag {", *lines, "}\n"])
