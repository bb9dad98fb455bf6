"""Saves a picture in the format that its file name ends in."""

import os
from importlib.util import find_spec

from posetdist.errors import UsageError, missing_extra
from posetdist.files import FilePath, check_writable, write_atomically
from posetdist.pictures.figure import Figure

CHART_FORMATS = ("svg", "pdf", "png")


def _suffix(path: FilePath, allowed: tuple[str, ...]) -> str:
    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix not in allowed:
        endings = ", ".join(f".{ending}" for ending in allowed)
        raise UsageError(
            f"cannot tell the picture format of {os.fspath(path)}; end it in {endings}"
        )
    check_writable(path)
    return suffix


def check_plot(path: FilePath) -> str:
    if find_spec("matplotlib") is None:
        raise missing_extra("this picture", "plot", "matplotlib")
    return _suffix(path, CHART_FORMATS)


def check_picture(path: FilePath) -> str:
    return _suffix(path, ("svg", "dot", "gv", "png", "pdf"))


def save(figure: Figure, path: FilePath) -> None:
    from posetdist.pictures import graphviz

    suffix = check_picture(path)
    if suffix in ("png", "pdf"):
        write_atomically(path, (graphviz.png if suffix == "png" else graphviz.pdf)(figure))
    else:
        write_atomically(path, (graphviz.svg if suffix == "svg" else graphviz.dot)(figure))
