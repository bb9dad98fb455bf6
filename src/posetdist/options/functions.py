"""The options of each public function, in the order in which its help lists them."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any, TypedDict

from posetdist.choices import METHODS, Heading, Method, Property
from posetdist.options.declaration import LOCAL, PYTHON, Option
from posetdist.options.shared import (
    ClassOption,
    EngineOption,
    GraphOptions,
    KnowledgeOption,
    MeasureOption,
    MemberOptions,
    PairOptions,
    ProgressOption,
    ProofOption,
    ReadingOptions,
    RepairOption,
    RunnerOptions,
    SearchOptions,
    SideOptions,
    SidesOptions,
    folder,
    output,
    seconds,
    switch,
)

File = str | os.PathLike[str] | None
Names = str | Iterable[object]
MAX_GRAPHS = 100_000
CONSENSUS_SECONDS = 50
NamesOption = Annotated[
    Sequence[object] | None,
    Option("names", "Names for the rows of a matrix that has none.", metavar="A,B,..."),
]
ColumnsOption = Annotated[
    Sequence[str] | None,
    Option("names", "The scores that a table shows.", metavar="A,B,...", offered=LOCAL),
]
AidOption = Annotated[bool, switch("Add the SID and adjustment distances, from gadjid.")]
ScoreProofsOption = Annotated[
    File, folder("Certify each distance and its discoveries in this folder.")
]


AnswerSeconds = Annotated[
    float | None, seconds("Seconds after which the call ends undecided, with no answer.")
]


class ReadOptions(ReadingOptions, total=False):
    names: NamesOption


class CompleteOptions(MemberOptions, total=False):
    time_limit: AnswerSeconds


class ConvertOptions(CompleteOptions, total=False):
    names: NamesOption
    complete: Annotated[
        bool, switch("First replace the graph by the member of the class that it stands for.")
    ]


class ValidateOptions(GraphOptions, total=False):
    graph_class: ClassOption
    knowledge: KnowledgeOption
    time_limit: AnswerSeconds
    proof: ProofOption


class RepairOptions(MemberOptions, total=False):
    time_limit: Annotated[
        float | None, seconds("Seconds after which the best graph so far is given; 60 by default.")
    ]
    progress: ProgressOption


class PathOptions(TypedDict, total=False):
    """For answers in JSON."""

    path: Annotated[
        bool,
        switch(
            "Give the graphs of each path, or leave them out.", True, flags=("--path/--no-path",)
        ),
    ]


class DistanceOptions(SearchOptions, total=False):
    time_limit: Annotated[
        float | None,
        seconds("Seconds for all the work, after which the bounds proved so far are given."),
    ]
    jobs: Annotated[
        int,
        Option(
            "whole",
            "Cores for a hard pair of CPDAGs; 1 by default. With more the distance is the same, "
            "but the path may differ from run to run.",
            1,
            "N",
            least=1,
            offered=LOCAL,
        ),
    ]
    proof: ProofOption
    progress: ProgressOption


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


class CompareOptions(PairOptions, total=False):
    engine: EngineOption
    time_limit: AnswerSeconds
    proof: ProofOption


class NeighborsOptions(MemberOptions, total=False):
    radius: Annotated[
        int | None, Option("whole", "Also list every graph within this many steps.", metavar="R")
    ]
    max_graphs: Annotated[
        int,
        Option(
            "whole",
            f"Refuse to list more; {MAX_GRAPHS:,} by default. A graph counts once for each 50 of "
            "its vertices and marks.",
            MAX_GRAPHS,
            "N",
            least=1,
        ),
    ]
    engine: EngineOption
    time_limit: AnswerSeconds
    progress: ProgressOption


class EncodeOptions(PairOptions, total=False):
    n: Annotated[
        int | None,
        Option(
            "whole",
            "Leave graphs on this many vertices to the solver. Each model is one choice of graphs.",
            metavar="N",
            least=1,
            flags=("-n",),
        ),
    ]
    at_most: Annotated[
        int | None,
        Option(
            "whole",
            "The bound on the distance to ask about.",
            metavar="K",
            flags=("-k", "--at-most"),
        ),
    ]
    measure: MeasureOption
    time_limit: Annotated[
        float | None,
        seconds("Seconds for all the work. By default, ruling out false covers may take 60."),
    ]
    progress: ProgressOption


class CertifyOptions(TypedDict, total=False):
    graph_class: ClassOption
    method: Annotated[
        Method,
        Option(
            "choice",
            "enumerate lists the poset, sat asks a solver for a counterexample, and auto picks.",
            "auto",
            choices=METHODS,
        ),
    ]
    time_limit: Annotated[float | None, seconds("Seconds after which what is open is undecided.")]
    proof: ProofOption
    progress: ProgressOption


class SearchClaimOptions(TypedDict, total=False):
    graph_class: ClassOption
    time_limit: Annotated[
        float | None,
        seconds("Seconds for the whole search. By default only the random part is limited, to 20."),
    ]
    seed: Annotated[int, Option("whole", "The seed of the random part of the search.", 0)]
    proof: ProofOption
    progress: ProgressOption


class CensusOptions(TypedDict, total=False):
    graph_class: ClassOption
    plot: Annotated[File, output("Draw the distance against the SHDs, as .svg, .png or .pdf.")]
    time_limit: AnswerSeconds
    progress: ProgressOption


class AdjustOptions(GraphOptions, total=False):
    before: Annotated[
        Names, Option("texts", "Vertices that are known to precede the treatment.", (), "V ...")
    ]
    sets: Annotated[
        Iterable[Names] | None,
        Option(
            "texts",
            "The sets to assess. By default every subset of up to five covariates, or else four "
            "usual choices.",
            metavar='"U,V" ...',
            flags=("--set",),
        ),
    ]
    forbid: Annotated[
        Names, Option("texts", 'Edges that are known to be absent, as "x <-> y".', (), "EDGE ...")
    ]
    time_limit: Annotated[
        float | None, seconds("Seconds for all the sets. By default each search has 60.")
    ]
    plot: Annotated[File, output("Draw each set's guarantee and the edges that break it.")]
    progress: ProgressOption


class VerifyOptions(TypedDict, total=False):
    export: Annotated[
        File, folder("Write each formula and its refutation to this folder, as DIMACS and DRAT.")
    ]
    time_limit: Annotated[float | None, seconds("Seconds after which a certificate is undecided.")]
    effort: Annotated[
        float,
        Option(
            "number",
            "Multiplies the work allowed, which grows with the certificate's size.",
            1,
            "X",
            least=1,
            offered=LOCAL,
        ),
    ]
    checker: Annotated[
        File,
        Option(
            "text",
            "A program, such as drat-trim or cake_lpr, to check DRUP proofs in place of dratify.",
            metavar="PROGRAM",
            offered=LOCAL,
        ),
    ]


class _SourcesOptions(TypedDict, total=False):
    """What certificates are compared with."""

    graphs: Annotated[
        object,
        Option(
            "texts",
            "Confirm that the claim is about these graphs, in this order.",
            metavar="A B",
            in_python="Give a list of anything that `read` takes.",
        ),
    ]
    table: Annotated[
        File | Sequence[str | os.PathLike[str]],
        Option(
            "texts",
            "For a folder: confirm the numbers in this file, from batch, score, study or "
            "consensus. A study's rows and its summary may be two files.",
            metavar="FILE",
        ),
    ]
    graph_class: Annotated[
        str | None,
        Option(
            "text",
            "The class that the claim about the graphs must have; by default, any.",
            metavar="CLASS",
            flags=("-c", "--class"),
        ),
    ]
    repair: Annotated[bool, switch("Drop the self-loops of the graphs, as a repair does.")]


class VerifyFilesOptions(
    VerifyOptions, _SourcesOptions, SideOptions, SidesOptions, RunnerOptions, total=False
):
    pass


class DrawOptions(PairOptions, total=False):
    output: Annotated[File, output("Ends in .svg, .png, .pdf or .dot.", "-o", "--output")]
    path: Annotated[bool, switch("Draw a shortest path between the two graphs.")]
    measure: MeasureOption
    repair: RepairOption
    time_limit: Annotated[
        float | None,
        seconds(
            "Seconds for all the work, after which a distance is shown as bounds. By default only "
            "the distance in the title of a comparison is limited, to 10."
        ),
    ]
    hasse: Annotated[
        bool,
        switch("Draw the Hasse diagram on n vertices, up to relabelling if it has over 30 graphs."),
    ]
    witness: Annotated[
        Property | Heading | None,
        Option("text", "Draw what refutes this property on n vertices.", metavar="PROPERTY"),
    ]
    n: Annotated[
        int | None,
        Option(
            "whole",
            "The number of vertices, for a Hasse diagram or a witness.",
            metavar="N",
            least=1,
            flags=("-n",),
        ),
    ]
    title: Annotated[str | None, Option("text", "Text in place of the caption.", metavar="TEXT")]
    caption: Annotated[
        bool,
        switch("Show the sentence above the picture.", True, flags=("--caption/--no-caption",)),
    ]
    panel_names: Annotated[
        Sequence[str] | None, Option("two texts", "What to call the two graphs.", metavar="A B")
    ]
    positions: Annotated[
        Mapping[Any, Sequence[float]] | File,
        Option(
            "text",
            'Each vertex\'s place, with y growing upwards, in JSON such as {"a": [0, 1]}.',
            metavar="FILE",
            in_python="Give a dict or a file.",
        ),
    ]
    whole: Annotated[bool, switch("Draw every vertex of graphs that have over 15.")]
    size: Annotated[
        float | tuple[float, float] | str | None,
        Option("text", "A width, or a width and a height to fit in, in inches.", metavar="W[xH]"),
    ]
    dpi: Annotated[
        float | None,
        Option("number", "Pixels per inch of a PNG.", metavar="N", least=10, most=2400),
    ]
    progress: ProgressOption
