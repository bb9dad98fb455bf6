"""The words for what `certify` returns."""

from posetdist.api.results.theorems import Table, Theorem
from posetdist.choices import HEADINGS
from posetdist.graphs.classes import class_named
from posetdist.graphs.graph import one_line
from posetdist.proofs.theorems.theorem import statement

_METHOD_WORDS = {"sat": "by SAT with refinement", "enumerate": "by listing the poset"}
_PROOF_WORDS = {
    "witness": 'the witness, with DRUP proofs of its "there is none" parts',
    "refutations": "a DRUP refutation of the search for a counterexample",
    "enumeration": "the checker's own enumeration of the poset",
}


def _theorem(result: Theorem) -> str:
    words = statement(
        class_named(result.graph_class), result.property, result.n, result.holds is not False
    )
    if result.holds is None:
        return f"undecided (time ran out): whether {words}"
    how = _METHOD_WORDS[result.method]
    lines = [f"{'holds' if result.holds else 'fails'}: {words} ({how}; for n = {result.n} only)"]
    if result.witness:
        lines.append(result.witness.explanation)
        for chain in result.witness.get("chains", ()):
            lines += [f"  {len(chain) - 1} steps:"] + [f"    {one_line(g)}" for g in chain]
        if "chains" not in result.witness:
            graphs = result.witness.graphs.items()
            lines += [f"  graph {role.upper()}:  {one_line(g)}" for role, g in graphs]
    if result.proof and (result.graph_class, result.property, result.holds) == (
        "pag",
        "graded",
        False,
    ):
        lines.append(
            "the certificate rests on the witness, and the checker's own search of its covers"
        )
    elif result.proof:
        lines.append(f"the certificate rests on {_PROOF_WORDS[result.proof]}")
    return "\n".join(lines)


def _table(result: Table) -> str:
    words = {True: "yes", False: "no", None: "?"}
    rows = [["class", *HEADINGS]]
    rows += [[name, *(words[x] for x in row.values())] for name, row in result.table.items()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([f"computed for n = {result.n} only", *lines])


WORDS = {Theorem: _theorem, Table: _table}
