"""The chart of `adjust`: a row for each set, with its guarantee and the edges that break it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from posetdist.pictures.charts.style import PAGE_INCHES, RULE
from posetdist.pictures.figure import BLUE, INK, ORANGE, VERMILION
from posetdist.pictures.guarantees import Guarantee, Ranking

# Lengths are in points.
_WIDTH, _MARGIN, _GAP, _LINE, _SIZE = 72 * PAGE_INCHES, 6.0, 12.0, 9.5, 7.5
_NAMES, _SCALE, _COUNTS, _BEST = 112.0, 68.0, 68.0, 30.0
_HEAD, _MOST_LINES, _MOST_ITEMS = 50.0, 3, 40
_ORDER = (
    "Sets are ranked by guarantee, then by best case (the most added edges that a set can "
    "survive), then by size."
)
_SURE: dict[str, Any] = {"color": BLUE, "marker": "o", "markersize": 4.5, "linewidth": 2}
_FAILS: dict[str, Any] = {"color": VERMILION, "marker": "X", "markersize": 6.5, "lw": 0, "mew": 0}
_OPEN: dict[str, Any] = {"color": INK, "linestyle": ":", "linewidth": 1}


def _length(text: str, size: float = _SIZE) -> float:
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)[0]


def _wrapped(items: Sequence[str], room: float, start: str = "", end: str = "") -> list[str]:
    """As many whole items as fit on a few lines, and a count of the others."""
    lengths = [_length(f"{item}, ") for item in items[:_MOST_ITEMS]]
    lines = [start]
    for kept in range(len(lengths), 0, -1):
        more = [f"and {len(items) - kept:,} more"] * (kept < len(items))
        words = [*(f"{item}," for item in items[: kept - 1]), items[kept - 1], *more]
        lines, used = [start], _length(start)
        for word, length in zip(words, [*lengths[:kept], *map(_length, more)], strict=True):
            if used + length > room and lines[-1] not in ("", "{"):
                lines, used = [*lines, ""], 0
            lines[-1] += word + " "
            used += length
        if len(lines) <= _MOST_LINES:
            break
    return [*map(str.rstrip, lines[:-1]), lines[-1].rstrip() + end]


def _draw_guarantees(axes: Axes, sets: Sequence[Guarantee], ys: Sequence[float]) -> None:
    last = max([2, *(entry.breaks_at + 1 for entry in sets if entry.breaks_at)])
    ticks = MaxNLocator(4, integer=True).tick_values(0, last)
    for entry, y in zip(sets, ys, strict=True):
        if not entry.decided:  # all that is known is that it is valid as given
            axes.plot([0, 0.9 * last], [y, y], **_OPEN)
            axes.plot([0], [y], **_SURE)
            axes.text(last, y, "?", ha="center", va="center_baseline")
        elif entry.breaks_at is None:
            axes.plot([0, last], [y, y], **_SURE, markevery=[0])
            axes.plot([last], [y], color=BLUE, marker=">", markersize=6)
        else:
            sure = range(entry.breaks_at)
            axes.plot(sure, [y] * len(sure), **_SURE)
            axes.plot([entry.breaks_at], [y], **_FAILS)
    axes.set_xticks([x for x in ticks if 0 <= x <= last])
    axes.set_xlim(-0.08 * last, 1.08 * last)
    axes.set_xlabel("edges added", size=_SIZE, labelpad=2)
    axes.grid(axis="x")


def _draw_counts(axes: Axes, sets: Sequence[Guarantee], ys: Sequence[float]) -> None:
    most = max([1, *(entry.single_breaks or 0 for entry in sets)])
    for entry, y in zip(sets, ys, strict=True):
        if (count := entry.single_breaks) is not None:
            axes.barh(y, count, 7, color=ORANGE)
            axes.text(count + 0.06 * most, y, f"{count:,}", va="center_baseline", size=_SIZE)
    axes.set_xlim(0, 1.6 * most)
    axes.set_axis_off()


def _keys(sets: Sequence[Guarantee]) -> list[Line2D]:
    keys = [
        Line2D([], [], label="valid whichever edges are added", **_SURE),
        Line2D([], [], label="can fail", **_FAILS),
    ]
    if not all(entry.decided for entry in sets):
        keys.append(Line2D([], [], label="not known", **_OPEN))
    return keys


def guarantees_figure(ranking: Ranking) -> Figure:
    sets = ranking.sets
    names = [_wrapped(entry.members, _NAMES, "{", "}") for entry in sets]
    named = min(_NAMES, max([30, *(_length(line) for lines in names for line in lines)]))
    scale_x = _MARGIN + named + _GAP
    counts_x = scale_x + _SCALE + _GAP
    edges_x = counts_x + _COUNTS + _GAP / 2
    room = _WIDTH - _MARGIN - _BEST - edges_x
    edges = [_wrapped(entry.edges, room - _GAP, f"{entry.verdict()} ".lstrip()) for entry in sets]
    rules = [_HEAD]
    for left, right in zip(names, edges, strict=True):
        rules.append(rules[-1] + _LINE * max(len(left), len(right)) + 6)
    ys = [(above + below) / 2 for above, below in pairwise(rules)]
    bottom = max(rules[-1], _HEAD + _LINE)
    notes = [_ORDER, *ranking.footnotes]
    height = bottom + 34 + _LINE * len(notes)
    figure = Figure(figsize=(PAGE_INCHES, height / 72))

    def write(x: float, y: float, text: str, room: float = _WIDTH, **style: Any) -> None:
        """Text that is still too wide for its column shrinks, so it never covers another."""
        size = style.pop("size", _SIZE)
        size *= min(1, room / max(1, *(_length(line, size) for line in text.split("\n"))))
        style.setdefault("va", "center")
        figure.text(x / _WIDTH, 1 - y / height, text, size=size, **style)

    def column(x: float, width: float) -> Axes:
        box = x / _WIDTH, 1 - bottom / height, width / _WIDTH, (bottom - _HEAD) / height
        axes = figure.add_axes(box, ylim=(bottom, _HEAD), yticks=[], facecolor="none")
        axes.spines["left"].set_visible(False)
        axes.tick_params(labelsize=_SIZE, length=2, pad=2)
        return axes

    end = _WIDTH - _MARGIN
    write(_MARGIN, 12, ranking.title, end - _MARGIN, size=9)
    for x, heading in (
        (_MARGIN, "set"),
        (scale_x, "guarantee"),
        (counts_x, f"single edges that\nbreak it, of {ranking.addable:,}"),
        (edges_x + _GAP, "broken by adding"),
    ):
        write(x, _HEAD - 4, heading, va="bottom")
    write(end, _HEAD - 4, "best\ncase", va="bottom", ha="right")
    for entry, y, left, right in zip(sets, ys, names, edges, strict=True):
        write(_MARGIN, y, "\n".join(left), named + _GAP / 2)
        slant = "normal" if entry.edges else "italic"
        write(edges_x + _GAP, y, "\n".join(right), room - _GAP, style=slant)
        write(end, y, entry.best_case, ha="right")
    for y in rules:
        ends, level = (_MARGIN / _WIDTH, end / _WIDTH), [1 - y / height] * 2
        colour = INK if y in (_HEAD, bottom) else RULE
        figure.add_artist(Line2D(ends, level, color=colour, linewidth=0.8, zorder=-1))
    _draw_guarantees(column(scale_x, _SCALE), sets, ys)
    _draw_counts(column(counts_x, _COUNTS), sets, ys)
    corner = end / _WIDTH, 1 - (bottom + 9) / height
    figure.legend(
        handles=_keys(sets), loc="upper right", bbox_to_anchor=corner, ncols=3, fontsize=7,
        borderaxespad=0, borderpad=0, columnspacing=1, handletextpad=0.4, handlelength=1.6,
    )  # fmt: skip
    for i, note in enumerate(notes):
        write(_MARGIN, bottom + 34 + _LINE * i, note, end - _MARGIN, size=7)
    return figure
