"""The figure of `score`, with a bar to each side for each estimate."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from posetdist.api.results.scores import Scores
from posetdist.api.results.studies import Study
from posetdist.api.scoring import study_plot
from posetdist.api.tables.columns import unit
from posetdist.api.tables.sheet import one_line, shortened
from posetdist.files import FilePath
from posetdist.pictures.charts.style import COLUMN_INCHES, save_chart
from posetdist.pictures.figure import BLUE, INK, ORANGE

_LONGEST_LABEL = 26
_ROW_INCHES, _MOST_INCHES = 0.18, 25.0
# The colours differ in lightness too, for print in grey.
_SIDES = (("missed", "missed", -1, BLUE), ("false_discoveries", "false", 1, ORANGE))


def figure(scores: Scores) -> Figure:
    rows = scores.rows
    inches = min(_ROW_INCHES, _MOST_INCHES / len(rows))
    size = min(8, 60 * inches)
    height = 0.85 + inches * len(rows)
    picture = Figure(figsize=(COLUMN_INCHES, height), layout="constrained")
    axes = picture.add_subplot()
    known = [(y, row) for y, row in enumerate(rows) if row.get("missed") is not None]
    most = {key: max((row[key] for _, row in known), default=0) for key, *_ in _SIDES}
    for key, _, sign, colour in _SIDES:
        counts = [row[key] for _, row in known]
        bars = axes.barh([y for y, _ in known], [sign * x for x in counts], 0.7, color=colour)
        for bar, x in zip(bars, counts, strict=True):
            axes.annotate(
                str(x),
                (sign * x, bar.get_y() + bar.get_height() / 2),
                (3 * sign, 0),
                textcoords="offset points",
                ha="left" if sign > 0 else "right",
                va="center_baseline",
                size=0.9 * size,
            )
    for y, row in enumerate(rows):
        if row.get("missed") is None:  # an empty line would pass for a perfect estimate
            words = "  error" if "error" in row else "  not proven"
            axes.text(0, y, words, va="center_baseline", size=0.9 * size, style="italic")
    span = max(sum(most.values()), 2)
    right = max(most["false_discoveries"], 0.4 * span * (len(known) < len(rows)))
    axes.set_xlim(-most["missed"] - 0.2 * span, right + 0.2 * span)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.axvline(0, color=INK, linewidth=0.8)
    names = [shortened(one_line(row["id"]), _LONGEST_LABEL) for row in rows]
    axes.set_yticks(range(len(rows)), names, size=size)
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda x, _: f"{abs(x):.0f}")
    axes.set_xlabel(f"discoveries ({unit(scores.graph_class)})")
    axes.spines["left"].set_visible(False)
    keys = [Patch(color=colour, label=label) for _, label, _, colour in _SIDES]
    picture.legend(handles=keys, loc="outside upper right", ncols=2)
    return picture


def save_plot(result: Scores | Study, path: FilePath) -> None:
    save_chart(
        lambda: study_plot.figure(result) if isinstance(result, Study) else figure(result), path
    )
