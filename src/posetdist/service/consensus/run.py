"""`consensus`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Unpack

from posetdist.api.consensus import members as reading
from posetdist.api.consensus.output import format_for, require_room
from posetdist.api.consensus.result import Consensus
from posetdist.api.consensus.weights import weights_of
from posetdist.api.distances import Interrupted
from posetdist.api.query import Query
from posetdist.api.results.base import Certificate
from posetdist.api.scoring.estimates import Id
from posetdist.errors import UsageError
from posetdist.files import check_writable, file_stem, make_folder, write_atomically
from posetdist.formats.writing import to_text
from posetdist.options.keywords import with_options
from posetdist.options.many_graphs import CONSENSUS_SECONDS, ConsensusOptions
from posetdist.proofs.format import dumps
from posetdist.service.consensus.search import REPAIR_SHARE, Keep, consensus_of
from posetdist.service.scores import refuse_overwriting
from posetdist.spelling import option


def require_support(share: float) -> None:
    if not share:
        raise UsageError(f"{option('support')} must be over 0 and at most 1, such as 0.8")


def _saved(folder: Path, ids: Sequence[Id], number: int, certificate: Certificate) -> str:
    file = f"{number}-{file_stem(ids[number], 'member')}-distance.json"
    write_atomically(folder / file, dumps(certificate))
    return file


@with_options
def consensus(graphs: object, **options: Unpack[ConsensusOptions]) -> Consensus:
    """The median of many graphs, their stable core, and how far they agree.

    The median is the graph of the class with the least sum of distances to them all.

    Parameters
    ----------
    graphs
        The members: a list of anything that `read` takes, a dict whose keys become their ids, or
        matrices stacked along the first axis of an array or a .npy file.

    Returns
    -------
    Consensus
        The best graph that was found, and a proven bound on the sum of any graph.

    Raises
    ------
    ReadError
        A member cannot be read.
    InvalidGraphError
        A member has no reading in the class, and is not or cannot be repaired.
    VertexMismatchError
        The members do not name the same vertices.
    UsageError
        An option is unknown, out of range, or does not go with the class.
    LimitError
        The members cannot be read in time.
    Interrupted
        On Ctrl-C, with the best graph and the bound so far.

    Examples
    --------
    >>> from posetdist import consensus
    >>> found = consensus(["x -> y <- z", "x -> y <- z", "x -- y; z"])
    >>> found.graph, found.total, found.optimal
    (Graph.parse('x -> y; z -> y'), 1, True)
    """
    query, notes = Query(options), list[str]()
    clock, output, plot = query.clock(CONSENSUS_SECONDS), options["output"], options["plot"]
    require_support(options["support"])
    to = format_for(output, options["to"], query.kind)
    if plot is not None:
        from posetdist.pictures.output import check_plot

        check_plot(plot)
    sources = reading.sources_in(graphs, query.reading.lagged)
    refuse_overwriting([source for _, source in sources], output, plot)
    with clock.reading():
        given = reading.read(graphs, sources, query, notes)
        weights = weights_of(options["weights"], [name for name, _ in given])
        members = reading.in_class(given, query, clock.part(REPAIR_SHARE * clock.remaining), notes)
    require_room(to, members.names, map(members.named, set(members.graphs)))
    keep: Keep | None = None
    if options["proof_dir"] is not None:
        folder = make_folder(options["proof_dir"])
        check_writable(folder / "certificate.json")
        keep = partial(_saved, folder, members.ids)

    result = consensus_of(members, weights, query, clock, notes, keep)
    if output is not None:
        write_atomically(output, to_text(result.graph, to))
    if plot is not None:
        from posetdist.api.consensus.plot import save_plot

        save_plot(result, plot)
    if result.stopped == "interrupt":
        raise Interrupted(result)
    return result
