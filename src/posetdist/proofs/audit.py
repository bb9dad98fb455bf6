"""The record of one verification, and the check of DRUP proofs.

Formulas are always rebuilt from the claim. Their refutations are checked by dratify, a checker
that this project did not write.
"""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from posetdist.encodings.cnf import Formula
from posetdist.proofs.format import require, typed

_LINE = re.compile(r"(d )?(-?[1-9][0-9]{0,9} )*0")
Export = Callable[[str, Formula, list[str]], None]


class Audit:
    def __init__(self, export: Export | None = None) -> None:
        self.statement = ""  # the claim in words, once it has been read
        self.checked: list[str] = []  # how the claim was established, in words
        self._export = export
        self._uses: Counter[str] = Counter()

    def note(self, words: str) -> None:
        if words not in self.checked:
            self.checked.append(words)

    def refutation(self, name: str, formula: Formula, lines: Any) -> None:
        import dratify

        steps = []
        for line in typed(lines, list, f"the proof of {name}"):
            require(type(line) is str and _LINE.fullmatch(line), f"a line of {name} is malformed")
            literals = [int(word) for word in line.removeprefix("d ").split()[:-1]]
            require(all(abs(x) <= formula.size for x in literals), f"{name} has a stray variable")
            steps.append(
                ("d" if line[0] == "d" else "a", tuple(map(dratify.from_dimacs, literals)))
            )
        require(lines[-1:] == ["0"], f"the proof of {name} does not end in the empty clause")
        if self._export:
            self._uses[name] += 1
            repeat = f"-{self._uses[name]}" if self._uses[name] > 1 else ""
            self._export(name + repeat, formula, lines)
        clauses = dratify.CNF(formula.size)
        for clause in formula.clauses:
            clauses.add_dimacs(clause)
        result = dratify.check_proof(clauses, steps, check_rat=False, engine="python")
        require(result.ok and result.reached_empty, f"the proof of {name} fails: {result.reason}")
