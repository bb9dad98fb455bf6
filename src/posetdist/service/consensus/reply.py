"""`POST /consensus`. A request holds its graphs and weights, and never names a file."""

from typing import Any

from posetdist.api.consensus.members import called, in_class
from posetdist.api.consensus.weights import weights_of
from posetdist.api.query import Query
from posetdist.api.reading.background import Background
from posetdist.api.reading.options import require_renamed
from posetdist.service.consensus.run import require_support
from posetdist.service.consensus.search import REPAIR_SHARE, consensus_of
from posetdist.service.payloads import graph_from


def consensus_reply(request: dict[str, Any]) -> dict[str, Any]:
    options = request | {"jobs": 1, "scheduler": None}
    query, notes = Query(options, Background.in_options(request, trusted=False)), list[str]()
    clock, reading, graphs = query.clock(), query.reading_of("a"), request["graphs"]
    require_support(request["support"])
    with clock.reading():
        given = [
            (name, graph_from(value, called(name), request["vertices"], reading, query.background))
            for name, value in (graphs.items() if isinstance(graphs, dict) else enumerate(graphs))
        ]
        require_renamed([graph for _, graph in given], reading.shared_rename)
        weights = weights_of(request["weights"], [name for name, _ in given])
        members = in_class(given, query, clock.part(REPAIR_SHARE * clock.remaining), notes)
    keep = (lambda _, certificate: certificate) if request["proof"] else None
    return consensus_of(members, weights, query, clock, notes, keep).to_json()
