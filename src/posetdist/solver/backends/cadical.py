"""CaDiCaL, from python-sat, under a clock.

This calls python-sat's extension module and not its wrapper classes. The wrappers install a SIGINT
handler that jumps out of the solver and leaves the signal blocked. Here the solver runs in short
slices with Python's own handler in place, so that Ctrl-C and time limits arrive between slices.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, TypeVar

import pysolvers

from posetdist.encodings.cnf import Formula
from posetdist.solver.clock import Clock

if TYPE_CHECKING:
    from posetdist.solver.backends.trace import Trace

_SLICE = 300  # conflicts
_LOAD = 20_000  # clauses
Key = TypeVar("Key", bound=Hashable)
Model = Callable[[int], bool]


class Solver:
    """Follows a formula as it grows."""

    def __init__(self, formula: Formula, clock: Clock) -> None:
        self.formula, self._clock = formula, clock
        self._trace: Trace | None = None
        self._loaded = 0
        self._assumed: list[int] = []
        self._handle = pysolvers.cadical195_new()
        self._delete = partial(pysolvers.cadical195_del, self._handle, None)
        # Searching for "lucky" assignments costs more than most of our calls do.
        pysolvers.cadical195_set(self._handle, "lucky", 0)

    # No method, because Python drops a Ctrl-C that arrives while one runs as a finalizer, and a
    # large solver is slow to delete. This runs no Python code, so the signal reaches the caller.
    __del__ = property(attrgetter("_delete"))

    def close(self) -> None:
        """Delete it now. A traceback may keep this object for long."""
        delete = self._delete
        del self._delete, self._handle
        delete()

    def write_proof_to(self, trace: "Trace") -> None:
        """Before the first clause is loaded."""
        self._trace, descriptor = trace, trace.attach(self._handle)
        self._delete = partial(pysolvers.cadical195_del, self._handle, descriptor)

    def _load(self) -> None:
        add, handle, clauses = pysolvers.cadical195_add_cl, self._handle, self.formula.clauses
        while self._loaded < len(clauses):
            batch = clauses[self._loaded : self._loaded + _LOAD]
            for clause in batch:
                add(handle, clause)
            self._loaded += len(batch)
            self._clock.tick()

    def solve(self, assumptions: Iterable[int] = ()) -> bool:
        self._load()
        self._assumed = list(assumptions)
        while True:
            self._clock.tick()
            pysolvers.cadical195_cbudget(self._handle, _SLICE)
            verdict = pysolvers.cadical195_solve_lim(self._handle, self._assumed, 0)
            if verdict:
                return bool(verdict > 0)
            if self._trace:
                self._trace.check()

    def prefer(self, literals: Iterable[int]) -> None:
        self._load()
        pysolvers.cadical195_setphases(self._handle, list(literals))

    def model(self) -> Model:
        values = pysolvers.cadical195_model(self._handle) or []
        # A variable that is in no clause is missing, and reads as false.
        return lambda x: values[abs(x) - 1] == x if abs(x) <= len(values) else x < 0

    def core(self, guards: Mapping[Key, int]) -> list[Key]:
        failed = set(pysolvers.cadical195_core(self._handle, self._assumed) or ())
        return [key for key, guard in guards.items() if guard in failed]

    def shrink(self, guards: Mapping[Key, int], core: Sequence[Key]) -> list[Key]:
        """A minimal unsatisfiable part of a core. Early keys are the first to be dropped."""
        needed: list[Key] = []
        rest = list(core)
        while rest:
            candidate = rest.pop(0)
            if self.solve(guards[key] for key in needed + rest):
                needed.append(candidate)
            else:
                rest = self.core({key: guards[key] for key in rest})
        return needed


def _text_lines(binary: bytes) -> Iterator[str]:
    """Binary DRAT: `a` or `d`, literals as base-128 numbers 2|x| + sign, and a zero byte."""
    for record in binary.split(b"\0")[:-1]:
        words = ["d"] if record[:1] == b"d" else []
        number = shift = 0
        for byte in record[1:]:
            number |= (byte & 127) << shift
            shift += 7
            if byte < 128:
                words.append(str(-(number >> 1) if number & 1 else number >> 1))
                number = shift = 0
        yield " ".join([*words, "0"])


def refute(formula: Formula, clock: Clock) -> list[str]:
    """The lines of a DRUP proof for a formula that is known to be unsatisfiable."""
    from posetdist.solver.backends.trace import Trace  # it loads ctypes

    with closing(Trace()) as trace, closing(Solver(formula, clock)) as solver:
        solver.write_proof_to(trace)
        satisfiable = solver.solve()
        binary = trace.read()
    assert not satisfiable, "a formula that was refuted before has a model"
    lines = list(_text_lines(binary))
    # A formula that is refuted while it loads gets no final empty clause from the solver.
    return [*lines[: lines.index("0") if "0" in lines else None], "0"]
