"""A sheet as LaTeX that needs no package, and fits an `article` page at 10, 11 or 12 pt.

Widths are in ems, and are never less than those of Computer Modern.
"""

import re
import string
import unicodedata
from collections.abc import Iterator, Sequence

from posetdist.api.tables.sheet import MARK, NOTHING, PAD, Column, Sheet, parted, shortened

_ROOMS = {"small": 35.5, "footnotesize": 38.5}  # the least width of the text, in ems of each size
_GAP = 0.8
_PAGE_LINES = 32
_MOST_LABELS, _LONGEST_TEXT = 5, 160
_NARROW_LABEL, _WIDEST_HEADING = 7.0, 5.0

_EMS = {
    c: ems
    for letters, ems in (
        (string.punctuation + "±", 0.78),
        (string.ascii_uppercase, 0.79),
        (string.ascii_lowercase + "SJ", 0.57),
        (string.digits + "ago/*{}$_" + PAD + NOTHING + MARK, 0.5),
        ("cez", 0.46),
        ("rstI()", 0.4),
        ("f- ", 0.34),
        ("il.,:;![]'", 0.28),
        ("\N{THIN SPACE}", 0.17),
        ("m%#", 0.84),
        ("w", 0.73),
        ("MW…", 1.2),
    )
    for c in letters
}
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
_SPELT = (
    {c: f"\\{c}" for c in "&%$#_{}"}
    | {c: f"{{{c}}}" for c in "[]*"}  # after the \\ of the line before, they would be its options
    | {
        unicodedata.lookup(f"greek small letter {name.replace('mbd', 'md')}"): f"$\\{name}$"
        for name in (*_GREEK.split(), "upsilon", "phi", "chi", "psi", "omega")
    }
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "|": r"\textbar{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "\N{THIN SPACE}": r"\,",
        "±": r"$\pm$",
        "…": r"\dots{}",
        MARK: r"$^\dagger$",
        NOTHING: r"\textendash{}",
        PAD: r"\phantom{0}",
    }
)
_ACCENTED = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿćčěłńňőřśšűźżžœ")


def _known(c: str) -> bool:
    """Whether pdfLaTeX can set it without a package."""
    return c.isascii() or c in _SPELT or c == "ß" or (c.lower() in _ACCENTED and c < "\u0180")


def _letter(c: str) -> str:
    if _known(c):
        return _SPELT.get(c, c)
    return rf"\ifdefined\Umathchar {c}\else(U+{ord(c):04X})\fi{{}}"  # only Unicode engines have it


def _tight(text: str) -> str:
    return re.sub(r"(?<=\d) ± ", "\N{THIN SPACE}±\N{THIN SPACE}", text)


def _escaped(text: str) -> str:
    spelt = "".join(map(_letter, _tight(text)))
    return re.sub(r"([-',])(?=\1)", r"\1{}", spelt)  # -- would become a dash


def _ems(text: str) -> float:
    return sum(_EMS.get(c) or (1.05 if _known(c) else 6.2) for c in _tight(text))


def _wrapped(text: str, most: float) -> list[str]:
    """Lines that end after a space or a separator if they can, and elsewhere if they must."""
    text = shortened(text, _LONGEST_TEXT)
    if _ems(text) <= most:
        return [text]
    lines = [""]
    for word in re.split(r"(?<=[ /_,-])", text):
        for piece in [word] if _ems(word.rstrip()) <= most else word:
            if lines[-1] and _ems((lines[-1] + piece).rstrip()) > most:
                lines.append("")
            lines[-1] += piece
    kept = _PAGE_LINES // 3
    lines = lines if len(lines) <= kept else [*lines[: kept - 2], "…", lines[-1]]
    return [line.strip() for line in lines]


class _Set:
    """A column broken into lines: first its heading, then each cell."""

    def __init__(self, column: Column, label_width: float | None = None) -> None:
        if label_width is None:
            self.side, cells = "r", [[text] for text in column.cells]
            words = [min(_ems(word), _WIDEST_HEADING) for word in column.heading.split()]
            most = max([*words, *map(_ems, column.cells)], default=0)
        else:
            self.side, cells = "l", [_wrapped(text, label_width) for text in column.cells]
            most = label_width
        self.entries = [_wrapped(column.heading, most), *cells]
        self.width = _GAP + max(_ems(line) for entry in self.entries for line in entry)

    def entry(self, number: int) -> str:
        lines = list(map(_escaped, self.entries[number]))
        if len(lines) == 1:
            return lines[0]
        begin = rf"\begin{{tabular}}[{'t' if number else 'b'}]{{@{{}}{self.side}@{{}}}}"
        return begin + r"\\".join(lines) + r"\end{tabular}"


def _merged(labels: list[Column]) -> list[Column]:
    if len(labels) <= _MOST_LABELS:
        return labels
    cells = [", ".join(line) for line in zip(*(column.cells for column in labels), strict=True)]
    return [Column(", ".join(column.heading for column in labels), cells)]


def _fitted(sheet: Sheet) -> tuple[str, list[list[_Set]]]:
    """Rather a smaller font than wrapped names, and rather those than several tables."""
    values = {id(column): _Set(column) for column in sheet.values}
    needed = sum(column.width for column in values.values())

    def labels_within(room: float, narrowest: float) -> list[_Set] | None:
        for width in range(int(room), int(narrowest) - 1, -1):
            if sum(min(x, width) + _GAP for x in natural) <= room:
                return [_Set(column, width) for column in labels]
        return None

    labels = _merged(sheet.labels)
    natural = [max(map(_ems, (column.heading, *column.cells))) for column in labels]
    for size, room in _ROOMS.items():
        if sum(natural) + _GAP * (len(labels) - 1) + needed <= room:
            return size, [[*(_Set(column, room) for column in labels), *values.values()]]
    room += _GAP  # there is none outside the outer columns
    if left := labels_within(room - needed, _NARROW_LABEL):
        return size, [[*left, *values.values()]]
    left = labels_within(room / 2, _NARROW_LABEL) or labels_within(room * 2 / 3, 1) or []
    room -= sum(column.width for column in left)
    parts = parted(sheet.values, lambda column: values[id(column)].width, room)
    return size, [[*left, *(values[id(column)] for column in part)] for part in parts]


def _tabulars(columns: Sequence[_Set]) -> Iterator[str]:
    """A tabular cannot break across pages, so a long table is several."""
    heights = [max(map(len, line)) for line in zip(*(x.entries for x in columns), strict=True)]
    pages: list[list[int]] = [[]]
    for number in range(1, len(heights)):
        if pages[-1] and sum(heights[i] for i in (0, *pages[-1], number)) > _PAGE_LINES:
            pages.append([])
        pages[-1].append(number)
    for page in pages:
        head, *body = (" & ".join(x.entry(i) for x in columns) + r" \\" for i in (0, *page))
        begin = r"\noindent\begin{tabular}{@{}" + "".join(x.side for x in columns) + "@{}}"
        yield "\n".join([begin, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])


def as_latex(sheet: Sheet) -> str:
    size, tables = _fitted(sheet)
    blocks = [tabular for columns in tables for tabular in _tabulars(columns)]
    if sheet.legend:
        blocks.append(r"\noindent\raggedright " + _escaped(" ".join(sheet.legend)))
    return "\n".join(
        [
            *(f"% {text}" for text in (sheet.title, *sheet.details)),
            rf"\par\begingroup\{size}\setlength{{\tabcolsep}}{{{_GAP / 2}em}}",
            r"\renewcommand{\arraystretch}{1.15}",
            "\n\\par\\medskip\n".join(blocks),
            "\\par\\endgroup\n",
        ]
    )
