"""The record of one verification, and the check of DRUP proofs.

Formulas are always rebuilt from the claim. Their refutations are checked by dratify, a checker
that this project did not write.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from posetdist.encodings.cnf import Formula
from posetdist.proofs.format import require, typed
from posetdist.work import allowance, spend

_LINE = re.compile(r"(d )?(-?[1-9][0-9]{0,9} )*0")
_WORK_PER_CHARACTER = 50  # of a proof, for its propagations alone
_TICKS_PER_UNIT = 3  # a tick is one visit to a clause
_WIDE = 32  # the literals that are scanned in about a tick
Reader = Callable[[str, Formula, list[str]], None]  # takes a name, a formula and its refutation


def _literals(line: str) -> list[int]:
    return [int(word) for word in line.removeprefix("d ").split()[:-1]]


class _Watched(list[tuple[int, ...]]):
    """Clauses that read the clock while dratify goes through them."""

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        for start in range(0, len(self), 1024):
            spend()
            yield from self[start : start + 1024]


class _Trail(list[int]):
    """Stands in for dratify's list of true literals, and counts the work that each one causes.

    A true literal makes dratify visit the clauses that watch its negation, and no clause starts
    to watch a false literal. A visit may scan the clause, so wide clauses cost more.
    """

    __slots__ = ("_holders", "_scans", "_ticks", "_watches")

    def __init__(self, propagator: Any, size: int) -> None:
        super().__init__(propagator.trail)
        self._watches, self._ticks = propagator.watches, 0
        self._holders, self._scans = [0] * 2 * size, [0] * 2 * size

    def append(self, literal: int) -> None:
        self._ticks += 2 + len(self._watches[literal]) + self._scans[literal ^ 1]
        list.append(self, literal)

    def store(self, clause: Sequence[int], copies: int) -> None:
        """A clause has come (1) or gone (-1). To go, it is sought among all with its literals."""
        scan = copies * (len(clause) // _WIDE)
        for literal in clause:
            self._holders[literal] += copies
            self._scans[literal] += scan
        if copies < 0:
            self._ticks += sum(self._holders[literal] for literal in clause) // _WIDE

    def pay(self) -> None:
        units, self._ticks = divmod(self._ticks, _TICKS_PER_UNIT)
        spend(units)


def _by_dratify(name: str, formula: Formula, lines: list[str]) -> None:
    import dratify

    def steps() -> Iterator[tuple[str, tuple[int, ...]]]:
        # A line is paid for afterwards, as it costs at most one pass over the clauses.
        for line in lines:
            clause = tuple(map(dratify.from_dimacs, dict.fromkeys(_literals(line))))
            deleted = checker.result.deletions
            yield "d" if line[0] == "d" else "a", clause
            trail.store(clause, deleted - checker.result.deletions if line[0] == "d" else 1)
            trail.pay()
            spend(4 + len(clause))

    # One propagation may scan a clause once for each of its literals.
    spend(formula.size + sum(3 + k + k * k // 64 for k in map(len, formula.clauses)))
    clauses = dratify.CNF(formula.size)
    for clause in _Watched(formula.clauses):
        clauses.add_dimacs(clause)
    clauses.clauses = _Watched(clauses.clauses)
    checker = dratify.DRATChecker(clauses, check_rat=False)
    trail = checker.prop.trail = _Trail(checker.prop, formula.size)
    for stored in clauses.clauses:
        trail.store(stored, 1)
    with allowance(_WORK_PER_CHARACTER * sum(map(len, lines))):
        result = checker.check(steps())
    require(result.ok and result.reached_empty, f"the proof of {name} fails: {result.reason}")


class Audit:
    def __init__(self, export: Reader | None = None, checker: Reader | None = None) -> None:
        self.statement = ""  # the claim in words, once it has been read
        self.checked: list[str] = []  # how the claim was established, in words
        self.refuted: Counter[str] = Counter()  # the formulas of each name
        self.export, self.checker = export, checker or _by_dratify

    def note(self, words: str) -> None:
        if words not in self.checked:
            self.checked.append(words)

    def refutation(self, name: str, formula: Formula, lines: Any) -> None:
        for line in typed(lines, list, f"the proof of {name}"):
            require(type(line) is str and _LINE.fullmatch(line), f"a line of {name} is malformed")
            spend(1 + len(line) // 8)
            known = all(abs(x) <= formula.size for x in _literals(line))
            require(known, f"{name} has a stray variable")
        require(lines[-1:] == ["0"], f"the proof of {name} does not end in the empty clause")
        self.refuted[name] += 1
        if self.export:
            repeat = f"-{self.refuted[name]}" if self.refuted[name] > 1 else ""
            self.export(name + repeat, formula, lines)
        self.checker(name, formula, lines)
