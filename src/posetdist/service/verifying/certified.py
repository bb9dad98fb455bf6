"""On a worker: from the text of a certificate to its verdict, and the numbers that it proves."""

import hashlib
from collections.abc import Callable
from typing import Any

from posetdist.api.verification import check
from posetdist.errors import ReadError
from posetdist.graphs.classes import class_named
from posetdist.graphs.graph import Graph
from posetdist.graphs.naming import named
from posetdist.proofs import format
from posetdist.service.running.chunks import Documents, Task

# `verified`, `reason` and perhaps `outside`. For a table, also the `claim` with digests in place of
# its graphs, and their `ranks` and `customary` scores.
Certified = dict[str, Any]


def digest(graph: Graph) -> str:
    text = repr((sorted(graph.vertices), sorted(graph._marked_edges())))
    return hashlib.sha256(text.encode()).hexdigest()


def _numbers(claim: format.Json) -> Certified:
    from posetdist.api.scoring.rows import customary_scores

    kind, vertices = class_named(claim["class"]), format.claimed_vertices(claim)
    a, b = (vertices.graph(claim[role], role) for role in "ab")
    digests = {"a": digest(named(a, vertices.names)), "b": digest(named(b, vertices.names))}
    return {
        "claim": claim | digests,
        "ranks": [kind.rank(a), kind.rank(b)],
        "customary": customary_scores(kind, a, b),
    }


def start(
    settings: dict[str, Any], _: Documents, __: Callable[[str], None]
) -> Callable[[Task], Certified]:
    def run(task: Task) -> Certified:
        try:
            document = format.loads(task["text"])
            format.check_envelope(document)  # so that no JSON string is taken for a path
        except ReadError as error:
            return {"verified": False, "reason": str(error)}
        result = check(document, **settings["checking"])
        found = {"verified": result.verified, "reason": result.reason, "outside": result.outside}
        if result.verified and settings["numbers"] and result.claim["kind"] in settings["numbers"]:
            found |= _numbers(result.claim)
        return found

    return run
