"""Measures posetdist, and prints tables. Name some parts to run only those."""

import argparse
import os
import sys

from benchmarks import (
    against,
    batches,
    classes,
    commands,
    engines,
    hard,
    limits,
    pags,
    reading,
    scale,
)
from benchmarks.covers import mpdag_covers
from benchmarks.jobs import jobs
from benchmarks.knowledge import knowledge
from benchmarks.medians import medians
from benchmarks.mpdag_bounds import mpdag_bounds
from benchmarks.refutations import refutations
from benchmarks.regions import regions
from benchmarks.repairs import adjustments, repairs
from benchmarks.schedulers import schedulers
from benchmarks.scores import scores
from benchmarks.series import series
from benchmarks.service import bad_bodies
from benchmarks.studies import studies
from benchmarks.tiers import tiers
from benchmarks.verification import heavy_certificates
from benchmarks.votes import votes
from benchmarks.wide import dense, wide

PARTS = {
    "engines": (engines.compare, "each engine beside SHD and gadjid, on the files of pairs"),
    "certificates": (engines.certificates, "solving, certifying and verifying the same pairs"),
    "up-down": (engines.up_down, "that measure on the learned pairs"),
    "growth": (scale.growth, "sparse pairs of 100 to 10,000 vertices; redraws docs/growth.png"),
    "wide": (wide, "pairs with 4 or 10 arcs a vertex"),
    "dense": (dense, "independent DAGs of edge probability 0.5"),
    "hard": (hard.hard, "reversed networks and large hubs, with their certificates"),
    "jobs": (jobs, "reversed networks on one core and on two"),
    "pags": (pags.pags, "the output of FCI, and large PAGs"),
    "classes": (classes.classes, "the model distance between small MPDAGs, and between polytrees"),
    "pseudo": (classes.pseudo, "the pseudo distance between learned MPDAGs"),
    "mpdag-paths": (classes.mpdag_paths, "upper bounds on the model distance between those"),
    "mpdag-bounds": (mpdag_bounds, "lower bounds on it, and certificates of near pairs"),
    "mpdag-covers": (mpdag_covers, "listing the covers above an MPDAG"),
    "tiers": (tiers, "the learned pairs with three tiers and without"),
    "knowledge": (knowledge, "applying tiers to a large DAG"),
    "series": (series, "the output of PCMCI+, and time series of 100 variables"),
    "repair": (repairs, "repairing large graphs with faults of several kinds"),
    "adjust": (adjustments, "assessing the four usual adjustment sets"),
    "scores": (scores, "whole rows of score"),
    "studies": (studies, "a study of 10,000 runs, and verifying one of 1,000"),
    "consensus": (medians, "the time and bounds of a consensus"),
    "votes": (votes, "the median beside votes and the medoid, by distance to the truth"),
    "batches": (batches.batches, "batch on two cores beside a plain Python loop"),
    "commands": (commands.commands, "start-up, theorems and other whole commands"),
    "reading": (reading.reading, "reading 10,000 vertices in six formats"),
    "json": (batches.json_path, "printing a distance between graphs of that size"),
    "regions": (regions, "the words, regions and steps of a long path"),
    "limits": (limits.limits, "the delay after a time limit or Ctrl-C"),
    "heavy-certificates": (heavy_certificates, "certificates built to cost the checker most"),
    "refutations": (refutations, "memory and descriptors left by 10,000 SAT proofs"),
    "schedulers": (schedulers, "the native SAT solver beside CaDiCaL"),
    "bad-bodies": (bad_bodies, "a local server's health under large bad requests"),
    "census": (commands.census, "all pairs of 6-vertex CPDAGs, which takes many minutes"),
}
COMPARISON = """\
A comparison runs each part on both builds in turn, and skips one that the earlier
build cannot run. It flags a part, and fails, if the geometric mean of its times is
a fifth higher on the better of two runs. A commit is built under build/against/."""

listed = "\n".join(f"  {name:20}{about}" for name, (_, about) in PARTS.items())
parser = argparse.ArgumentParser(
    "python -m benchmarks",
    description=__doc__,
    epilog=f"parts:\n{listed}\n\n{COMPARISON}",
    formatter_class=argparse.RawDescriptionHelpFormatter,
)
parser.add_argument("parts", nargs="*", metavar="PART", help="by default, all those below")
earlier = parser.add_mutually_exclusive_group()
earlier.add_argument("--against", metavar="COMMIT", help="build this commit, and compare with it")
earlier.add_argument("--python", metavar="PATH", help="compare with this interpreter's posetdist")
parser.add_argument("--quick", action="store_true", help="compare only a sample of each part")
options = parser.parse_args()
if unknown := set(options.parts) - PARTS.keys():
    sys.exit(f"unknown part {min(unknown)}; choose from {', '.join(PARTS)}")
os.environ["RAYON_NUM_THREADS"] = "1"  # gadjid gets one core, as the others do
chosen = {name: PARTS[name][0] for name in options.parts or PARTS}
if options.against or options.python:
    python = options.python or against.built(options.against)
    sys.exit(not against.compare(python, chosen, options.quick))
if options.quick:
    parser.error("--quick compares two builds; add --against or --python")
for part in chosen.values():
    part()
