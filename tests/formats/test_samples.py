"""Small files as other tools write them, each read as meant or refused with its cause."""

import json

import pytest
from helpers import DATA

import posetdist
from posetdist import Graph

INPUTS = DATA / "inputs-2"
EXPECTED = [json.loads(line) for line in (INPUTS / "expected.jsonl").read_text().splitlines()]


def test_every_sample_has_its_reading():
    files = {path.name for path in INPUTS.iterdir()} - {"expected.jsonl"}
    assert files == {row["file"] for row in EXPECTED}


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_each_sample_is_read_as_meant_or_refused_with_its_cause(row):
    try:
        graph = posetdist.read(INPUTS / row["file"], threshold=row.get("threshold"))
    except posetdist.ReadError as error:
        cause = str(error).partition(row["file"])[2]  # the file's name may have the word too
        assert row["refusal"] and row["refusal"] in cause, cause
    else:
        assert row["graph"] is not None, f"read as {graph}"
        assert graph == Graph.parse(row["graph"])
