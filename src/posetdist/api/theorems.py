"""`certify`: the properties of a class's poset on a given number of vertices."""

from typing import Literal, Unpack, cast, overload

from posetdist.api.query import Query
from posetdist.api.results.theorems import Proof, Table, Theorem, Witness
from posetdist.choices import PROPERTIES, Heading, Method, Property, property_named
from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass, all_classes
from posetdist.graphs.naming import letters, named
from posetdist.options.declaration import require_whole
from posetdist.options.functions import CertifyOptions
from posetdist.options.keywords import with_options
from posetdist.proofs.enumeration import MOST_VERTICES
from posetdist.proofs.format import certificate
from posetdist.solver.checkable import checkable
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.theorems import verdict as verdicts
from posetdist.solver.theorems.witness import Witness as Found
from posetdist.spelling import argument


def _record(witness: Found, n: int) -> Witness:
    names = letters(n)
    graphs = {role: named(graph, names) for role, graph in witness.roles.items()}
    record = Witness(kind=witness.kind, explanation=witness.explanation, graphs=graphs)
    if witness.kind == "chains":
        record["chains"] = [[named(graph, names) for graph in chain] for chain in witness.chains]
    return record


def _method(kind: GraphClass, name: Property, n: int, asked: Method) -> Method:
    return cast(Method, verdicts.method_for(kind, name, n, asked))


def _cell(
    kind: GraphClass, name: Property, n: int, method: Method, proof: bool, clock: Clock
) -> Theorem:
    result = Theorem(kind.name, name, n, None, method, None, None, [])
    try:
        verdict = verdicts.decide(kind, name, n, method, clock)
        result.notes += verdict.notes
        result.holds = verdict.witness is None
        result.witness = verdict.witness and _record(verdict.witness, n)
        evidence = verdicts.prove(kind, name, n, verdict, clock) if proof else None
    except OutOfTime:
        if result.holds is not None:
            result.notes.append("time ran out before the certificate was written")
        return result
    if evidence:
        claim = {
            "kind": "theorem",
            "class": kind.name,
            "property": name,
            "n": n,
            "holds": result.holds,
        }
        try:
            result.certificate = checkable(claim, clock, **evidence)
            result.proof = cast(Proof, next(iter(evidence)))
        except LimitError as limit:
            result.notes.append(f"there is no certificate for {name} of {kind.title}s: {limit}")
    elif proof:
        result.notes.append(
            f"there is no certificate for {name} of {kind.title}s: the checker lists posets on "
            f"{MOST_VERTICES} vertices at most"
        )
    return result


def _table(n: int, method: Method, proof: bool, clock: Clock) -> Table:
    if n > MOST_VERTICES:
        raise LimitError(
            f"{argument('n', n)} cannot finish: the limit for the whole table is "
            f"{MOST_VERTICES} vertices; certify one property of one class instead"
        )
    kinds = all_classes().values()
    methods = {(k.name, name): _method(k, name, n, method) for k in kinds for name in PROPERTIES}
    cells = {
        kind.name: {
            name: _cell(kind, name, n, methods[kind.name, name], proof, clock)
            for name in PROPERTIES
        }
        for kind in kinds
    }
    flat = [cell for row in cells.values() for cell in row.values()]
    table = {row: {name: cell.holds for name, cell in cells[row].items()} for row in cells}
    result = Table(n, table, [note for cell in flat for note in cell.notes])
    if all(cell.certificate for cell in flat):
        envelope = certificate({}).keys()
        proofs = {
            row: {
                name: {k: v for k, v in (cell.certificate or {}).items() if k not in envelope}
                for name, cell in cells[row].items()
            }
            for row in cells
        }
        result.certificate = certificate({"kind": "table", "n": n, "table": table}, cells=proofs)
    return result


@overload
def certify(property: Property | Heading, n: int, **options: Unpack[CertifyOptions]) -> Theorem: ...
@overload
def certify(property: Literal["table"], n: int, **options: Unpack[CertifyOptions]) -> Table: ...
@with_options
def certify(
    property: Property | Heading | Literal["table"], n: int, **options: Unpack[CertifyOptions]
) -> Theorem | Table:
    """Decide a property of the class's poset on n vertices, or with "table" all for all classes.

    Parameters
    ----------
    property
        One of `Property`, or "table". The table's headings "meet" and "join" stand for the two
        kinds of semilattice.
    n
        The number of vertices.

    Returns
    -------
    Theorem or Table
        The verdict, for this `n` only, with a witness if the property fails.

    Raises
    ------
    UsageError
        An option is unknown, out of range, or does not go with the class.
    LimitError
        `n` is more than the method can finish.

    Examples
    --------
    >>> from posetdist import certify
    >>> certify("graded", 3).holds
    True
    >>> certify("greatest", 2, graph_class="dag").holds
    False
    """
    name = None if property == "table" else property_named(property, "table")
    require_whole("n", n, 1)
    query = Query(options)
    kind, clock, method, proof = query.kind, query.clock(), options["method"], options["proof"]
    if name is None:
        return _table(int(n), method, proof, clock)
    return _cell(kind, name, int(n), _method(kind, name, n, method), proof, clock)
