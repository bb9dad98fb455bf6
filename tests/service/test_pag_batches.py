import csv
import json

import pytest
from helpers import rows, run

import posetdist

TRUTH = "a -> b <- L -> c <- d"
PAG = "a o-> b <-> c <-o d"
SPARSE = "a o-> b <-o c; d"


def test_latents_are_part_of_a_rows_fingerprint(tmp_path):
    output = tmp_path / "rows.csv"

    def scored(*flags):
        pairs = tmp_path / "pairs.jsonl"
        pairs.write_text(json.dumps({"id": 1, "a": TRUTH, "b": PAG}))
        words = run("batch", pairs, "-c", "pag", "-o", output, "--jobs", 1, *flags).stdout
        [row] = csv.DictReader(output.read_text().splitlines())
        assert "the measure is the pseudo distance" in words
        return row["measure"], int(row["distance"]), "kept" in words

    assert scored("--latent", "L") == ("pseudo", 0, False)
    assert scored("--latent", "L") == ("pseudo", 0, True)
    assert scored() == ("pseudo", posetdist.distance(TRUTH, PAG, graph_class="pag").distance, False)


def test_a_pair_may_name_its_class_and_its_latents():
    reference = next(row for row in rows("fci") if row.get("pseudo"))
    graph = posetdist.Graph.parse(TRUTH)
    marked = graph._from(graph._origin._replace(latent=("L",)))
    own = {"class": "pag", "b": SPARSE}
    found = posetdist.batch(
        [
            own | {"id": "own", "a": TRUTH, "latent": ["L"], "vertices": list("abcd")},
            own | {"id": "marked", "a": marked},
            reference | {"id": "projected"},
            {"id": "cpdag", "a": TRUTH, "b": TRUTH, "latent": ["L"]},
        ],
        jobs=1,
    )
    assert {row.id: (row.measure, row.distance) for row in found.rows} == {
        "own": ("pseudo", 1),
        "marked": ("pseudo", 1),
        "projected": ("pseudo", reference["pseudo"]),
        "cpdag": ("model", 0),
    }
    assert found.measure is None
    assert "mix model and pseudo" in found.notes[0]


def test_the_matrix_names_its_measure():
    options = {"all_pairs": True, "graph_class": "pag", "jobs": 1}
    found = posetdist.batch([TRUTH, PAG, SPARSE], latent=["L"], **options)
    assert (found.matrix, found.measure) == ([[0, 0, 1], [0, 0, 1], [1, 1, 0]], "pseudo")
    assert "\npseudo distance,graph 1," in str(found)
    with pytest.raises(posetdist.UsageError, match="no graph has a vertex M"):
        posetdist.batch([TRUTH, PAG], latent=["M"], **options)


def test_estimates_against_a_truth_with_latents():
    options = {"truth": TRUTH, "reading_a": {"latent": ["L"]}, "jobs": 1}
    found = posetdist.batch([PAG, SPARSE], graph_class="pag", **options)
    assert sorted(row.distance for row in found.rows) == [0, 1]
    with pytest.raises(posetdist.UsageError, match='graph_class="pag"'):
        posetdist.batch([PAG], **options)
