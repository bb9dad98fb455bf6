"""The options of most functions, in the order in which help lists them. See also `many_graphs`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypedDict

from posetdist.choices import METHODS, Heading, Method, Property
from posetdist.options.declaration import LOCAL, Option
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
NamesOption = Annotated[
    Sequence[object] | None,
    Option("names", "Names for the rows of a matrix that has none.", metavar="A,B,..."),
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
