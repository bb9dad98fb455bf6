import sys
from typing import TypedDict

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.shared import ProofOption


class _Options(TypedDict):
    proof: ProofOption


@click.command(
    "demo",
    short_help="Score a learned ALARM network against the true one.",
    epilog=common.examples("demo --proof alarm.json"),
)
@flags(_Options)
def command(proof: str | None) -> None:
    """Find the distance between the true ALARM network and a learned one, and verify it."""
    from importlib.resources import files

    from posetdist.api.distances import distance
    from posetdist.api.verification import check
    from posetdist.cli.demo_story import story
    from posetdist.graphs.graph import Graph

    true, learned = (
        Graph.parse((files("posetdist") / "examples" / name).read_text(encoding="utf-8"))
        for name in ("alarm-true.txt", "alarm-learned.txt")
    )
    result = distance(true, learned, proof=True)
    verification = check(result.certificate)
    with common.saving_proof(result.certificate, proof):
        click.echo(f"A: the true ALARM network ({len(true.vertices)} vertices; bnlearn repository)")
        click.echo("B: the network that BOSS learned from 5,000 simulated samples\n")
        click.echo(story(result, verification))
    sys.exit(common.verdict_status(verification.verified))
