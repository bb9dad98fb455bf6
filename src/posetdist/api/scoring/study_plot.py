"""The figure of a study: three means and their spread, for one column of a paper."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator
from matplotlib.transforms import offset_copy

from posetdist.api.results.studies import Study, group_keys, label
from posetdist.api.tables.columns import heading
from posetdist.api.tables.sheet import shortened
from posetdist.api.tables.values import grouped_as, is_number
from posetdist.pictures.charts.style import COLUMN_INCHES
from posetdist.pictures.figure import BLUE, GREEN, INK, ORANGE, VERMILION

Group = dict[str, Any]

_PANELS = ("distance", "false_discoveries", "missed")
_COLOURS = (BLUE, ORANGE, GREEN, "#CC79A7", "#56B4E9", VERMILION, INK)
# Shapes tell the series apart in grey too. The lengths share no factor, so pairs repeat late.
_MARKERS, _DASHES = "os^DvP", ("-", "--", "-.", ":")
_MOST_SERIES = len(_COLOURS) * len(_MARKERS)
_MOST_TICKS, _LINE_LETTERS = 24, 44


def _series(study: Study, keys: Sequence[str]) -> list[tuple[str, list[Group]]]:
    """The first key is a method, whose name speaks for itself. A number needs its key."""
    series: dict[Hashable, list[Group]] = {}
    for group in study.summary:
        series.setdefault(tuple(grouped_as(group[key]) for key in keys), []).append(group)

    def name(group: Group) -> str:
        parts = (
            label(group[key]) if isinstance(group[key], str) else f"{key} = {label(group[key])}"
            for key in keys
        )
        return shortened(label(", ".join(parts)), _LINE_LETTERS - 6)

    return [(name(groups[0]), groups) for groups in series.values()]


def _set_x(axes: Axes, values: Sequence[Any]) -> tuple[dict[Hashable, float], bool]:
    """Where each value goes, and whether they are numbers on a scale."""
    distinct = {grouped_as(value): value for value in values}
    numeric = len(distinct) > 1 and all(is_number(x) and abs(x) < 1e100 for x in values)
    if numeric:
        places = {key: float(x) for key, x in sorted(distinct.items(), key=lambda item: item[1])}
        spots = list(places.values())
        if spots[0] > 0 and spots[-1] >= 10 * spots[0]:
            axes.set_xscale("log")
            axes.xaxis.set_minor_locator(NullLocator())
            spots = list(map(math.log, spots))
        names = [
            f"{x:.0f}" if x.is_integer() and abs(x) < 1e7 else f"{x:g}" for x in places.values()
        ]
        letter = (spots[-1] - spots[0]) / (_LINE_LETTERS - 8)
        kept = [0]
        for i in range(1, len(spots)):  # a value too near the last one gets no tick
            if spots[i] - spots[kept[-1]] >= letter * (len(names[i] + names[kept[-1]]) / 2 + 1):
                kept.append(i)
        ticks = list(places.values())
        axes.set_xticks([ticks[i] for i in kept], [names[i] for i in kept])
        low, high = spots[0] - 3.5 * letter, spots[-1] + 3.5 * letter
        logarithmic = axes.get_xscale() == "log"
        axes.set_xlim((math.exp(low), math.exp(high)) if logarithmic else (low, high))
        return places, True
    names = [shortened(label(value), 18) for value in distinct.values()]
    step = math.ceil(len(names) / _MOST_TICKS) or 1
    crowded = (max(map(len, names), default=0) + 1) * len(names) > _LINE_LETTERS
    axes.set_xticks(range(0, len(names), step), names[::step], rotation=90 * crowded)
    axes.set_xlim(-0.5, max(len(names), 1) - 0.5)
    return {key: float(place) for place, key in enumerate(distinct)}, False


def _caption(study: Study, hidden: int) -> list[str]:
    lines = ["Means, with bars of one standard deviation."]
    groups = study.summary
    if study.skip_failed and any(map(_is_partial, groups)):
        lines.append("Hollow: failed or unproven runs are left out.")
    if gaps := sum(any(group[f"{key}_mean"] is None for key in _PANELS) for group in groups):
        lines.append(f"Not drawn: means of {gaps} of {len(groups)} groups (failed or unproven).")
    if hidden > 0:
        lines.append(f"Not drawn: {hidden:,} more series.")
    if study.measure is None and any(group["measure"] == "pseudo" for group in groups):
        lines.append("Under mpdag and pag, the pseudo distance.")
    return lines


def _is_partial(group: Group) -> bool:
    return any(group[f"{key}_count"] < group["runs"] for key in _PANELS)


def _draw(
    axes: Axes, key: str, points: Sequence[tuple[float, Group]], shift: float, style: dict[str, Any]
) -> None:
    """The series are moved apart by `shift` points, so that no bar hides another."""
    xs = [x for x, _ in points]
    means, sds = (
        [math.nan if (y := group[f"{key}_{name}"]) is None else y for _, group in points]
        for name in ("mean", "sd")
    )
    moved = offset_copy(axes.transData, axes.get_figure(), x=shift, units="points")  # type: ignore[arg-type]
    drawn = axes.errorbar(xs, means, sds, elinewidth=0.7, capsize=1.5, capthick=0.7, **style)
    for artist in drawn.get_children():
        artist.set_transform(moved)
    hollow = [i for i, (_, group) in enumerate(points) if _is_partial(group)]
    if hollow:
        marks: dict[str, Any] = style | {
            "linestyle": "",
            "markerfacecolor": "white",
            "transform": moved,
        }
        axes.plot([xs[i] for i in hollow], [means[i] for i in hollow], zorder=3, **marks)


def figure(study: Study) -> Figure:
    """The second key runs along the axis, or else the only one. The others make the series."""
    keys = group_keys(study)
    along = keys.pop(min(1, len(keys) - 1)) if keys else None
    every = _series(study, keys)
    series, caption = every[:_MOST_SERIES], _caption(study, len(every) - _MOST_SERIES)
    widths = [len(name) + 7 for name, _ in series] or [1]  # with room for the line and its marker
    across = len(widths) if sum(widths) <= _LINE_LETTERS else max(1, _LINE_LETTERS // max(widths))
    legend_lines = math.ceil(len(series) / across) if keys else 0
    height = 4.1 + 0.17 * legend_lines + 0.12 * len(caption)
    picture = Figure(figsize=(COLUMN_INCHES, height), layout="constrained")
    panels = picture.subplots(len(_PANELS), sharex=True)

    def x_of(group: Group) -> Any:
        return "all runs" if along is None else group[along]

    places, numeric = _set_x(panels[-1], list(map(x_of, study.summary)))
    if panels[-1].get_xticklabels() and panels[-1].get_xticklabels()[0].get_rotation():
        picture.set_figheight(height + 0.8)
    spread = min(24 if numeric else 60, 100 / max(len(places), 1))
    apart = min(3.5 if numeric else 8, spread / max(len(series), 1))
    handles = []
    for number, (name, groups) in enumerate(series):
        style: dict[str, Any] = {
            "color": _COLOURS[number % len(_COLOURS)],
            "marker": _MARKERS[number % len(_MARKERS)],
            "linestyle": _DASHES[number % len(_DASHES)] if numeric else "",
            "linewidth": 1,
            "markersize": 3.5,
        }
        points = sorted(((places[grouped_as(x_of(x))], x) for x in groups), key=lambda p: p[0])
        for axes, key in zip(panels, _PANELS, strict=True):
            _draw(axes, key, points, apart * (number - (len(series) - 1) / 2), style)
        handles.append(Line2D([], [], label=name, **style))
    titles = (heading("distance", study.measure), "false discoveries", "missed discoveries")
    for axes, key, title in zip(panels, _PANELS, titles, strict=True):
        tops = [(x[f"{key}_mean"] or 0) + (x[f"{key}_sd"] or 0) for x in study.summary]
        top = max([1, *tops])
        axes.set_ylim(-0.05 * top, 1.06 * top)
        axes.set_ylabel(title)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.grid(axis="y")
    panels[-1].set_xlabel("" if along is None else shortened(label(along), _LINE_LETTERS))
    picture.align_ylabels()
    picture.supxlabel("\n".join(caption), size=7)
    if keys and handles:
        names = [name for name, _ in series]  # given apart, or one that starts with _ is dropped
        legend = picture.legend(
            handles, [" "] * len(names), loc="outside upper center", ncols=across,
            columnspacing=1, handletextpad=0.5,
        )  # fmt: skip
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(name)
    return picture
