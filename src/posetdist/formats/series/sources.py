"""Tells the objects that hold a time series from all others, without loading NumPy."""

from typing import Any

from posetdist.errors import ReadError
from posetdist.formats.builder import Options
from posetdist.formats.interchange import json_text
from posetdist.formats.languages.python_literals import printed_values
from posetdist.formats.object_types import are_links, is_lag_array, is_lag_results, lineage
from posetdist.formats.series import tigramite
from posetdist.graphs.graph import Graph

_MODELS = {"lingam.VARLiNGAM", "causallearn.VARLiNGAM", "tigramite.PCMCI", "tigramite.LPCMCI"}


def from_object(source: Any, options: Options) -> Graph | None:
    """None for an object that holds no lags as numbers."""
    stated = options.lagged or options.format == "tigramite"
    if options.format not in ("parents", "children") and are_links(source, stated):
        return tigramite.from_links(source, options)
    is_model, is_results = bool(lineage(source) & _MODELS), is_lag_results(source)
    if not (is_model or is_results or is_lag_array(source, stated)):
        return None
    from posetdist.formats.series import arrays

    read = (
        arrays.from_model if is_model else arrays.from_results if is_results else arrays.from_array
    )
    return read(source, options)


def read(text: str, options: Options) -> Graph:
    """Any of tigramite's values, as JSON or as Python prints it."""
    values = [json_text.parse(text)] if '"graph"' in text else printed_values(text)
    graph = from_object(values[0], options) if len(values) == 1 else None
    if graph is None:
        raise ReadError("expected one array of shape (N, N, lags + 1), or one dict of links")
    return graph
