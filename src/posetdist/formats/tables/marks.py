"""What a cell of an edge table can hold: a mark, an endpoint, a flag, a number or a sign."""

import math
import re

from posetdist.formats import endpoints
from posetdist.formats.tables.cells import DECIMAL

NO_EDGE = "no edge"
SYMMETRIC = ("--", "<->", "o-o", NO_EDGE)

_MISSING = frozenset(
    {"", "NA", "<NA>", "N/A", "#N/A", "n/a", "n.a.", "N.A.", "NaN", "nan", "None", "NULL", "null"}
)
_NUMBER = re.compile(rf"{DECIMAL}|[-+]?inf(?:inity)?", re.I)
_SYMBOL = re.compile(r"([<o]?)(?:-++|=++)([>o|]?)")
_ANY_SYMBOL = re.compile(r"[<ox*+?@]?[-=][-=?/]*+[>ox*+?|@]?")
_DRAWN = str.maketrans(
    dict.fromkeys("→⟶⇒⟹➔➜⇾⊣", "->")
    | dict.fromkeys("←⟵⇐⟸⇽", "<-")
    | dict.fromkeys("↔⟷⇔⟺", "<->")
    | dict.fromkeys("–—―─", "--")
    | dict.fromkeys("−‐‑", "-")
    | dict.fromkeys("∘○◦@", "o")
    | {"\ufe0f": ""}
)
_SPELLINGS = {
    "->": "directed directededge arc arrow forward oriented compelled unidirectional => =~ >",
    "<-": "reverse reversed backward backwards back ~ <",
    "--": "undirected undirectededge unoriented reversible mutual nondirectional",
    "<->": "bidirected bidirectededge bidirectional confounded latentconfounder <> ~~",
    "o->": "partiallyoriented partiallydirected o>",
    "<-o": "<o",
    "o-o": "nondirected oo",
    "o--": "partiallyundirected",
    NO_EDGE: "noedge absent nolink notadjacent nonadjacent",
}
_WORDS = {word: mark for mark, words in _SPELLINGS.items() for word in words.split()}
_ENDPOINTS = (
    dict.fromkeys(("tail", "-", "none", "line"), "-")
    | dict.fromkeys(("arrow", "arrowhead", "head", ">", "<", "normal"), ">")
    | dict.fromkeys(("circle", "o", "odot", "dot", "@", "∘", "○", "◦"), "o")
)
_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "present", "wahr", "vrai"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "absent", "falsch", "faux"), False
)
_RELATION = re.compile(
    r"[-+?]|\+-|\+/-|p[pdrm]|rc|cr|gl|mp|pos|neg|up|down|positive|negative"
    r"|causes?|leads?[-_ ]to|affects?"
    r"|(?:activat|inhibit|repress|regulat|interact|stimulat|suppress|promot|increas|decreas"
    r"|influenc|phosphorylat|induc|control|bind|upregulat|downregulat)"
    r"(?:e?s?|ion|or|ory|ing)(?:[-_ ][-_ a-z]*+)?",
    re.I,
)


def is_missing(cell: str) -> bool:
    return cell in _MISSING


def number(cell: str) -> float | None:
    cell = cell.replace("\u2212", "-").removesuffix("%")
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", "."))
    # A weight too small for a float is still not zero.
    if value == 0 and re.match(r"[^eE]*[1-9]", cell):
        return math.ulp(0.0)
    return value


def flag(cell: str) -> bool | None:
    value = number(cell)
    return bool(value) if value in (0, 1) else _FLAGS.get(cell.lower())


def endpoint(cell: str) -> str | None:
    """The mark at one end of an edge: - for a tail, > for a head, or o for a circle."""
    return _ENDPOINTS.get(cell.lower().removeprefix("endpoint."))


def mark(cell: str) -> str | None:
    """The mark as Builder spells it, or NO_EDGE. A lone - is none: it may be a sign."""
    if cell[-1:].isdigit():  # most names and all weights, quickly
        return None
    text = cell.translate(_DRAWN).replace(" ", "").lower()
    if text in ("-", "=", "<="):
        return None
    if symbol := _SYMBOL.fullmatch(text):
        left, right = symbol[1].replace("<", ">"), symbol[2].replace("|", ">")
        return endpoints.between(left or "-", right or "-")
    if text == "...":
        return NO_EDGE
    if ends := re.fullmatch(r"(tail|arrow|circle)[-_,/]?(tail|arrow|circle)", text):
        return endpoints.between(ends[1], ends[2])
    return _WORDS.get(re.sub(r"(?<=[a-z])[-_](?=[a-z])", "", text))


def is_symbol(cell: str) -> bool:
    """Whether a cell is a drawn mark, known (-->) or not (x-x, -?>), and so no name."""
    return bool(_ANY_SYMBOL.fullmatch(cell if cell.isascii() else cell.translate(_DRAWN)))


def is_relation(cell: str) -> bool:
    """Whether a cell is a sign, or the name of an interaction as SIF files have them."""
    return bool(_RELATION.fullmatch(cell.replace("\u2212", "-")))
