from typing import Any

import click

from posetdist.choices import QUESTIONS, EncodedQuestion
from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import EncodeOptions


@click.command(
    "encode",
    short_help="Write a question as a DIMACS formula.",
    epilog=common.examples('encode distance "x->y<-z" "x--y--z" -k 2 -o question.cnf'),
)
@click.argument("question", type=common.Choice(QUESTIONS))
@click.argument("graphs", nargs=-1)
@common.output_option("-o", "--output", help="Write the formula here.", holds=("DIMACS", ".cnf"))
@flags(EncodeOptions)
@common.json_option
def command(
    question: EncodedQuestion,
    graphs: tuple[str, ...],
    output: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Write DIMACS, with a legend of the variables, that is satisfiable if the answer is yes.

    validity takes one graph. order (A is below or equal to B), cover (B covers A) and distance
    take two.
    """
    from posetdist.api.encoding import encode

    result = encode(question, *graphs, progress=common.progress(), **options)
    common.deliver(result, result.dimacs, output, as_json)
