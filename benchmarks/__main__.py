"""Prints the tables of docs/benchmarks.md. Name some parts to run only those."""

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
from benchmarks.studies import studies, verified_study
from benchmarks.tiers import tiers
from benchmarks.verification import heavy_certificates
from benchmarks.votes import votes
from benchmarks.wide import wide

# The parts that report memory come first: a child inherits the peak of its parent.
PARTS = {
    "engines": engines.compare,
    "growth": scale.growth,
    "wide": wide,
    "reading": reading.reading,
    "repair": repairs,
    "adjust": adjustments,
    "refutations": refutations,
    "certificates": engines.certificates,
    "heavy-certificates": heavy_certificates,
    "hard": hard.hard,
    "jobs": jobs,
    "transposed": hard.transposed,
    "up-down": hard.up_down,
    "dense": scale.dense,
    "tiers": tiers,
    "classes": classes.classes,
    "pseudo": classes.pseudo,
    "mpdag-paths": classes.mpdag_paths,
    "knowledge": knowledge,
    "series": series,
    "mpdag-bounds": mpdag_bounds,
    "mpdag-covers": mpdag_covers,
    "pags": pags.pags,
    "scores": scores,
    "studies": studies,
    "verified-study": verified_study,
    "consensus": medians,
    "votes": votes,
    "commands": commands.commands,
    "batches": batches.batches,
    "all-pairs": batches.all_pairs,
    "json": batches.json_path,
    "regions": regions,
    "schedulers": schedulers,
    "bad-bodies": bad_bodies,
    "limits": limits.limits,
    "census": commands.census,
}

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART")
earlier = parser.add_mutually_exclusive_group()
earlier.add_argument("--against", metavar="COMMIT", help="build this commit, and compare with it")
earlier.add_argument("--python", metavar="PATH", help="compare with this interpreter's posetdist")
parser.add_argument("--quick", action="store_true", help="compare only a sample of each part")
options = parser.parse_args()
if unknown := set(options.parts) - PARTS.keys():
    sys.exit(f"unknown part {min(unknown)}; choose from {', '.join(PARTS)}")
os.environ["RAYON_NUM_THREADS"] = "1"  # gadjid gets one core, as the others do
chosen = {name: PARTS[name] for name in options.parts or PARTS}
if options.against or options.python:
    python = options.python or against.built(options.against)
    sys.exit(not against.compare(python, chosen, options.quick))
if options.quick:
    parser.error("--quick compares two builds; add --against or --python")
for part in chosen.values():
    part()
