"""Python's printed lists and dicts, read from their syntax tree. Nothing in them is run."""

import ast
import warnings
from collections.abc import Mapping, Sequence

from posetdist.errors import LimitError, ReadError
from posetdist.formats.tables.columns import Column

MAX_CHARACTERS = 5_000_000
MAX_CELLS = 50_000_000


def cell_text(value: object) -> str:
    """A value as a table would show it. A collection only has to be told from a plain value."""
    if isinstance(value, Mapping | list | tuple | set):
        return "[...]" if value else ""
    return "" if value is None else str(value)


def columns_of(records: Sequence[Mapping[str, object]]) -> list[Column]:
    keys = dict.fromkeys(key for record in records for key in record)
    if len(keys) * len(records) > MAX_CELLS:
        raise LimitError(f"the edges have {len(keys):,} attributes, past the limit; remove some")
    return [Column(str(key), [cell_text(record.get(key)) for record in records]) for key in keys]


def _value(node: ast.expr | None) -> object:
    match node:
        case ast.Constant(value=value) if value is not Ellipsis:
            return value
        case ast.Name(id="nan" | "inf" as word):
            return float(word)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            if isinstance(number := _value(operand), int | float):
                return -number
        case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
            return [_value(item) for item in items]
        case ast.Dict(keys=keys, values=values):
            pairs = {str(_value(k)): _value(v) for k, v in zip(keys, values, strict=True)}
            if len(pairs) == len(keys):
                return pairs
        case ast.Call(func=ast.Name(id="set" | "frozenset"), args=[]):
            return []
        case ast.Call(func=ast.Attribute(value=ast.Name(id="np")), args=[inner]):
            return _value(inner)  # np.float64(0.5)
        case ast.Call(func=ast.Name(id="array" | "tensor" | "frozenset"), args=[inner]):
            return _value(inner)
        case ast.Attribute(value=ast.Name(id="np"), attr="True_" | "False_" as word):
            return word == "True_"
        case ast.Name(id="true" | "false" | "null" as word):
            return {"true": True, "false": False, "null": None}[word]
    raise ValueError


def parse(text: str) -> object:
    if len(text) > MAX_CHARACTERS:
        raise LimitError(
            f"Python text is read up to {MAX_CHARACTERS:,} characters; save it as JSON"
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            return _value(ast.parse(text.strip(), mode="eval").body)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise ReadError(
            f"cannot read {text.strip()[:40]!r} as plain Python values with no repeated key; "
            "check its brackets and quotes"
        ) from None
