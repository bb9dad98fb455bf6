"""The words for what `adjust` returns."""

from collections.abc import Sequence

from posetdist.api.results.adjustments import Adjustment
from posetdist.graphs.text import name_list, quote


def braces(names: Sequence[str]) -> str:
    return "{" + name_list(names, 8) + "}"


def _adjustment(result: Adjustment) -> str:
    rows = [["set", "valid", "breaks at", "valid up to", "broken by adding"]]
    for entry in result.sets:
        if not entry.valid:
            rows.append([braces(entry.set), "no", "0", "-", ""])
            continue
        breaks, holds = (
            "?" if key in entry.undecided else entry[key] for key in ("breaks_at", "valid_up_to")
        )
        edits = ", ".join(entry.breaking_edges or ())
        rows.append(
            [
                braces(entry.set),
                "yes",
                str("never" if breaks is None else breaks),
                str(holds),
                edits,
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        [
            f"adjustment sets for {quote(result.treatment)} on {quote(result.outcome)}, "
            "most robust first (class admg)",
            *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows),
            'A set is sure to be valid while fewer edges are missing than it "breaks at".',
            '"Valid up to" is only the best case.',
        ]
    )


WORDS = {Adjustment: _adjustment}
