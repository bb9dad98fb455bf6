"""The plot of `adjust`, from its result."""

from importlib.util import find_spec

from posetdist.api.results.adjustments import Adjustment, AdjustmentSet
from posetdist.api.tables.sheet import shortened
from posetdist.files import FilePath
from posetdist.graphs.adjustment import Study, single_breaks
from posetdist.graphs.classes.subgraph import Edge
from posetdist.graphs.text import counted, quote
from posetdist.pictures import output
from posetdist.pictures.guarantees import MOST_SETS, Guarantee, Ranking, plain_figure

_LONGEST_NAME = 22
_ARROWS = {"->": "→", "<->": "↔"}


def ranking(result: Adjustment, study: Study, names: list[str]) -> Ranking:
    quoted = [quote(name) for name in names]
    short = [shortened(name, _LONGEST_NAME) for name in quoted]
    place = {name: i for i, name in enumerate(names)}
    additions, ends = study.additions(), {study.treatment, study.outcome}
    # A result holds its edges as text, and each can be added alone.
    by_words = {f"{quoted[u]} {mark} {quoted[v]}": (u, mark, v) for u, mark, v in additions}

    def nearest_first(edge: Edge) -> tuple[int, Edge]:
        return -len(ends & {edge[0], edge[2]}), edge

    def row(entry: AdjustmentSet) -> Guarantee:
        given = frozenset(place[name] for name in entry.set)
        singles = single_breaks(study, given, additions) if entry.valid else []
        edges = [by_words[words] for words in entry.breaking_edges or ()]
        if entry.breaks_at == 1:
            edges = sorted(singles, key=nearest_first)
        best = "–" if entry.valid_up_to is None else f"{entry.valid_up_to:,}"  # noqa: RUF001
        return Guarantee(
            members=[short[place[name]] for name in entry.set],
            breaks_at=entry.breaks_at,
            decided="breaks_at" not in entry.undecided,
            edges=[f"{short[u]} {_ARROWS[mark]} {short[v]}" for u, mark, v in edges],
            single_breaks=len(singles) if entry.valid else None,
            best_case="?" if "valid_up_to" in entry.undecided else best,
        )

    drawn, rest = result.sets[:MOST_SETS], result.sets[MOST_SETS:]
    footnotes = []
    if any(entry.undecided for entry in result.sets):
        footnotes.append("Time ran out on some values (?), so the order is not certain.")
    if rest:
        valid = sum(entry.valid for entry in rest)
        footnotes.append(f"Not drawn: {counted(len(rest), 'more set')}, {valid:,} of them valid.")
    effect = f"{short[study.treatment]} → {short[study.outcome]}"
    title = f"Adjustment sets for {effect}, best first"
    return Ranking(title, [row(entry) for entry in drawn], len(additions), footnotes)


def save_plot(result: Adjustment, study: Study, names: list[str], path: FilePath) -> None:
    """DOT, and an install without matplotlib, get the plain form."""
    rows = ranking(result, study, names)
    if output.check_picture(path) in output.CHART_FORMATS and find_spec("matplotlib"):
        from posetdist.pictures.charts.guarantees import guarantees_figure
        from posetdist.pictures.charts.style import save_chart

        save_chart(lambda: guarantees_figure(rows), path)
    else:
        output.save(plain_figure(rows), path)
