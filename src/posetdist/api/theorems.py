"""`certify`: the properties of a class's poset on a given number of vertices."""

from dataclasses import dataclass, field

from posetdist.api.result import Record, Result
from posetdist.encodings.theorems import PROPERTIES
from posetdist.errors import LimitError, require_choice, require_count
from posetdist.graphs.classes import CLASSES, GraphClass, class_named
from posetdist.graphs.graph import one_line
from posetdist.graphs.marks import letters, named
from posetdist.proofs.enumeration import MOST_VERTICES
from posetdist.proofs.format import Json, certificate
from posetdist.proofs.theorems.theorem import statement
from posetdist.solver.clock import Clock, OutOfTime, Progress
from posetdist.solver.theorems import verdict as verdicts
from posetdist.solver.theorems.witness import Witness

_METHOD_WORDS = {"sat": "by SAT with refinement", "enumerate": "by listing the poset"}
_PROOF_WORDS = {
    "witness": 'the witness, with DRUP proofs of its "there is none" parts',
    "refutations": "a DRUP refutation of the search for a counterexample",
    "enumeration": "the checker's own enumeration of the poset",
}


@dataclass
class Theorem(Result):
    graph_class: str
    property: str
    n: int
    holds: bool | None  # None if time ran out
    method: str
    witness: Record | None  # kind, explanation, graphs by role and, for gradedness, chains
    proof: str | None  # "witness", "refutations" or "enumeration", if there is a certificate
    notes: list[str]
    certificate: Json | None = field(default=None, repr=False)

    _keys = ("class", "property", "n", "holds", "witness", "method", "proof", "notes")

    def __bool__(self) -> bool:
        return self.holds is True

    def __str__(self) -> str:
        words = statement(
            class_named(self.graph_class), self.property, self.n, self.holds is not False
        )
        if self.holds is None:
            return f"undecided (time ran out): whether {words}"
        how = _METHOD_WORDS[self.method]
        lines = [f"{'holds' if self.holds else 'fails'}: {words} ({how}; for n = {self.n} only)"]
        if self.witness:
            lines.append(self.witness.explanation)
            for chain in self.witness.get("chains", ()):
                lines += [f"  {len(chain) - 1} steps:"] + [f"    {one_line(g)}" for g in chain]
            if "chains" not in self.witness:
                lines += [f"  graph {r}:  {one_line(g)}" for r, g in self.witness.graphs.items()]
        if self.proof:
            lines.append(f"the certificate rests on {_PROOF_WORDS[self.proof]}")
        return "\n".join(lines)

    def _repr_svg_(self) -> str | None:
        from posetdist.api.drawing import notebook_svg

        return notebook_svg(self) if self.witness else None


@dataclass
class Table(Result):
    n: int
    table: dict[str, dict[str, bool | None]]  # by class, then by property
    notes: list[str]
    certificate: Json | None = field(default=None, repr=False)
    property: str = "table"
    holds: bool | None = None  # a table is no yes or no
    witness: None = None

    _keys = ("property", "n", "table", "holds", "witness", "notes")

    def __str__(self) -> str:
        words = {True: "yes", False: "no", None: "?"}
        rows = [["class", *(name.removesuffix("-semilattice") for name in PROPERTIES)]]
        rows += [[name, *(words[x] for x in row.values())] for name, row in self.table.items()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([f"computed for n = {self.n} only", *lines])


def _record(witness: Witness, n: int) -> Record:
    names = letters(n)
    graphs = {role: named(graph, names) for role, graph in witness.roles.items()}
    record = Record(kind=witness.kind, explanation=witness.explanation, graphs=graphs)
    if witness.kind == "chains":
        record["chains"] = [[named(graph, names) for graph in chain] for chain in witness.chains]
    return record


def _cell(kind: GraphClass, name: str, n: int, method: str, proof: bool, clock: Clock) -> Theorem:
    result = Theorem(kind.name, name, n, None, method, None, None, [])
    try:
        verdict = verdicts.decide(kind, name, n, method, clock)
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
        result.proof, result.certificate = next(iter(evidence)), certificate(claim, **evidence)
    elif proof:
        result.notes.append(
            f"there is no certificate for {name} of {kind.title}s: the checker lists posets on "
            f"{MOST_VERTICES} vertices at most"
        )
    return result


def _table(n: int, method: str, proof: bool, clock: Clock) -> Table:
    if n > MOST_VERTICES:
        raise LimitError(
            f"-n {n} cannot finish: the limit for the whole table is {MOST_VERTICES} vertices; "
            "certify one property of one class instead"
        )
    methods = {name: verdicts.method_for(kind, n, method) for name, kind in CLASSES.items()}
    cells = {
        row: {name: _cell(kind, name, n, methods[row], proof, clock) for name in PROPERTIES}
        for row, kind in CLASSES.items()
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


def certify(
    property: str,
    n: int,
    *,
    graph_class: str = "cpdag",
    method: str = "auto",
    time_limit: float | None = None,
    proof: bool = False,
    progress: Progress | None = None,
) -> Theorem | Table:
    """Decide a property of the class's poset on n vertices, or with "table" all for all classes."""
    require_choice("property", property, (*PROPERTIES, "table"))
    require_choice("method", method, verdicts.METHODS)
    require_count("-n", n, 1)
    kind, clock = class_named(graph_class), Clock(time_limit, progress)
    if property == "table":
        return _table(int(n), method, proof, clock)
    return _cell(kind, property, int(n), verdicts.method_for(kind, n, method), proof, clock)
