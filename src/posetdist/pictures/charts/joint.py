"""The joint distribution of the distance and the SHDs, as in the paper."""

from collections.abc import Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from posetdist.pictures.charts.style import PAGE_INCHES
from posetdist.pictures.figure import INK, ORANGE

# Darker is more, in grey too. The palest blues would pass for an empty cell.
_SHADES = ListedColormap(colormaps["Blues"](np.linspace(0.2, 1, 48)))


def joint_figure(joint: Mapping[str, list[list[int]]], title: str) -> Figure:
    figure = Figure(figsize=(PAGE_INCHES, 3.0), layout="constrained")
    most = max([10, *(count for cells in joint.values() for *_, count in cells)])
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (name, cells) in zip(panels, joint.items(), strict=True):
        rows, columns = (max([1, *(cell[i] for cell in cells)]) for i in (0, 1))
        grid = np.full((rows, columns), np.nan)
        for distance, other, count in cells:
            grid[distance - 1, other - 1] = count
        borders = np.arange(columns + 1) + 0.5, np.arange(rows + 1) + 0.5
        mesh = axes.pcolormesh(*borders, grid, norm=LogNorm(1, most), cmap=_SHADES)
        axes.axline((1, 1), slope=1, linestyle="--", color=ORANGE, gapcolor=INK, linewidth=1.2)
        axes.set_xlabel(name.upper())
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    panels[0].set_ylabel("model-oriented distance")
    powers = [10**k for k in range(len(str(most)))]
    key = figure.colorbar(mesh, ax=panels, label="pairs", ticks=powers, format="{x:,.0f}")
    key.minorticks_off()
    figure.suptitle(f"All pairs of {title} (dashed: distance = SHD)")
    return figure
