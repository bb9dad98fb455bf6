"""The marks of edges, as `Builder` spells them, and what stands at their two ends."""

from posetdist.graphs import edges

# At an end, - is a tail, > a head and o a circle.
SYMBOLS = {"tail": "-", "arrow": ">", "circle": "o"}
ENDS = {
    "->": "->", "<-": ">-", "--": "--", "<->": ">>",
    "o->": "o>", "<-o": ">o", "o-o": "oo", "o--": "o-", "--o": "-o",
}  # fmt: skip
LONG_MARKS = {"-->": "->", "<--": "<-", "---": "--", "<-->": "<->"}
KINDS = {word: mark for mark, word in edges.KINDS.items()}
_BY_ENDS = {ends: mark for mark, ends in ENDS.items()}


def between(first: str, second: str) -> str:
    """The mark of an edge with these two endpoints, each given by its word or its symbol."""
    return _BY_ENDS[SYMBOLS.get(first, first) + SYMBOLS.get(second, second)]
