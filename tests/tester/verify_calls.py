"""`verify` with the graphs of a case, and with the table of their scores."""

import json
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import posetdist
from posetdist import UsageError
from tester import checks
from tester.checks import expect
from tester.registry import call


@call(3, spoiled=0.3, most={"*": 6, "mpdag": 4, "pag": 5}, tiered=True)
def verify_graphs(case):
    graphs = list(case.graphs())
    try:
        result = posetdist.distance(*graphs, proof=True, **case.options("measure", "repair"))
    except UsageError as error:
        expect(checks.may_lack_path(case, case.measure), "the options are accepted", error)
        return
    if result.certificate is None:
        return
    tied = posetdist.verify(result.certificate, graphs=graphs, **case.options())
    expect(tied.verified, "a claim is about the graphs that it was made from", tied.reason)
    repairs = sum("was repaired" in note for note in result.notes)
    expect(len(tied.repaired) == repairs, "a repair is called one", tied.graphs, result.notes)
    if result.shd1 and not repairs:
        swapped = posetdist.verify(result.certificate, graphs=graphs[::-1], **case.options())
        expect(swapped.verified is False, "swapped graphs are rejected", swapped.reason)


@call(2, most={"*": 6, "mpdag": 4, "pag": 5}, tiered=True)
def verify_table(case):
    rng, (a, b) = Random(case.seed), case.graphs()
    runs = [{"truth": a, "estimate": estimate} for estimate in (b, a)]
    with TemporaryDirectory() as folder:
        table, proofs = Path(folder, "study.json"), Path(folder, "proofs")
        posetdist.study(runs, output=table, proof_dir=proofs, jobs=1, **case.options())
        written = json.loads(table.read_text())
        if any("error" in row for row in written["rows"]):
            return
        result = posetdist.verify(proofs, table=table, jobs=1)
        expect(result.verified, "a study's table is confirmed", result.reason)
        line = rng.choice(written["rows"] + written["summary"])
        numbers = [key for key, x in line.items() if type(x) in (int, float)]
        key = rng.choice([key for key in numbers if key not in ("id", "repaired")])
        line[key] += 1
        table.write_text(json.dumps(written))
        changed = posetdist.verify(proofs, table=table, jobs=1)
        expect(changed.verified is False, "a changed number is rejected", key)
