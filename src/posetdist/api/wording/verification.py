"""The words for what `verify` returns."""

from posetdist.api.results.verification import Verification
from posetdist.graphs.graph import Graph


def _shortened(text: str) -> str:
    statements = str(Graph.parse(text)).split("\n")
    more = f"; and {len(statements) - 6} more (see the file)" if len(statements) > 12 else ""
    return "; ".join(statements[:6] if more else statements) + more


def _verification(result: Verification) -> str:
    if not result.verified:
        claimed = f"\nunproven claim: {result.statement}" if result.statement else ""
        verdict = "undecided" if result.verified is None else "rejected"
        return f"{verdict}: {result.reason}{claimed}"
    lines = [f"verified: {result.statement}"]
    for key in ("a", "b", "c", "graph"):
        if key in result.claim:
            lines.append(f"  {key}: {_shortened(result.claim[key])}")
    return "\n".join(lines + [f"  {words}" for words in result.checked])


WORDS = {Verification: _verification}
