"""Reads a graph from text or bytes, in the format that is named or recognised.

The flow is one-way: bytes are decoded, the text is unwrapped and becomes a `Sheet`, recognition
names a format, and that format's reader gets the same sheet.
"""

from posetdist.errors import ReadError
from posetdist.formats import decoding, foreign, pasted, recognition, registry
from posetdist.formats.builder import Options
from posetdist.formats.registry import FORMATS, MATRIX_FORMATS
from posetdist.formats.sheet import Sheet
from posetdist.formats.tables import cells
from posetdist.graphs.graph import Graph
from posetdist.spelling import option


def format_name(format: str | None) -> str | None:
    return None if format is None else registry.format_named(format).name


def _read(format: str, content: Sheet | str | bytes, options: Options) -> Graph:
    graph: Graph = registry.load(FORMATS[format].reader)(content, options)
    return graph


def _carrier(text: str, named: str) -> str:
    """A format may name how edges are coded, or a tool, and leave open how they are laid out."""
    if FORMATS[named].container != "table" and named != "tetrad":
        return named
    try:
        found = recognition.announced(text)
    except ReadError:
        return named
    fits = {
        "python": named != "tetrad",
        "tetrad": named == "causal-learn",
        "dot": named == "causal-learn",
        "tetrad-json": named == "tetrad",
        "tetrad-xml": named == "tetrad",
    }
    return found if found and fits.get(found) else named


def from_sheet(sheet: Sheet, format: str | None, options: Options) -> Graph:
    chosen = format or recognition.of_sheet(sheet)
    graph = _read(chosen, sheet if FORMATS[chosen].container == "table" else sheet.text, options)
    doubt = None if format else foreign.doubt_of_lgl(cells.lines(sheet.text))
    return graph._noting(doubt, assumed=True) if doubt else graph


def from_text(
    text: str, format: str | None = None, threshold: float | None = None, lagged: bool = False
) -> Graph:
    named = format_name(format)
    if named and FORMATS[named].container == "binary":
        raise ReadError(f"this is text, not a .{named} file; leave out {option('format')}")
    if named != "native":
        text = pasted.unwrapped(text)
    if not text or text.isspace():
        raise ReadError("it is empty; give at least one vertex")
    carrier = _carrier(text, named) if named else None
    return from_sheet(
        Sheet(text), carrier, Options(named, threshold, lagged or named == "lag-table")
    )


def _from_binary(data: bytes, found: str, options: Options) -> Graph:
    named = options.format
    layouts = (*MATRIX_FORMATS, "arcs", "edge-column", "lag-table")
    if found != "xlsx":
        layouts = (*MATRIX_FORMATS, "tigramite")
    if named not in (None, found, *layouts):
        raise ReadError(f"this is a .{found} file, not {named}; leave out {option('format')}")
    return _read(found, data, options._replace(format=None) if named == found else options)


def from_bytes(
    data: bytes,
    format: str | None = None,
    encoding: str | None = None,
    threshold: float | None = None,
    lagged: bool = False,
) -> Graph:
    if found := recognition.of_bytes(data):
        return _from_binary(data, found, Options(format_name(format), threshold, lagged))
    text, guessed = decoding.decode(data, encoding)
    graph = from_text(text, format, threshold, lagged)
    if guessed and not all(name.isascii() for name in graph.vertices):
        graph = graph._noting("is not UTF-8, and was read as Windows-1252", assumed=True)
        return graph._from(graph._origin._replace(encoding_guessed=True))
    return graph
