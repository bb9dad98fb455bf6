"""The file of the reported graph. Its format is checked before the search."""

from collections.abc import Iterable, Sequence

from posetdist.api.reading.series import like
from posetdist.errors import UsageError
from posetdist.files import TEXT_ENDINGS, FilePath, check_ending, check_writable, ending_of
from posetdist.formats.registry import WRITE_FORMATS, format_named
from posetdist.formats.writing import to_text
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.graph import Graph
from posetdist.spelling import option

_BY_ENDING = {
    ".csv": "matrix",
    ".dot": "dot",
    ".gv": "dot",
    ".graphml": "graphml",
    ".dagitty": "dagitty",
}


def format_for(path: FilePath | None, to: str | None, kind: GraphClass) -> str:
    """The one that is named, or else that of the file's ending."""
    if path is None:
        if to is not None:
            raise UsageError(f"{option('to')} is the format of a file; give {option('output')} too")
        return "native"
    check_writable(path)
    if to is not None:
        to = format_named(to, WRITE_FORMATS).name
        check_ending(path, f"{to} text", ".txt", *TEXT_ENDINGS)
        return to
    to = _BY_ENDING.get(ending_of(path), "native")
    if to == "native":
        remedy = f"end it in .txt, {', '.join(_BY_ENDING)}, or name a format with {option('to')}"
        check_ending(path, "native text", remedy=remedy, strict=True)
    return "pcalg-pag" if to == "matrix" and kind.family == "pag" else to


def require_room(to: str, names: Sequence[str], members: Iterable[Graph]) -> None:
    """Refuse a format that cannot hold the names, or the members' kinds of edge."""
    if to == "native":
        return
    members = list(members)
    to_text(like(members[0], Graph(names)), to)
    for mark in {mark for graph in members for mark, edges in graph._kinds() if edges}:
        to_text(like(members[0], Graph._of_edges((), [("x", mark, "y")])), to)
