"""The words for what `batch` returns."""

from collections.abc import Sequence

from posetdist.api.results.batches import Batch, Matrix
from posetdist.formats.tables.cells import csv_text, shield
from posetdist.graphs.text import counted


def _as_csv(names: Sequence[str], matrix: Matrix, corner: str) -> str:
    labels = [shield(name) for name in names]
    return csv_text(
        [[corner, *labels], *([label, *row] for label, row in zip(labels, matrix, strict=True))]
    )


def _batch(result: Batch) -> str:
    label = "" if result.measure in (None, "model") else f"{result.measure} distance"
    summary = (
        f"{counted(result.pairs, 'pair')}: "
        f"{result.pairs - result.errors - result.undecided:,} answered, "
        f"{result.undecided:,} undecided, {counted(result.errors, 'error')}"
    )
    summary += f"; the measure is the {label}" * bool(label)
    summary += f"; {result.reused:,} kept from an earlier run" * bool(result.reused)
    summary += f"; written to {result.output}" * bool(result.output)
    if result.names is None or result.matrix is None:
        return summary
    medoid = result.medoid or "unknown, as some distances are missing or not exact"
    return f"medoid: {medoid}\n{_as_csv(result.names, result.matrix, label)}{summary}"


WORDS = {Batch: _batch}
