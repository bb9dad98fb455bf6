"""The options of the functions that take many graphs, in the order in which help lists them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any

from posetdist.options.declaration import LOCAL, PYTHON, Option
from posetdist.options.functions import File, PathOptions
from posetdist.options.shared import (
    MemberOptions,
    PairOptions,
    RepairOption,
    RunnerOptions,
    SearchOptions,
    folder,
    output,
    seconds,
    switch,
)

CONSENSUS_SECONDS = 50
ColumnsOption = Annotated[
    Sequence[str] | None,
    Option("names", "The scores that a table shows.", metavar="A,B,...", offered=LOCAL),
]
AidOption = Annotated[bool, switch("Add the SID and adjustment distances, from gadjid.")]
ScoreProofsOption = Annotated[
    File, folder("Certify each distance and its discoveries in this folder.")
]


class ScoreOptions(PairOptions, RunnerOptions, total=False):
    output: Annotated[
        File, output("Write the table as .csv, .md, .tex or .json.", "-o", "--output")
    ]
    plot: Annotated[File, output("Draw false and missed discoveries as .png, .pdf or .svg.")]
    columns: ColumnsOption
    aid: AidOption
    time_limit: Annotated[
        float | None, seconds("Seconds for each estimate. What is not proven by then is empty.")
    ]
    repair: RepairOption
    proof_dir: ScoreProofsOption


class StudyOptions(PairOptions, RunnerOptions, total=False):
    by: Annotated[
        str | Sequence[str] | None,
        Option("texts", "The keys whose values make a group, such as method.", None, "KEY"),
    ]
    output: Annotated[
        File, output("Write the summary as .csv, .md, .tex or .json.", "-o", "--output")
    ]
    plot: Annotated[File, output("Draw the means and their spread as .png, .pdf or .svg.")]
    columns: ColumnsOption
    rows: Annotated[
        File, output("Write each row to this JSON Lines file as it comes, and resume from it.")
    ]
    skip_failed: Annotated[
        bool, switch("Give a group with failed runs the means of its other runs, and mark it.")
    ]
    aid: AidOption
    time_limit: Annotated[
        float | None,
        seconds("Seconds for each run. One with no exact distance by then has failed."),
    ]
    repair: Annotated[
        bool,
        switch(
            "Replace an invalid graph by the nearest valid one, or let its run fail.",
            True,
            flags=("--repair/--no-repair",),
        ),
    ]
    proof_dir: ScoreProofsOption


class ConsensusOptions(MemberOptions, RunnerOptions, total=False):
    support: Annotated[
        float,
        Option(
            "number",
            "The share of the members that each step of the core needs; 0.8 by default.",
            0.8,
            "Q",
            most=1,
        ),
    ]
    weights: Annotated[
        Iterable[float] | Mapping[Any, float] | File,
        Option(
            "text",
            "A weight for each member, in order: the numbers, or a file of them.",
            metavar="W,W,...|FILE",
            in_python="A dict gives them by id.",
        ),
    ]
    names: Annotated[
        Sequence[object] | None,
        Option("names", "Names for the rows of bare matrices.", None, "A,B,...", offered=LOCAL),
    ]
    output: Annotated[
        File, output("Write the graph as .txt, .csv, .dot, .graphml or .dagitty.", "-o", "--output")
    ]
    to: Annotated[
        str | None,
        Option(
            "text", "The format of that file, whatever it ends in.", None, "FORMAT", offered=LOCAL
        ),
    ]
    plot: Annotated[File, output("Draw the graph and the distances as .png, .pdf or .svg.")]
    time_limit: Annotated[
        float | None,
        seconds(
            f"Seconds for all the work, after which the best graph so far is given; "
            f"{CONSENSUS_SECONDS} by default."
        ),
    ]
    repair: Annotated[
        bool,
        switch(
            "Replace an invalid member by the nearest valid graph, or refuse it.",
            True,
            flags=("--repair/--no-repair",),
        ),
    ]
    proof_dir: Annotated[File, folder("Certify each distance, and so their sum, in this folder.")]


class BatchOptions(SearchOptions, PathOptions, RunnerOptions, total=False):
    truth: Annotated[
        object, Option("text", "A graph to compare each of the graphs with.", metavar="G")
    ]
    all_pairs: Annotated[
        bool,
        switch("Compare each graph with each other, for a matrix. For one graph, see consensus."),
    ]
    condensed: Annotated[
        File, output("Write the matrix of all pairs for SciPy, as text, .npy or .npz.")
    ]
    time_limit: Annotated[
        float | None, seconds("Seconds for each pair, after which its row holds bounds.")
    ]
    proof_dir: Annotated[File, folder("Write a certificate for each pair in this folder.")]
    emit: Annotated[
        Callable[[str], None] | None,
        Option(
            "object",
            "Without `output`, it is called with each row as a line of JSON, and no rows are kept.",
            offered=PYTHON,
        ),
    ]
