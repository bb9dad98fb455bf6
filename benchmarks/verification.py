"""What certificates that ask for too much work cost the checker."""

import runpy
import time

import posetdist
from benchmarks.common import ROOT, shown, table
from posetdist.proofs.format import dumps


def heavy_certificates() -> None:
    def row(name: str, text: str) -> list[str]:
        started = time.process_time()
        verdict = str(posetdist.verify(text)).split(":")[0]
        return [name, f"{len(text):,}", verdict, shown(time.process_time() - started)]

    heavy = runpy.run_path(str(ROOT / "tests" / "heavy_certificates.py"))["HEAVY"]
    rows = (row(name, dumps(make())) for name, make in heavy.items())
    table("Heavy certificates", ["certificate", "bytes", "verdict", "processor time"], rows)
