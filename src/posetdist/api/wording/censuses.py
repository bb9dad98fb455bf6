"""The words for what `census` returns."""

from posetdist.api.results.censuses import Census
from posetdist.graphs.declarations import declaration_of


def _share(part: int, whole: int) -> str:
    """Rounding must not turn "almost all" into "all"."""
    if part in (0, whole):
        return f"{part / whole:.0%}"
    return {"0.0%": "<0.1%", "100.0%": ">99.9%"}.get(text := f"{part / whole:.1%}", text)


def _census(result: Census) -> str:
    lines = [
        f"{result.graphs:,} {declaration_of(result.graph_class).title}s on {result.n} vertices, "
        f"{result.unlabelled:,} up to relabelling, with {result.covers:,} covers "
        f"and {result.pairs:,} pairs"
    ]
    if not result.pairs:
        return lines[0]
    lines += ["", f"{'distance':>8}{'pairs':>18}"]
    lines += [f"{d:8}{count:18,}" for d, count in result.pairs_by_distance.items()]
    lines += [
        "",
        f"{'d against':22}{'equal':>8}{'d less':>8}{'d more':>8}  largest excess of d",
    ]
    for name, row in result.agreement.items():
        shares = "".join(f"{_share(row[k], result.pairs):>8}" for k in ("equal", "less", "more"))
        lines.append(f"{name:22}{shares}  {row.largest_excess}")
    return "\n".join(lines)


WORDS = {Census: _census}
