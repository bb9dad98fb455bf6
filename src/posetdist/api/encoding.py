"""`encode`: a question as a DIMACS formula."""

from importlib import import_module
from typing import Unpack

from posetdist.api.pairings import paired
from posetdist.api.query import Query
from posetdist.api.reading import inputs
from posetdist.api.reading.refusals import refuse_circles
from posetdist.api.results.documents import Encoding
from posetdist.choices import QUESTIONS, EncodedQuestion
from posetdist.encodings import questions
from posetdist.encodings.cnf import FALSE
from posetdist.encodings.families import canonical_logic_for
from posetdist.encodings.symbolic import Logic
from posetdist.errors import LimitError, UsageError, require_choice
from posetdist.graphs import faults
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.naming import indexed, letters
from posetdist.options.functions import EncodeOptions
from posetdist.options.keywords import with_options
from posetdist.solver.clock import GRACE, Clock, OutOfTime
from posetdist.spelling import argument, command, option

_MOST_STEPS = 200
_REFINEMENT_SECONDS = 60


def _refuse_tiers(kind: GraphClass) -> None:
    if kind.tiers:
        raise UsageError(
            "encode has no formula for a class that tiers narrow; "
            f"use {option('graph_class', 'mpdag')}, or graphs without tiers"
        )


def _given(
    question: str, graphs: tuple[object, ...], query: Query, notes: list[str]
) -> tuple[list[str], list[MarkGraph | None]]:
    kind, n = query.kind, query.options["n"]
    wanted = 1 if question == "validity" else 2
    if (len(graphs), n is None) not in ((wanted, True), (0, False)):
        raise UsageError(
            f"encode {question} takes {'one graph' if wanted == 1 else 'two graphs'}, "
            f"or {argument('n', 'N')} for graphs that the solver chooses"
        )
    if n is not None:
        query.background.require_none()
        return list(letters(min(n, 1000))), [None] * wanted
    if wanted == 2:
        names, a, b, found, kind = paired(*query.read_pair(*graphs), query, query.clock())
        _refuse_tiers(kind)
        notes += found
        return names, [a, b]
    graph, found = inputs.prepared(query.read_one(graphs[0]), kind, query.background)
    _refuse_tiers(inputs.class_of(graph, kind, query.background, found))
    refuse_circles(graph, kind, "the graph")
    names = sorted(graph.vertices)
    notes += found
    marks = indexed(graph, names)
    if fault := faults.clash(graph, names) or faults.foreign_edge(marks, kind.edge_marks):
        raise inputs.invalid("the graph", kind, fault.words(names))
    return names, [marks]


def _refine(logic: Logic, links: list[questions.Link], clock: Clock, notes: list[str]) -> bool:
    """Rule out false covers until the formula has no model, or one in which every cover is real."""
    from posetdist.solver.backends.cadical import Solver

    between = import_module(f"posetdist.solver.{logic.graph_class.family}.order").between
    solver, rounds, settled = Solver(logic.formula, clock), 0, False
    try:
        while not settled and solver.solve():
            holds, settled = solver.model(), True
            for link in (link for link in links if holds(link.active)):
                ends = link.lower.value(holds), link.upper.value(holds)
                if middle := between(*ends, "auto", clock):
                    questions.rule_out(logic, link, middle)
                    rounds, settled = rounds + 1, False
            clock.status = f"{rounds} refinements"
    except OutOfTime:
        notes.append("time ran out before the refinement ended")
        return False
    notes.append(
        f"{rounds} refinements were added, so the formula is satisfiable exactly when the answer "
        "is yes, though a model may still hold a step that is no cover"
    )
    return True


@with_options
def encode(
    question: EncodedQuestion, *graphs: object, **options: Unpack[EncodeOptions]
) -> Encoding:
    """A question as a formula in DIMACS, which is satisfiable if the answer is yes.

    Under mpdag, to be a cover is a claim about every graph that might lie in between. The formulas
    for "cover" and for the model distance leave that claim out, so they can have a solution where
    the answer is no. If graphs are given, clauses are added against each false solution until none
    is left, and `exact` is then true.

    The order is encoded on up to 8 vertices for MPDAGs and PAGs, 13 for CPDAGs, and 40 for the
    other classes. For larger graphs, make a certificate and `export` it with `verify`.

    Parameters
    ----------
    question
        "validity" of one graph or, of two, "order" (the first is below or equal to the second),
        "cover" (the second covers the first) or "distance".
    *graphs
        The graphs, each anything that `read` takes. With `n`, give none.

    Returns
    -------
    Encoding
        The formula and the meaning of its variables.

    Raises
    ------
    ReadError
        A graph cannot be read.
    InvalidGraphError
        A graph has no reading in the class.
    VertexMismatchError
        The graphs do not name the same vertices.
    UsageError
        An option is unknown, out of range, or does not go with the class.
    LimitError
        The input is past a size limit.

    Examples
    --------
    >>> from posetdist import encode
    >>> "p cnf" in encode("order", "x; y", "x -- y").dimacs
    True
    """
    require_choice("question", question, QUESTIONS)
    if question == "cover":  # a step of the model distance, whichever is the class's default
        options["measure"] = options["measure"] or "model"
    query = Query(options)
    clock = query.clock()
    with clock.all_or_nothing("the formula was written", GRACE):
        return _encoded(question, graphs, query, clock)


def _encoded(
    question: EncodedQuestion, graphs: tuple[object, ...], query: Query, clock: Clock
) -> Encoding:
    kind, measure, at_most = query.kind, query.measure, query.options["at_most"]
    notes: list[str] = []
    if (question == "distance") != (at_most is not None):
        raise UsageError(f"encode distance, and only that, needs {argument('at_most', 'K')}")
    names, given = _given(question, graphs, query, notes)
    logic, links = canonical_logic_for(kind), list[questions.Link]()
    unit = logic.counts_unit_steps(measure, len(names))
    most = logic.most_vertices
    if question == "validity" or (question != "order" and unit and "pseudo" in kind.measures):
        most = max(most, logic.most_for_validity)
    if len(names) > most or (at_most or 0) > _MOST_STEPS:
        raise LimitError(
            f"encode {question} takes {most} vertices and {_MOST_STEPS} steps at most for this "
            f"class; for larger graphs, use {option('proof', True)} "
            f"and {command('verify', option('export'))}"
        )
    known_valid = kind.family == "pag" and question != "validity"
    ends = [
        questions.given_graph(logic, names, label, graph)
        if graph and known_valid
        else questions.valid_graph(logic, names, label, graph)
        for label, graph in zip("AB", given, strict=False)
    ]
    if question == "order":
        logic.formula.add(logic.below(*ends))
    elif question == "cover":
        logic.formula.add(questions.cover(logic, ends[0], ends[1], unit, links))
    elif at_most == 0:
        logic.formula.add(logic.equal(*ends))
    elif at_most:
        steps = [questions.valid_graph(logic, names, f"G{i}", None) for i in range(1, at_most)]
        questions.path(logic, [ends[0], *steps, ends[1]], measure, links)
    links = [link for link in links if link.active != FALSE]
    exact = not links
    if links:
        notes.append(
            f"no one formula says that nothing lies between two {kind.title}s: this one says that "
            "they are in order, and needs counterexample-guided refinement; "
            "if it has no model, the answer is no"
        )
        clock = clock.stage()
        clock.limit_by_default(_REFINEMENT_SECONDS)
        exact = bool(graphs) and _refine(logic, links, clock, notes)
    formula = logic.formula
    meaning = {
        "validity": "A is valid",
        "order": "A is below or equal to B",
        "cover": "B covers A by a unit step" if unit and measure != "model" else "B covers A",
        "distance": f"the {measure} distance between A and B is at most {at_most}",
    }[question]
    comments = [f"posetdist, class {kind.name}: {meaning}", *notes]
    comments.append("variables without a line below are gates, fixed by the others")
    dimacs = "".join(formula.dimacs(comments))
    return Encoding(
        kind.name,
        question,
        formula.size,
        len(formula.clauses),
        exact,
        formula.legend,
        dimacs,
        notes,
    )
