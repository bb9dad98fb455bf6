"""What a stored row is an answer to, so that a later run can tell whether it still holds.

A row is kept without reading its graphs while its input, the reading options and posetdist are
unchanged. Otherwise a worker reads them again, so a new comment in a file costs no search.
"""

import hashlib
import json
from typing import NamedTuple

from posetdist.graphs.graph import Graph

# Raise this when a release corrects answers: every stored row is then computed afresh.
ANSWERS = "0.1.0"
# In the place of the limits, for a row that tells of the machine or the program, not of its task.
FAULT = "fault"


class Fingerprint(NamedTuple):
    """Digests, written `key.source.graphs-limits`. Up to release 0.2.0 there was only one."""

    key: str  # the id, the options that shape the answer, and ANSWERS
    source: str = ""  # the input as given, and the program: if this is equal, so are the graphs
    graphs: str = ""  # the graphs as they were read
    limits: str = ""  # only if the row could change with them

    @classmethod
    def parse(cls, text: str) -> "Fingerprint":
        digests, _, limits = text.partition("-")
        key, _, rest = digests.partition(".")
        source, _, graphs = rest.partition(".")
        return cls(key, source, graphs, limits)


def hashed(text: str, length: int = 12) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:length]


def of_values(*values: object, length: int = 12) -> str:
    return hashed(json.dumps(values), length)


def of_graph(graph: Graph) -> str:
    """The order of the vertices and the origin count too, as they shape matching and notes."""
    edges = {mark: sorted(kind) for mark, kind in graph._kinds() if kind}
    return of_values(graph.vertices, edges, graph._origin, length=32)


def completed(begun: str, graphs: str, limits: str) -> str:
    """A ledger begins a fingerprint with `key.source`, and the worker that reads adds the rest."""
    return f"{begun}.{graphs}-{limits}" if limits else f"{begun}.{graphs}"
