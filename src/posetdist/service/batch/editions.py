"""What keeps a stored row from being reused after a release that would answer differently.

Fingerprints hold these editions and not the version of the package, so that rows outlive releases.
"""

import re
from functools import lru_cache
from typing import Any

from posetdist.service.payloads import is_file_name

# Change this when a release corrects answers: every stored row is then computed afresh.
ANSWERS = "0.1.0"
# Change this when a release reads some input differently. Rows of plain input are still kept.
READERS = "readers 3:"
# Under the MPDAG classes, 0.1.0 repaired PDAGs that are now closed, and broke ties otherwise.
MPDAG_REPAIRS = "mpdag repairs 2:"

_LONGEST_REMEMBERED = 10_000  # characters
_FIRST_CLASSES = ("cpdag", "mpdag", "dag", "admg", "ug", "polytree-cpdag", "polytree-mpdag")
_QUOTED_OR_COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*+")|#[^\n]*+')
_NAME = r"\w[\w.]*+(?:-\w[\w.]*+)*+"
_STATEMENT = rf" *+(?:{_NAME}(?: *+(?:<--?>|--?>|<--?|---?) *+{_NAME})*+ *+)?"
_LINE = re.compile(rf"{_STATEMENT}(?:[;,]{_STATEMENT})*+")
_MARK = re.compile("->|<-|--")
# A circle mark that touches a name, a weight beside an edge, or a row or the header of a table.
_OTHER_NOTATION = re.compile(
    r"(?mi)o-|-o|^ *+[;,]"
    r"|[;,] *+(?:[\d.]\S*?|true|false) *+(?:[;,]|$)|^ *+(?:[\d.][\w.-]*+|true|false) *+[;,]"
    r"|\b(?:from|source|cause|parent|edges?|arcs?|links?)\b"
)
_HEADINGS = ("from", "source", "cause", "parent", "edge", "arc", "link")
_AS_WRITTEN = re.compile(r"(?a)(?:\w++(?: (?:->|--|<->) \w++)?+(?:\n|\Z))++")
_QUOTED_CELL = re.compile(r'(?i)"(?:[-+\d.,e]*+|from|source|cause|parent|.*(?:->|<-|--).*)"')


def _stand_in(found: re.Match[str]) -> str:
    """Nothing for a comment, and a letter for a quoted name unless a table could hold it."""
    if not found[1]:
        return ""
    return found[1] if _QUOTED_CELL.fullmatch(found[1]) else "q"


def is_as_written(text: str) -> bool:
    """Whether this is native text as posetdist writes it, which needs no recognising."""
    if "-" not in text or not _AS_WRITTEN.fullmatch(text):
        return False
    lower = text.lower()
    return not any(word in lower for word in _HEADINGS)


def is_plain_text(text: str) -> bool:
    """Whether this is native text that no release could take for anything else."""
    if is_as_written(text):
        return True  # the checks below would agree, slowly
    bare = _QUOTED_OR_COMMENT.sub(_stand_in, text.replace("\r\n", "\n"))
    lines = [line for line in bare.split("\n") if line.strip()]
    if _OTHER_NOTATION.search(bare) or not all(map(_LINE.fullmatch, lines)):
        return False
    without_edges = [line for line in lines if not _MARK.search(line)]
    if len(lines) > 1 and any(";" in line or "," in line for line in without_edges):
        return False
    return len(without_edges) < len(lines) or not re.search(r"(?m)^ *+\d", bare)


_is_plain_again = lru_cache(maxsize=1024)(is_plain_text)


def _is_plain_graph(value: object, format: str | None) -> bool:
    if isinstance(value, list):
        value = "\n".join(edge for edge in value if isinstance(edge, str))
    elif not (isinstance(value, str) and format in (None, "native")):
        return False
    return _is_plain_again(value) if len(value) <= _LONGEST_REMEMBERED else is_plain_text(value)


def of_pair(pair: dict[str, Any], format: str | None) -> str:
    """The edition that a line of a pairs file depends on, if any."""
    if any(is_file_name(pair.get(key), pair.get("vertices")) for key in "ab"):
        return f"{READERS}file name:"  # an earlier release took it for a vertex
    if pair.get("knowledge") is not None:
        return f"{READERS}knowledge:"  # an earlier release ignored it
    if str(pair.get("class")).strip().lower() == "pag":
        return f"{READERS}pag:"  # an earlier release stored an error for it
    plain = all(_is_plain_graph(pair.get(key), format) for key in "ab")
    return "" if plain and pair.get("class", "cpdag") in _FIRST_CLASSES else READERS


def is_outdated(row: dict[str, Any], repair: bool) -> bool:
    """Whether it holds a refusal of an earlier release, which only its words tell apart.

    0.1.0 refused a PDAG that breaks one of Meek's rules, and up to 0.2.0 repair refused self-loops.
    """
    error = str(row.get("error"))
    return "(Meek's rule " in error or (repair and "self-loop at " in error)


def of_file(data: bytes, format: str | None, encoding: str | None) -> str:
    """The edition that a graph file depends on, if any."""
    if format not in (None, "native") or encoding not in (None, "utf-8"):
        return READERS
    try:
        return "" if is_plain_text(data.decode("utf-8-sig")) else READERS
    except UnicodeDecodeError:
        return READERS
