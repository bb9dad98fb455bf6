"""The joint distribution of the distance and the SHDs, as in the paper."""

from collections.abc import Mapping

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator


def joint_figure(joint: Mapping[str, list[list[int]]], title: str) -> Figure:
    figure = Figure(figsize=(9, 4.2), dpi=130, layout="constrained")
    most = max([2, *(count for cells in joint.values() for *_, count in cells)])
    for axes, (name, cells) in zip(figure.subplots(1, 2), joint.items(), strict=True):
        rows, columns = (max([1, *(cell[i] for cell in cells)]) for i in (0, 1))
        grid = np.full((rows, columns), np.nan)
        for distance, other, count in cells:
            grid[distance - 1, other - 1] = count
        extent = (0.5, columns + 0.5, 0.5, rows + 0.5)
        image = axes.imshow(
            grid,
            origin="lower",
            extent=extent,
            norm=LogNorm(1, most),
            cmap="cividis_r",
            aspect="auto",
        )
        axes.axline((1, 1), slope=1, linestyle="--", color="#D55E00", linewidth=1.5)
        axes.set(xlabel=name.upper(), ylabel="model-oriented distance")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True))
    figure.colorbar(image, ax=figure.axes, label="pairs")
    figure.suptitle(f"All pairs of {title} (dashed: distance = SHD)")
    return figure
