"""The language of `search`: a claim about two or three graphs.

The text is parsed to a syntax tree, and only the nodes named here are given a meaning. Nothing is
run as Python. Arithmetic is exact, and a distance with no path is infinite.
"""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from posetdist.errors import UsageError, suggestion
from posetdist.graphs.classes import GraphClass
from posetdist.process_settings import ignoring_warnings
from posetdist.spelling import option

Number = int | Fraction | float
DISTANCES = {"d": "model", "down_up": "down-up", "up_down": "up-down", "pseudo": "pseudo"}
_PAIR_TERMS = (*DISTANCES, "shd1", "shd2", "lower", "below", "comparable")
_LONGEST, _DEEPEST = 1000, 60
_LARGEST_EXPONENT = 100  # with the length of a claim, this bounds the size of every fraction
_HINT = (
    f"use {', '.join(_PAIR_TERMS)}, rank(a) and n, with + - * / // %, comparisons, min, max, abs, "
    "and, or and not"
)


# Python would turn a fraction into a float beside infinity, so that case is spelt out. The only
# floats here are the two infinities. What has no one value raises ArithmeticError.
def _is_infinite(x: Number) -> bool:
    return isinstance(x, float)


def _sum(x: Number, y: Number) -> Number:
    if _is_infinite(x) and x == -y:
        raise ArithmeticError
    if _is_infinite(x) or _is_infinite(y):
        return x if _is_infinite(x) else y
    return x + y


def _product(x: Number, y: Number) -> Number:
    if not (_is_infinite(x) or _is_infinite(y)):
        return x * y
    if x == 0 or y == 0:
        raise ArithmeticError
    return math.inf if (x > 0) == (y > 0) else -math.inf


def _quotient(x: Number, y: Number) -> Number:
    return _product(x, 0 if _is_infinite(y) else 1 / y)


def _floor_quotient(x: Number, y: Number) -> Number:
    """By infinity, this and the remainder are their limits as the divisor grows."""
    if _is_infinite(x):
        raise ArithmeticError
    if _is_infinite(y):
        return 0 if x == 0 or (x > 0) == (y > 0) else -1
    return x // y


def _remainder(x: Number, y: Number) -> Number:
    quotient = _floor_quotient(x, y)
    return _sum(x, -_product(quotient, y)) if quotient else x


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: _sum,
    ast.Sub: lambda x, y: _sum(x, -y),
    ast.Mult: _product,
    ast.Div: _quotient,
    ast.FloorDiv: _floor_quotient,
    ast.Mod: _remainder,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {"min": min, "max": max, "abs": abs}


class Quantity(NamedTuple):
    name: str
    graphs: str  # its arguments, such as "ab"

    def __str__(self) -> str:
        return f"{self.name}({','.join(self.graphs)})" if self.graphs else self.name


Values = Mapping[Quantity, Number]
Meaning = Callable[[Values], Any]


def _exact(value: Any) -> Number:
    if isinstance(value, float):
        assert math.isinf(value), "a finite number has passed through a float"
        return value
    return Fraction(value)


class Conjecture:
    def __init__(self, text: str, graph_class: GraphClass) -> None:
        if not isinstance(text, str) or len(text) > _LONGEST:
            raise UsageError(f"a claim is text of at most {_LONGEST} characters; shorten it")
        self.text, self._class = " ".join(text.split()), graph_class
        self.quantities: list[Quantity] = []
        if "#" in self.text or not self.text.isprintable():
            raise UsageError(f"the claim has a character with no meaning; {_HINT}")
        try:
            with ignoring_warnings():
                tree = ast.parse(self.text, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            place = f" at column {error.offset}" if getattr(error, "offset", 0) else ""  # type: ignore[union-attr]
            raise UsageError(
                f"the claim cannot be read{place}; equality is ==, and {_HINT}"
            ) from None
        self._meaning = self._truth(tree, 0)
        self.roles = "abc" if any("c" in q.graphs for q in self.quantities) else "ab"

    def holds(self, values: Values) -> bool:
        try:
            return bool(self._meaning(values))
        except ArithmeticError:
            where = ", ".join(f"{quantity} = {value}" for quantity, value in values.items())
            raise UsageError(
                f"the claim has no value where {where}, as it divides by zero or cancels infinity; "
                "rule that case out first, as in `d == 0 or ...`"
            ) from None

    def _refuse(self, node: ast.expr, problem: str) -> UsageError:
        return UsageError(f"column {node.col_offset + 1} of the claim: {problem}")

    def _truth(self, node: ast.expr, depth: int) -> Meaning:
        logical = isinstance(node, ast.Compare | ast.BoolOp)
        negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        meaning = self._compile(node, depth)
        name = getattr(node.func if isinstance(node, ast.Call) else node, "id", "")
        if not (logical or negation or name in ("below", "comparable")):
            raise self._refuse(node, "this is a number; compare it with something, as in d <= shd2")
        return meaning

    def _compile(self, node: ast.expr, depth: int) -> Meaning:
        if depth > _DEEPEST:
            raise self._refuse(node, "it is nested too deeply; simplify it")
        match node:
            case ast.Constant(value=int() | float()):
                number = self._literal(node)
                return lambda _: number
            case ast.BoolOp(op=op, values=operands):
                tests = [self._truth(operand, depth + 1) for operand in operands]
                join = all if isinstance(op, ast.And) else any
                return lambda values: join(test(values) for test in tests)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                test = self._truth(operand, depth + 1)
                return lambda values: not test(values)
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return self._applied(_OPERATORS[type(op)], [operand], depth)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return self._applied(_OPERATORS[type(op)], [left, right], depth)
            case ast.Compare(left=left, ops=ops, comparators=rest) if all(
                type(op) in _OPERATORS for op in ops
            ):
                relations = [_OPERATORS[type(op)] for op in ops]

                def chain(*sides: Number) -> bool:
                    return all(
                        r(x, y) for r, x, y in zip(relations, sides, sides[1:], strict=False)
                    )

                return self._applied(chain, [left, *rest], depth)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in _FUNCTIONS:
                if len(args) != 1 if name == "abs" else len(args) < 2:
                    raise self._refuse(node, "abs takes one number, and min and max two or more")
                return self._applied(_FUNCTIONS[name], args, depth)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]):
                return self._quantity(node, name, [getattr(arg, "id", "") for arg in args])
            case ast.Name(id=name):
                return self._quantity(node, name, [] if name == "n" else ["a", "b"])
        raise self._refuse(node, f"this has no meaning in a claim; {_HINT}")

    def _literal(self, node: ast.Constant) -> Fraction:
        """From its digits, as the syntax tree holds only the nearest float."""
        digits = ast.get_source_segment(self.text, node) or ""
        try:
            number = Decimal(node.value if isinstance(node.value, int) else digits)
            fits = abs(number.adjusted()) <= _LARGEST_EXPONENT
        except ArithmeticError:
            fits = False
        if not fits:
            raise self._refuse(node, f"keep a number's exponent within ±{_LARGEST_EXPONENT}")
        return Fraction(number)

    def _applied(
        self, function: Callable[..., Any], operands: list[ast.expr], depth: int
    ) -> Meaning:
        parts = [self._compile(operand, depth + 1) for operand in operands]
        return lambda values: _exact(function(*(_exact(part(values)) for part in parts)))

    def _quantity(self, node: ast.expr, name: str, graphs: list[str]) -> Meaning:
        name = "lower" if name == "lower_bound" else name
        arity = {"n": 0, "rank": 1}.get(name, 2 if name in _PAIR_TERMS else None)
        if arity is None:
            guess = suggestion(name, (*_PAIR_TERMS, "rank"))
            raise self._refuse(
                node, f"unknown term {name}{f' ({guess})' if guess else ''}; {_HINT}"
            )
        if len(graphs) != arity or not set(graphs) <= set("abc"):
            example = Quantity(name, "ab"[:arity])
            raise self._refuse(node, f"write {example}; the graphs are called a, b and c")
        if name == "pseudo" and name not in self._class.measures:
            remedy = option("graph_class", "mpdag")
            raise self._refuse(node, f"this class has no pseudo distance; use {remedy}")
        if name == "lower" and not self._class.essential:
            remedy = option("graph_class", "cpdag")
            raise self._refuse(node, f"the paper's lower bound is for CPDAGs; use {remedy}")
        quantity = Quantity(name, "".join(graphs))
        if quantity not in self.quantities:
            self.quantities.append(quantity)
        return lambda values: values[quantity]
