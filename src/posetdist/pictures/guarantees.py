"""What the plot of `adjust` says, and its plain form, which needs no matplotlib."""

from collections.abc import Sequence
from typing import NamedTuple

from posetdist.graphs.text import counted
from posetdist.pictures.figure import BLUE, NO_LAYOUT, Bar, Figure, Label

MOST_SETS = 16
_BAR, _ROW = 80.0, 52.0


class Guarantee(NamedTuple):
    """How one set fares. Names and edges are ready to be shown."""

    members: list[str]
    breaks_at: int | None  # None if it never breaks, or if that is not decided
    decided: bool
    edges: list[str]  # each breaks it alone if `breaks_at` is 1, and else all do together
    single_breaks: int | None  # None if the set is not valid
    best_case: str

    def verdict(self) -> str:
        if not self.decided:
            return "not decided in time"
        if self.breaks_at is None:
            return "nothing breaks it"
        if self.breaks_at == 0:
            return "not valid in the graph as given"
        if len(self.edges) == 1:
            return ""
        return "any one of" if self.breaks_at == 1 else "all of"


class Ranking(NamedTuple):
    title: str
    sets: list[Guarantee]
    addable: int  # the edges that may be added, each taken alone
    footnotes: list[str]


def listed(items: Sequence[str], most: int) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def plain_figure(ranking: Ranking) -> Figure:
    longest = max([1, *(entry.breaks_at or 0 for entry in ranking.sets)])
    labels, bars = list[Label](), list[Bar]()
    for i, entry in enumerate(ranking.sets):
        top, words = 8 + i * _ROW, entry.verdict()
        labels.append(Label(0, top, "{" + listed(entry.members, 4) + "}", 11))
        if entry.breaks_at:
            bars.append(Bar(0, top + 16, _BAR * entry.breaks_at / longest, BLUE))
            words = f"breaks at {counted(entry.breaks_at, 'added edge')}: {words}".rstrip()
            words += f" {listed(entry.edges, 3)}"
        labels.append(Label(_BAR + 10, top + 16, words, 10))
    for i, note in enumerate(ranking.footnotes):
        labels.append(Label(0, 8 + len(ranking.sets) * _ROW + 14 * i, note, 10))
    return Figure(ranking.title, [], NO_LAYOUT, [], (0, 0), labels=labels, bars=bars)
