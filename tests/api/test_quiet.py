"""Notes say an ordinary thing once, blame the right cause, and advise on the call that was made."""

import itertools
import json
import warnings

import pytest

import posetdist
from posetdist.service import answers

CHAIN, SQUARE, CYCLE = "a -> b -> c -> d", "a -- b -- c -- d -- a", "a -> b -> c -> a; d"
MARKED = "dag { u [latent]; u -> a; u -> b; b -> c }"


def warned(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(*arguments, **options)
    return result, [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("estimates", "options"),
    [
        (["a -> b; c; d", "a -- b; c; d", CHAIN], {}),
        (["a -> b; c; d", "a -- b; c; d", "a <-> b; c; d"], {"graph_class": "pag"}),
        (["a -> b; c; d", "a -- b -- c; d"], {"graph_class": "pag", "latent": ["d"]}),
        (
            ["a -- b; c; d", "a -- b -- c; d"],
            {"graph_class": "mpdag", "knowledge": {"tiers": [["a"], ["b"]]}},
        ),
    ],
)
def test_what_graphs_stand_for_is_said_once(estimates, options):
    result, told = warned(posetdist.score, CHAIN, estimates, jobs=1, **options)
    assert (len(result.notes), told) == (1, [])


def test_many_repairs_make_one_note_but_that_of_the_truth_stays():
    estimates = [SQUARE, "a -- b; c; d", "a -- c -- b -- d -- a"]
    truth, others = posetdist.score(SQUARE, estimates, repair=True, jobs=1).notes
    assert truth.startswith("the truth was repaired: 1 change")
    assert others.startswith("estimates 0, 2: invalid estimates were replaced")


def test_a_note_keeps_its_kind_on_the_way_from_a_worker(monkeypatch):
    from posetdist.service.running.runner import Runner

    estimates, results = ["a -> b; c; d", "a -- b; c; d"], Runner.results
    here = posetdist.score(CHAIN, estimates, jobs=1).notes
    monkeypatch.setattr(
        Runner, "results", lambda *given, here, **options: results(*given, **options)
    )
    assert posetdist.score(CHAIN, estimates, jobs=2).notes == here


@pytest.mark.parametrize(("separator", "count"), [(";", 0), (",", 1)])
def test_spaces_do_not_decide_whether_two_names_are_warned_of(separator, count):
    for before, after, end in itertools.product(("", " "), ("", " "), ("", "\n")):
        graph, told = warned(posetdist.read, f"x{before}{separator}{after}y{end}")
        assert (graph.vertices, len(told)) == (("x", "y"), count)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [(SQUARE, "no chord"), ("a -> b -- c; d", "Meek"), ("a <-> b; c -- d", "a <-> b")],
)
@pytest.mark.parametrize("latent", [None, ["d"]])
def test_faulty_output_of_pc_is_not_blamed_on_selection_bias(graph, cause, latent):
    with pytest.raises(posetdist.InvalidGraphError, match=f"read as a CPDAG.*{cause}") as caught:
        posetdist.distance(CHAIN, graph, graph_class="pag", latent=latent)
    assert "selection" not in str(caught.value) + str(posetdist.validate(graph, graph_class="pag"))


@pytest.mark.parametrize("call", [posetdist.distance, posetdist.compare, posetdist.score])
@pytest.mark.parametrize(("graph_class", "count"), [("pag", 0), ("dag", 1)])
def test_a_latent_mark_is_warned_of_only_where_it_is_ignored(call, graph_class, count):
    result, told = warned(
        lambda: call(posetdist.read(MARKED), "a -> b -> c", graph_class=graph_class)
    )
    assert len(told) == sum("u as latent" in note for note in result.notes) == count


@pytest.mark.parametrize(
    ("graphs", "bad"),
    [
        ({"p": CHAIN, "q": SQUARE, "r": "a; b; c; d", "s": CYCLE}, "q; s"),
        ({"p": CHAIN, "q": SQUARE}, "q"),
        ({"p": CHAIN, "q": "a -> a", "r": CHAIN}, "q"),
        ({"p": CHAIN, "q": "x -- y", "r": CHAIN}, "q"),
    ],
)
def test_all_pairs_names_the_bad_graphs(graphs, bad):
    notes = posetdist.batch(graphs, all_pairs=True, jobs=1).notes
    assert notes[0].endswith(f"could not be compared with any other: {bad}")
    assert len(notes) > 1 and not any("failed" in note for note in notes)


def test_all_pairs_counts_the_failures_that_no_one_graph_explains():
    graphs = ["a -- b", "x -- y", "a -- x", "a -- b -- x -- y -- a"]
    notes = posetdist.batch(graphs, all_pairs=True, jobs=1).notes
    assert notes[1].startswith("graph 4 is not a CPDAG")
    assert notes[2].startswith("1 other pair failed")


def refusal(call, *graphs):
    with pytest.raises(posetdist.InvalidGraphError) as caught:
        call(*graphs)
    return str(caught.value)


def test_advice_names_the_call_that_was_made():
    assert refusal(posetdist.distance, CYCLE, CHAIN).endswith("or distance(repair=True))")
    assert refusal(posetdist.score, CYCLE, CHAIN).endswith("or score(repair=True))")
    assert posetdist.batch([(CYCLE, CHAIN)], jobs=1).rows[0].error.endswith("batch(repair=True))")
    assert refusal(posetdist.compare, CYCLE, CHAIN).endswith("(posetdist.repair)")
    assert refusal(posetdist.neighbors, CYCLE).endswith("(posetdist.repair)")
    body = json.dumps({"truth": CYCLE, "estimates": [CHAIN]}).encode()
    assert b"(/score with" in answers.answer("score", "application/json", 10, 1000, body)[1]


def test_a_study_says_each_ordinary_thing_once():
    estimates = [SQUARE, "a -- c -- b -- d -- a", "a -> b; c; d", "a -> b -- c; d", CHAIN]
    runs = [{"truth": truth, "estimate": x} for truth in (CHAIN, "a -> d; b; c") for x in estimates]
    result, told = warned(posetdist.study, runs, jobs=1)
    completed, repaired = result.notes
    assert completed.startswith("each DAG") and "nearest valid" in repaired and not told
    with pytest.warns(posetdist.InputWarning, match=r"study\(repair=True\)"):
        posetdist.study(runs, repair=False, jobs=1)
