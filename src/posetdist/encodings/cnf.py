"""A CNF formula under construction, with Tseitin gates that fold constants."""

from collections.abc import Callable, Iterable, Iterator

from posetdist.errors import LimitError
from posetdist.work import spend

MAX_CLAUSES = 6_000_000  # about a gigabyte
TRUE = 1  # variable 1 is fixed by a unit clause, so that constants are ordinary literals
FALSE = -1
_GATES_PER_TICK = 512

Tick = Callable[[], None] | None  # raises when it is time to stop


def constant(value: bool) -> int:
    return TRUE if value else FALSE


class Formula:
    def __init__(self) -> None:
        self.size = 1
        # Tuples, because the garbage collector stops visiting them, and its pauses stay short.
        self.clauses: list[tuple[int, ...]] = [(TRUE,)]
        self.legend: dict[int, str] = {TRUE: "true"}
        self.tick: Tick = None  # a large circuit takes seconds to build
        self._gates: dict[frozenset[int], int] = {}

    def check_size(self, more: int = 0, width: int = 2) -> None:
        """Refuse `more` clauses of `width` literals before they are built, if they are too many."""
        spend(0, more * width)
        if len(self.clauses) + more > MAX_CLAUSES:
            raise LimitError(f"the formula passes the limit of {MAX_CLAUSES:,} clauses")

    def variable(self, meaning: str = "") -> int:
        self.check_size()
        self.size += 1
        if meaning:
            self.legend[self.size] = meaning
        return self.size

    def variables(self, count: int) -> list[int]:
        self.check_size(count)
        spend(count // 4)
        self.size += count
        return list(range(self.size - count + 1, self.size + 1))

    def add(self, *literals: int) -> None:
        spend(1 + len(literals))
        if TRUE not in literals:
            kept = tuple(x for x in literals if x != FALSE) if FALSE in literals else literals
            self.clauses.append(kept or (FALSE,))

    def all_of(self, literals: Iterable[int]) -> int:
        """A literal equivalent to the conjunction, and so usable in either polarity."""
        inputs: set[int] = set()
        for literal in literals:
            if literal == FALSE or -literal in inputs:
                spend(2 + len(inputs) // 2)
                return FALSE
            inputs.add(literal)
        spend(2 + len(inputs) // 2)
        inputs.discard(TRUE)
        if len(inputs) <= 1:
            return inputs.pop() if inputs else TRUE
        key = frozenset(inputs)
        if key not in self._gates:
            if self.tick and len(self._gates) % _GATES_PER_TICK == 0:
                self.tick()
            gate = self._gates[key] = self.variable()
            spend(4 * len(inputs))
            ordered = sorted(inputs)
            self.clauses += [(-gate, x) for x in ordered]
            self.clauses.append((gate, *(-x for x in ordered)))
        return self._gates[key]

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-x for x in literals)

    def both(self, *literals: int) -> int:
        return self.all_of(literals)

    def either(self, *literals: int) -> int:
        return self.any_of(literals)

    def differ(self, x: int, y: int) -> int:
        return self.either(self.both(x, -y), self.both(-x, y))

    def at_least(self, literals: Iterable[int], most: int) -> list[int]:
        """A sequential counter (Sinz 2005): entry k says that k or more literals are true."""
        counts = [TRUE] + [FALSE] * most
        for x in literals:
            counts[1:] = [
                self.either(counts[k], self.both(counts[k - 1], x)) for k in range(1, most + 1)
            ]
        return counts

    def dimacs(self, comments: Iterable[str] = ()) -> Iterator[str]:
        for comment in comments:
            yield f"c {comment}\n"
        for variable, meaning in self.legend.items():
            yield f"c var {variable} {meaning}\n"
        yield f"p cnf {self.size} {len(self.clauses)}\n"
        for clause in self.clauses:
            yield " ".join(map(str, clause)) + " 0\n"
