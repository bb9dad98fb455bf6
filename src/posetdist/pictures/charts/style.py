"""The one style of every chart, and the one way to save it."""

import io
from collections.abc import Callable
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from posetdist.files import FilePath, write_atomically
from posetdist.pictures.output import check_plot
from posetdist.process_settings import ignoring_warnings

COLUMN_INCHES, PAGE_INCHES = 3.25, 6.75  # the widths of a paper in two columns
RULE = "#E5E5E5"
STYLE: dict[Any, Any] = {
    # Publishers refuse the Type 3 fonts that matplotlib embeds by default.
    "pdf.fonttype": 42,
    "pdf.use14corefonts": False,
    "figure.dpi": 300,
    "savefig.dpi": 300,
    # Users' names are never TeX, so the numbers on an axis cannot be either.
    "text.usetex": False,
    "text.parse_math": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 8,
    "figure.titlesize": 9,
    "axes.titlesize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "svg.hashsalt": "posetdist",
}
# Without a date, and with the salt above, the same chart is the same file.
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def save_chart(build: Callable[[], Figure], path: FilePath) -> None:
    """The chart is built here too, under the lock, since it takes on the style in force."""
    stream, suffix = io.BytesIO(), check_plot(path)
    with ignoring_warnings(message="Glyph .* missing"), rc_context(STYLE):
        build().savefig(stream, format=suffix, metadata=_UNDATED[suffix])
    write_atomically(path, stream.getvalue())
