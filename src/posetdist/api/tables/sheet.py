"""A table for reading, and its plain, Markdown and HTML forms. Users' text stays text in each."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from posetdist import columns as terminal

NOTHING, MARK = "\N{EN DASH}", "†"
PAD = "\N{FIGURE SPACE}"  # as wide as a digit, to line up the ± of a column

_WIDTH, _LABELS_WIDTH = 100, 40
_MOST_LINES, _MOST_COLUMNS = 60, 30  # in a notebook
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$#!@:]")


@dataclass
class Column:
    heading: str
    cells: list[str]
    attached: bool = False  # it explains the column before, and is never parted from it


@dataclass
class Sheet:
    """`labels` say what a line is about, and are repeated if the `values` need several tables.

    `legend` explains the table. `details`, such as errors, are not for a paper's readers.
    """

    title: str
    labels: list[Column]
    values: list[Column]
    legend: list[str] = field(default_factory=list)
    details: list[str] = field(default_factory=list)


def one_line(value: object) -> str:
    """Text with line breaks and control codes spelt out, so that it cannot upset a table."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(value))


def shortened(text: str, most: int) -> str:
    """Names of files often differ only at one end, so both ends stay."""
    half = most // 2
    return text if len(text) <= most else f"{text[: half - 1]}…{text[-half:]}"


def grid(title: str, header: Sequence[str], lines: Iterable[Sequence[object]]) -> Sheet:
    """A sheet whose first column labels the lines."""
    columns = [Column(one_line(heading), []) for heading in header]
    for line in lines:
        for column, value in zip(columns, line, strict=True):
            column.cells.append(NOTHING if value is None else one_line(value))
    return Sheet(title, columns[:1], columns[1:])


def parted(
    values: Sequence[Column], width: Callable[[Column], float], room: float
) -> list[list[Column]]:
    """The columns that do not fit go into a further table."""
    units: list[list[Column]] = []
    for column in values:
        if not column.attached:
            units.append([])
        units[-1].append(column)
    parts: list[list[Column]] = [[]]
    for unit in units:
        if parts[-1] and sum(map(width, parts[-1] + unit)) > room:
            parts.append([])
        parts[-1] += unit
    return parts


def _width(column: Column) -> int:
    return max(map(terminal.width, (column.heading, *column.cells)))


def _padded(column: Column, left: bool) -> list[str]:
    width = _width(column)
    gaps = (
        (text, " " * (width - terminal.width(text))) for text in (column.heading, *column.cells)
    )
    return [text + gap if left else gap + text.replace(PAD, " ") for text, gap in gaps]


def as_text(sheet: Sheet) -> str:
    labels = [_padded(column, left=True) for column in sheet.labels]
    room = _WIDTH + 2 - min(sum(_width(column) + 2 for column in sheet.labels), _LABELS_WIDTH)
    tables = []
    for part in parted(sheet.values, lambda column: _width(column) + 2, room):
        lines = zip(*labels, *(_padded(column, left=False) for column in part), strict=True)
        tables.append("\n".join("  ".join(line).rstrip() for line in lines))
    below = "\n".join([*sheet.legend, *sheet.details])
    return "\n\n".join(filter(None, [f"{sheet.title}:", *tables, below]))


def as_markdown(sheet: Sheet) -> str:
    def escaped(text: str) -> str:
        return _MARKDOWN.sub(r"\\\g<0>", text.replace(PAD, ""))

    columns = [map(escaped, (x.heading, *x.cells)) for x in (*sheet.labels, *sheet.values)]
    header, *lines = zip(*columns, strict=True)
    rule = [":--"] * len(sheet.labels) + ["--:"] * len(sheet.values)
    table = "".join(f"| {' | '.join(line)} |\n" for line in (header, rule, *lines))
    return table + "".join(f"\n{escaped(text)}\n" for text in (*sheet.legend, *sheet.details))


def _element(tag: str, text: str, style: str = "") -> str:
    # A notebook would typeset what stands between two dollars, but not across elements.
    import html  # every command loads this module, and html lists two thousand entities

    safe = html.escape(text).replace("$", "<span>$</span>")
    return f'<{tag} style="{style}">{safe}</{tag}>' if style else f"<{tag}>{safe}</{tag}>"


def _html_table(sheet: Sheet) -> str:
    styled = [(column, "text-align:left") for column in sheet.labels]
    styled += [(x, "text-align:right;white-space:nowrap") for x in sheet.values[:_MOST_COLUMNS]]
    count = len(sheet.labels[0].cells)
    head = "".join(_element("th", column.heading, style) for column, style in styled)
    lines = (
        "".join(_element("td", column.cells[i], style) for column, style in styled)
        for i in range(min(count, _MOST_LINES))
    )
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    cuts = ((_MOST_LINES, count, "rows"), (_MOST_COLUMNS, len(sheet.values), "columns"))
    below = [f"The first {most} of {n:,} {noun} are shown." for most, n, noun in cuts if n > most]
    return "\n".join(
        [
            _element("p", sheet.title),
            f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>",
            *(_element("p", text) for text in (*below, *sheet.legend, *sheet.details)),
        ]
    )


def as_html(*sheets: Sheet) -> str:
    tables = "\n".join(map(_html_table, sheets))
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{tables}\n</div>'
