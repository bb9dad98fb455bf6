"""A batch's matrix as a file for SciPy: its upper triangle, row by row, and its labels."""

import io
import json
import math
import os
import re
import zlib

from posetdist.api.results.batches import Batch, upper_triangle
from posetdist.files import (
    FilePath,
    cannot_write,
    check_ending,
    check_writable,
    is_gzip,
    write_atomically,
    write_failure,
)
from posetdist.graphs.text import counted
from posetdist.service.batch.members import reopened

_TITLE = "# posetdist condensed matrix "
# How each of the three forms begins: text, an array of one dimension, and an archive.
_OURS = re.compile(rf"(?s){_TITLE}|.NUMPY.*'shape': \(\d+,\)|PK.*distances\.npy".encode())


def check_target(path: FilePath) -> None:
    """In `--condensed *.txt`, with the name forgotten, the target is one of the graphs."""
    arrays = () if is_gzip(path) else (".npy", ".npz")  # numpy.load reads no gzip
    check_ending(path, "a column of numbers", ".txt", ".csv", ".tsv", *arrays, strict=True)
    check_writable(path)
    if not os.path.isfile(path):
        return
    try:
        with reopened(path) as stream:
            head = stream.read(128)
    except (EOFError, zlib.error):
        head = b"damaged"
    except OSError as error:
        raise write_failure(path, error) from None
    if head and not _OURS.match(head):
        raise cannot_write(path, "it holds something other than a condensed matrix")


def write(path: FilePath, result: Batch) -> None:
    """A distance that is not proven is NaN, which SciPy refuses to cluster."""
    assert result.matrix and result.names
    entries, name = upper_triangle(result.matrix), os.fspath(path)
    values = [math.nan if entry is None else entry for entry in entries]
    about = json.dumps({"measure": result.measure, "labels": result.names})
    if name.lower().endswith((".npy", ".npz")):
        import numpy

        data, distances = io.BytesIO(), numpy.array(values, float)
        if name.lower().endswith(".npz"):
            numpy.savez(
                data, distances=distances, labels=result.names, measure=result.measure or ""
            )
        else:
            numpy.save(data, distances)
        write_atomically(path, data.getvalue())
        if name.lower().endswith(".npy"):  # after the larger file, which is likelier to fail
            write_atomically(f"{name}.labels.json", f"{about}\n")
    else:
        write_atomically(path, "\n".join([_TITLE + about, *map(str, values), ""]))
    if unproven := entries.count(None):
        result.notes.append(
            f"{name} has nan for {counted(unproven, 'pair')} without a proven distance, "
            "so SciPy will refuse it"
        )
