"""Reading graphs as PAGs: latent vertices, notes, refusals and wording."""

import random

import numpy
import pag_oracle
import pytest
from helpers import random_dag, rows, run, run_json

import posetdist
from posetdist import Graph

TRUTH = "a -> b <- L -> c <- d"
PAG = "a o-> b <-> c <-o d"
NUMBERED = "X1 -> X3 <- X2 -> X4 <- X5"


def distance(a, b, **options):
    return posetdist.distance(a, b, graph_class="pag", **options)


def complete(graph, **options):
    return posetdist.complete(graph, graph_class="pag", **options)


def listed(text, order):
    """As from a format that lists all its vertices."""
    graph = Graph.parse(text)._listing(tuple(order))
    return graph._from(graph._origin._replace(lists_vertices=True))


def marked(text, *latent):
    graph = Graph.parse(text)
    return graph._from(graph._origin._replace(latent=latent))


def matrix(text, order):
    return listed(text, order).to_numpy()


def test_latents_go_before_vertices_are_matched():
    estimate = listed(PAG, "abcd")
    result = distance(TRUTH, estimate, latent=["L"], proof=True)
    assert (result.distance, result.measure) == (0, "pseudo")
    assert posetdist.verify(result.certificate).verified
    assert result.notes == [
        "A is a DAG, so with the latent L projected out it stands for the PAG over its other "
        "vertices"
    ]
    with pytest.raises(posetdist.VertexMismatchError, match=r"lacks L.*latent="):
        distance(TRUTH, estimate)


@pytest.mark.parametrize("latent", ["L", ("L",), {"L"}, iter(["L"]), numpy.array(["L"])])
def test_latents_come_in_any_collection(latent):
    assert complete(TRUTH, latent=latent) == Graph.parse(PAG)


@pytest.mark.parametrize("row", rows("fci")[::6], ids=lambda row: row["id"])
def test_real_networks_project_to_the_reference(row):
    dag = Graph.parse("\n".join(row["true_dag"] + row["vertices"] + row["latent"]))
    expected = Graph.parse("\n".join(row["vertices"] + row["a"]))
    assert complete(dag, latent=row["latent"]) == expected


def test_a_pag_or_cpdag_projects_as_its_dags_do():
    rng = random.Random(1)
    for _ in range(60):
        dag = random_dag(rng, 7, 0.35)
        first, second = rng.sample(dag.vertices, 2)
        expected = complete(dag, latent=[first, second])
        assert complete(complete(dag, latent=first), latent=second) == expected
        assert complete(posetdist.complete(dag), latent=[first, second]) == expected


def test_every_command_takes_latents(tmp_path):
    pag = ("-c", "pag")
    for flag in ("--latent", "--latent-a"):
        assert run_json("distance", TRUTH, PAG, *pag, flag, "L")["distance"] == 0
    assert run_json("compare", PAG, TRUTH, *pag, "--latent-b", "L")["relation"] == "equal"
    near = run_json("neighbors", TRUTH, *pag, "--latent", "L")
    assert near["above"] == run_json("neighbors", PAG, *pag)["above"]
    for command in (("repair",), ("convert",), ("convert", "--complete")):
        found = run_json(*command, TRUTH, *pag, "--latent", "L")
        assert Graph.parse(found["graph"]) == Graph.parse(PAG)
    for several in (("--latent", "L", "--latent", "d"), ("--latent", "L,d")):
        found = run_json("convert", TRUTH, *pag, *several)
        assert Graph.parse(found["graph"]) == Graph.parse("a o-> b <-o c")
    for graphs in ((TRUTH,), (TRUTH, PAG), (TRUTH, PAG, "--path")):
        output = tmp_path / "picture.svg"
        assert run("draw", *graphs, *pag, "--latent", "L", "-o", output).exit_code == 0
        assert ">d<" in output.read_text()
        assert ">L<" not in output.read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("distance", TRUTH, PAG, "--latent", "L"), "use -c pag"),
        (("convert", TRUTH, "--latent", "L"), "use -c pag"),
        (("encode", "validity", TRUTH, "--latent", "L"), "use -c pag"),
        (("distance", TRUTH, PAG, "-c", "pag", "--latent", "l"), "no vertex l"),
        (("distance", TRUTH, PAG, "-c", "pag", "--latent-b", "L"), "no vertex L"),
        (("distance", TRUTH, TRUTH, "-c", "pag", "--latent-a", "L"), "observed in B"),
        (("convert", "a->b", "-c", "pag", "--latent", "a,b"), "at least one observed"),
        (("convert", "a->L->b->a", "-c", "pag", "--latent", "L"), "directed cycle"),
        (("distance", TRUTH, PAG), "use -c pag"),
        (("distance", TRUTH, PAG, "--repair"), "use -c pag"),
        (("repair", PAG, "-c", "mpdag"), "use -c pag"),
        (("neighbors", PAG, "-c", "admg"), "use -c pag"),
        (("convert", PAG, "--complete"), "use -c pag"),
        (("adjust", PAG, "--treatment", "a", "--outcome", "b"), "give a DAG or an ADMG"),
        (("distance", "a o-- b", "a; b", "-c", "pag"), "selection bias"),
    ],
)
def test_refusals_name_the_remedy(arguments, words):
    result = run(*arguments)
    assert result.exit_code == 2
    assert words in result.stderr


def test_validate_never_converts():
    assert "-c pag" in run_json("validate", PAG, status=1)["reason"]
    assert posetdist.validate(PAG, graph_class="pag")
    for graph in ("a -> b", "a -- b", "a <-> b"):
        assert not posetdist.validate(graph, graph_class="pag")


def test_marks_count_under_pag_alone_and_follow_renaming():
    truth = posetdist.read("dag { L [latent]; a -> b <- L -> c <- d }")
    result = distance(truth, PAG)
    assert result.distance == 0
    assert "with the latent L projected out" in result.notes[0]
    assert distance(truth, TRUTH).path == [Graph.parse(PAG)]
    assert complete(posetdist.read(truth, rename={"L": "H"})) == Graph.parse(PAG)
    assert "L" in posetdist.complete(truth).vertices


def test_a_matrix_without_names_holds_the_observed_vertices():
    whole, estimate = matrix(TRUTH, "aLbcd"), matrix("a -> b <- c; d", "abcd")
    expected = distance(PAG, "a -> b <- c; d").distance
    with pytest.warns(posetdist.InputWarning, match="by position"):
        assert distance(listed(TRUTH, "aLbcd"), estimate, latent="L").distance == expected
    # The estimate has a vertex 1 too, which is b.
    assert distance(whole, estimate, latent=[1]).distance == expected
    assert distance(estimate, whole, latent=[1]).distance == expected
    assert distance(whole, listed(PAG, "abcd"), latent=[1]).distance == 0
    assert distance(whole, whole, latent=[1]).path[0].vertices == ("0", "2", "3", "4")
    assert distance(listed(TRUTH, "aLbcd"), whole, latent="L").path == [Graph.parse(PAG)]
    with pytest.raises(posetdist.VertexMismatchError, match="another order"):
        distance(listed("0 -> 2 <- 1 -> 3 <- 4", "02134"), estimate, latent=[1])


@pytest.mark.parametrize("truth", [NUMBERED, marked(NUMBERED, "X2")])
def test_default_names_are_not_taken_for_the_latent(truth):
    estimate = "X1 o-> X2 <-> X3 <-o X4"
    latent = "X2" if isinstance(truth, str) else None
    with pytest.raises(posetdist.VertexMismatchError, match="only numbers them"):
        distance(truth, estimate, latent=latent)
    renamed = posetdist.read(estimate, rename={"X2": "X3", "X3": "X4", "X4": "X5"})
    assert distance(truth, renamed, latent=latent).distance == 0


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        ("a -> b -> c", "is a DAG, so it stands for the PAG"),
        ("a -> b <-> c", "is a MAG, so it stands for the PAG"),
        ("a -- b -- c", "not as selection bias"),
        ("a -> b -> c; b <-> c", "is an ADMG that is no MAG"),
        ("a o-> b o-o c", "is no PAG as it is drawn"),
    ],
)
def test_the_note_says_what_was_read(graph, words):
    [note] = distance(graph, "a o-o b o-o c").notes
    assert words in note


def test_an_admg_that_may_be_faulty_output_is_projected_only_when_asked():
    admg = "a -> b -> c; a <-> c"
    with pytest.raises(posetdist.InvalidGraphError, match=r"complete\(.*repair=True"):
        distance(admg, "a; b; c")
    with pytest.raises(posetdist.InvalidGraphError, match="B is not a PAG"):
        distance("a <- L -> b; c", admg, latent="L")
    whole = Graph.parse("a o-o b o-o c o-o a")
    assert complete(admg) == whole
    assert distance(admg + "; L -> a", whole, latent="L").distance == 0


def test_a_graph_with_no_projection_is_repaired_first():
    faulty = "a o-o b o-o c o-o d o-o a; d o-o e"
    repaired = posetdist.repair(faulty, graph_class="pag")
    expected = complete(repaired.graph, latent="e")
    assert posetdist.repair(faulty, graph_class="pag", latent="e").graph == expected
    assert distance(faulty, expected, latent="e", repair=True).distance == 0


def test_reading_options_keep_circles():
    graph = "a o-> b o-o c -> d o-- e"
    assert posetdist.read(graph, transpose=True) == Graph.parse("a <-o b o-o c <- d --o e")
    assert posetdist.read(graph, rename={"a": "z"}) == Graph.parse(graph.replace("a", "z"))
    assert posetdist.convert(PAG, complete=True, graph_class="pag").graph == Graph.parse(PAG)


@pytest.mark.parametrize("latent", [[], ["L"]])
def test_a_transposed_matrix_is_suspected(latent):
    truth, order = "a -> c <- b; c -> d <- e; d -> f <- L; L -> g <- h", "abcdefghL"
    estimate = complete(truth, latent=latent)
    for transposed in (False, True):
        array = matrix(truth, order).T if transposed else matrix(truth, order)
        result = distance(posetdist.read(array, names=list(order)), estimate, latent=latent)
        assert any("may be transposed" in note for note in result.notes) == transposed


def test_the_measure_and_its_steps_are_told():
    assert str(distance("a; b", "a o-o b")).startswith("pseudo distance 1")
    for measure in ("down-up", "up-down"):
        result = distance("a; b", "a o-o b", measure=measure)
        assert str(result).startswith(f"{measure} distance 1 (in unit steps, class pag)")
        assert any("counts unit steps" in note for note in result.notes)
    words = distance("a o-> b <-o c; d", PAG).describe()
    assert words.endswith("1. add d o-> c; as a result c o-> b becomes c <-> b")


def test_the_words_of_a_step_turn_one_pag_into_the_next():
    def edges(graph):
        return {line for line in str(graph).splitlines() if " " in line}

    for old, new in random.Random(0).sample(list(pag_oracle.poset(3).hasse.edges), 21):
        step = distance(old, new).describe(full_path=True).split("1. add ")[1]
        added, _, turned = step.partition("; as a result ")
        changes = dict(
            (str(posetdist.Graph.parse(edge)) for edge in change.split(" becomes "))
            for change in turned.split(", ")
            if change
        )
        assert {changes.get(edge, edge) for edge in edges(old)} | {added} == edges(new)
