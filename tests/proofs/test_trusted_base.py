"""What a sceptic must read to trust a CPDAG distance, and that it is enough."""

import json
import re
import subprocess
import sys

import pytest
from helpers import DATA, ROOT

import posetdist

LOADED = """
import json, sys
from posetdist.proofs.audit import Audit
from posetdist.proofs.checker import rejection
assert rejection(json.load(open(sys.argv[1])), Audit()) is None
print(json.dumps([m.__file__ for name, m in sys.modules.items() if name.startswith("posetdist")]))
"""


def test_the_manual_counts_the_lines_that_the_checker_loads():
    certificate = DATA / "certificates" / "distance-cpdag-tree.json"
    files = json.loads(subprocess.check_output([sys.executable, "-c", LOADED, certificate]))
    lines = sum(len((ROOT / file).read_text().splitlines()) for file in files)
    manual = (ROOT / "docs" / "certificates.md").read_text()
    stated = int(re.search(r"under ([\d,]+) lines", manual)[1].replace(",", ""))
    assert stated - 100 <= lines < stated


@pytest.mark.parametrize(
    ("graph_class", "text", "start", "reason"),
    [
        ("cpdag", "a -> b", ["ab"], "does not start at graph a"),
        ("cpdag", "a -> b; b -> a", ["ab"], "joins two vertices twice"),
        ("cpdag", "a -- b; a <-> b", ["ab"], "does not start at graph a"),
        ("polytree-cpdag", "a -- b -- c -- a", ["ab", "bc", "ac"], "not a polytree"),
    ],
)
def test_the_path_alone_shows_up_an_invalid_graph(graph_class, text, start, reason):
    claim = {"kind": "distance", "class": graph_class, "measure": "model", "lower": 0, "upper": 0}
    certificate = posetdist.distance("a -- b", "a -- b", proof=True).certificate
    certificate["claim"] = claim | {"a": text, "b": text}
    certificate["path"]["start"] = list(map(list, start))
    assert reason in posetdist.verify(certificate).reason
