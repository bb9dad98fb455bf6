"""The Graphviz library that pygraphviz carries. It is not thread-safe, so every use is locked.

pygraphviz has no call to catch Graphviz's messages, to parse from memory or to tell an HTML label
from a quoted one, so the calls go straight to the library that it has loaded.
"""

import ctypes
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from posetdist.errors import ReadError, UsageError

_LOCK = threading.RLock()
_NODE, _EDGE = 1, 2
_POINTER = ctypes.c_void_p
_MESSAGES: list[bytes] = []  # the pieces of what Graphviz would have written to stderr
# It is never freed, since Graphviz keeps its address if a session is cut short as it begins.
_HANDLER = ctypes.CFUNCTYPE(None, ctypes.c_char_p)(_MESSAGES.append)
_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "agseterrf": (_POINTER, [_POINTER]),
    "agreseterrors": (ctypes.c_int, []),
    "agmemread": (_POINTER, [ctypes.c_char_p]),
    "agclose": (ctypes.c_int, [_POINTER]),
    "agisdirected": (ctypes.c_int, [_POINTER]),
    "agfstnode": (_POINTER, [_POINTER]),
    "agnxtnode": (_POINTER, [_POINTER, _POINTER]),
    "agfstout": (_POINTER, [_POINTER, _POINTER]),
    "agnxtout": (_POINTER, [_POINTER, _POINTER]),
    "aghead": (_POINTER, [_POINTER]),
    "agnameof": (ctypes.c_char_p, [_POINTER]),
    "agattr_text": (_POINTER, [_POINTER, ctypes.c_int, ctypes.c_char_p, ctypes.c_char_p]),
    "agxget": (_POINTER, [_POINTER, _POINTER]),
    "aghtmlstr": (ctypes.c_int, [_POINTER]),
    "gvLayout": (ctypes.c_int, [_POINTER, _POINTER, ctypes.c_char_p]),
    "gvFreeLayout": (ctypes.c_int, [_POINTER, _POINTER]),
    "gvRenderData": (ctypes.c_int, [_POINTER, _POINTER, ctypes.c_char_p, _POINTER, _POINTER]),
    "gvFreeRenderData": (None, [_POINTER]),
    "gvFreeContext": (ctypes.c_int, [_POINTER]),
}
# Graphviz forgets a name that starts with %. This byte, which UTF-8 never has, stands in for it.
_PERCENT = b"\xff"


class Html(str):
    """A value that was written in angle brackets."""


Attributes = dict[str, str]


class Parsed(NamedTuple):
    """Nodes in the order of their first mention. Defaults are applied, and empty values dropped."""

    directed: bool
    nodes: dict[str, Attributes]
    edges: list[tuple[str, str, Attributes]]


@cache
def _library() -> ctypes.PyDLL:
    try:
        library = ctypes.PyDLL(import_module("pygraphviz._graphviz").__file__)
        for name, (result, arguments) in _SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
    except (ImportError, OSError, AttributeError) as error:
        raise UsageError(
            f"Graphviz could not be loaded ({error}); install the wheel of pygraphviz 2"
        ) from None
    return library


@contextmanager
def _session() -> Iterator[None]:
    """Sole use of Graphviz. Close each graph before the block ends."""
    with _LOCK:
        library = _library()
        _MESSAGES.clear()
        earlier = library.agseterrf(ctypes.cast(_HANDLER, _POINTER))
        try:
            yield
        finally:
            library.agseterrf(earlier)
            library.agreseterrors()


@contextmanager
def _opened(text: bytes) -> Iterator[int | None]:
    graphs: list[int | None] = []
    try:
        # A Ctrl-C during the call is raised as it returns, which is before an assignment.
        graphs.extend(map(_library().agmemread, [text]))
        yield graphs[0]
    finally:
        for graph in filter(None, graphs):
            _library().agclose(graph)


def _first_message() -> str:
    return _decoded(b"".join(_MESSAGES)).partition("\n")[0]


def _encoded(text: str) -> bytes:
    data = text.encode(errors="surrogatepass")
    return data.replace(b'"%', b'"' + _PERCENT).replace(b"<%", b"<" + _PERCENT)


def _decoded(data: bytes) -> str:
    return data.replace(_PERCENT, b"%").decode(errors="surrogateescape")


def _attribute_reader(graph: int, kind: int, names: set[str]) -> Callable[[int], Attributes]:
    library = _library()
    symbols = [
        (name, symbol)
        for name in sorted(names)
        if (symbol := library.agattr_text(graph, kind, _encoded(name), None))
    ]

    @cache  # Graphviz keeps one copy of each distinct string
    def text_at(address: int | None) -> str:
        text = _decoded(ctypes.string_at(address)) if address else ""
        return Html(text) if text and library.aghtmlstr(address) else text

    def attributes(item: int) -> Attributes:
        return {name: v for name, symbol in symbols if (v := text_at(library.agxget(item, symbol)))}

    return attributes


def _contents(graph: int, attribute_names: set[str]) -> Parsed:
    library = _library()
    of_node, of_edge = (_attribute_reader(graph, kind, attribute_names) for kind in (_NODE, _EDGE))
    names = {}
    node = library.agfstnode(graph)
    while node:
        names[node] = _decoded(library.agnameof(node))
        node = library.agnxtnode(graph, node)
    parsed = Parsed(bool(library.agisdirected(graph)), {}, [])
    for node, name in names.items():
        parsed.nodes.setdefault(name, {}).update(of_node(node))
        edge = library.agfstout(graph, node)
        while edge:
            parsed.edges.append((name, names[library.aghead(edge)], of_edge(edge)))
            edge = library.agnxtout(graph, edge)
    return parsed


def parse(text: str, attribute_names: set[str]) -> Parsed:
    """The first graph in DOT text, whose cost the caller has bounded. A warning is a refusal."""
    with _session(), _opened(_encoded(text)) as graph:
        if _MESSAGES or not graph:
            said = _first_message().removeprefix("Error: ").removeprefix("Warning: ")
            said = "".join(c if c.isprintable() else "?" for c in said[:200])
            remedy = "split that chain of edges" if "exhausted" in said else "mend the DOT text"
            raise ReadError(f"Graphviz says: {said or 'there is no graph'}; {remedy}")
        return _contents(graph, attribute_names)


def _run(text: str, engine: str, format: str) -> bytes:
    library, data, size = _library(), _POINTER(), ctypes.c_size_t()
    with ExitStack() as stack:
        context = int(import_module("pygraphviz.graphviz").gvContextWithBuiltins())
        stack.callback(library.gvFreeContext, context)
        if graph := stack.enter_context(_opened(text.encode())):
            # These two do nothing if there is nothing to free.
            stack.callback(library.gvFreeLayout, context, graph)
            stack.callback(library.gvFreeRenderData, data)
            failed = library.gvLayout(context, graph, engine.encode()) or library.gvRenderData(
                context, graph, format.encode(), ctypes.byref(data), ctypes.byref(size)
            )
            if not failed and size.value:
                return ctypes.string_at(data, size.value)
    raise UsageError(
        f"Graphviz could not draw this ({_first_message()[:200]}); draw a smaller part"
    )


@cache
def _load_fonts() -> None:
    """The wheel's old fontconfig grumbles once about a newer system's settings, on descriptor 2."""
    with _session(), suppress(OSError), open(os.devnull, "wb") as nowhere:
        kept = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            _run("digraph { a }", "dot", "plain")
        finally:
            os.dup2(kept, 2)
            os.close(kept)


def render(text: str, engine: str, format: str) -> bytes:
    """Lay out DOT text that we wrote. It cannot be interrupted, so the caller bounds its cost."""
    with _session():
        _load_fonts()
        return _run(text, engine, format)
