"""What a user installs. The slow tests build the last commit, and need a package index."""

import json
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from helpers import ROOT

import posetdist

EXAMPLES = ROOT / "examples"


def test_the_citation_names_this_version():
    assert f"version: {posetdist.__version__}" in (ROOT / "CITATION.cff").read_text().splitlines()


def new_environment(folder):
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    return folder / "venv" / "bin"


def assert_works(tools, folder):
    """With only the environment's own programs on the PATH, and away from the checkout."""
    assert not any(shutil.which(name, path=tools) for name in ("cc", "c++", "dot", "neato"))

    def output(*arguments):
        command = [tools / "posetdist", *arguments]
        return subprocess.check_output(command, cwd=folder, env={"PATH": str(tools)}, text=True)

    assert output("--version").split()[-1] == posetdist.__version__
    assert "verified: " in output("demo")

    # One edge fewer is one step, and each of the two edges takes a step.
    pags = "a o-o b; b o-o c", "a; b; c"
    answer = json.loads(output("distance", *pags, "-c", "pag", "--proof", "pag.json", "--json"))
    assert (answer["class"], answer["distance"]) == ("pag", 2)
    assert output("verify", "pag.json").startswith("verified: ")

    alarm = [EXAMPLES / f"alarm-{name}.txt" for name in ("true", "learned")]
    [row] = json.loads(output("score", *alarm, "--json"))["rows"]
    assert row["distance"] == 16

    study = json.loads(output("study", EXAMPLES / "runs.csv", "--by", "method", "--json"))
    assert [group["distance_mean"] for group in study["summary"]] == pytest.approx([0.45, 0.3])

    members = sorted(EXAMPLES.glob("resamples/*.txt"))
    median = json.loads(output("consensus", *members, "--proof-dir", "proofs", "--json"))
    assert (median["total"], median["optimal"]) == (19, True)
    assert output("verify", "proofs").startswith("verified: ")

    for name in ("pair.svg", "pair.png"):
        output("draw", "rain -> wet <- hose", "rain -- wet; hose", "-o", name)
    assert "hose" in "".join(ElementTree.parse(folder / "pair.svg").getroot().itertext())
    assert (folder / "pair.png").read_bytes().startswith(b"\x89PNG")
    output("draw", *alarm, "--path", "-o", "path.pdf")
    assert (folder / "path.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="auditwheel is for Linux")
def test_the_wheel_needs_no_compiler_and_no_graphviz(tmp_path):
    clone = tmp_path / "clone"
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    subprocess.run(["make", "wheel", f"PYTHON={sys.executable}"], cwd=clone, check=True)
    assert (clone / "dist" / f"posetdist-{posetdist.__version__}.tar.gz").exists()
    [wheel] = clone.glob("dist/*manylinux*.whl")
    tools = new_environment(tmp_path)
    install = [tools / "pip", "install", "--no-compile", "--only-binary", ":all:", wheel]
    subprocess.run(install, check=True)
    assert_works(tools, tmp_path)


@pytest.mark.slow
def test_an_install_from_a_git_url(tmp_path):
    tools = new_environment(tmp_path)
    install = [tools / "pip", "install", "--verbose", "--no-compile", f"git+{ROOT.as_uri()}"]
    subprocess.run(install, check=True)
    assert_works(tools, tmp_path)
