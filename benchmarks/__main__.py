"""Prints the tables of docs/benchmarks.md. Name some parts to run only those."""

import os
import sys

from benchmarks import batches, classes, commands, engines, hard, limits, pags, reading, scale
from benchmarks.covers import mpdag_covers
from benchmarks.knowledge import knowledge
from benchmarks.medians import medians
from benchmarks.mpdag_bounds import mpdag_bounds
from benchmarks.refutations import refutations
from benchmarks.regions import regions
from benchmarks.schedulers import schedulers
from benchmarks.scores import scores
from benchmarks.series import series
from benchmarks.service import bad_bodies
from benchmarks.studies import studies
from benchmarks.tiers import tiers
from benchmarks.verification import heavy_certificates
from benchmarks.votes import votes

# The parts that report memory come first: a child inherits the peak of its parent.
PARTS = {
    "engines": engines.compare,
    "growth": scale.growth,
    "reading": reading.reading,
    "refutations": refutations,
    "certificates": engines.certificates,
    "heavy-certificates": heavy_certificates,
    "hard": hard.hard,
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

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"unknown part {min(unknown)}; choose from {', '.join(PARTS)}")
os.environ["RAYON_NUM_THREADS"] = "1"  # gadjid gets one core, as the others do
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
