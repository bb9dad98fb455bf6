from functools import partial
from importlib.util import find_spec

import click

from posetdist.choices import MEGABYTES
from posetdist.cli import common, signals
from posetdist.errors import missing_extra


@click.command(
    "serve",
    short_help="Answer over HTTP.",
    epilog=common.examples("serve --port 8000 --time-limit 10"),
    context_settings={"show_default": True},
)
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="H",
    help="The address to listen on. There is no authentication.",
)
@click.option(
    "--port",
    default=8000,
    type=click.IntRange(0, 65535),
    metavar="P",
    help="The port; 0 picks a free one.",
)
@click.option(
    "--workers",
    type=click.IntRange(1),
    metavar="N",
    help="Worker processes; by default 2 for each core, and at least 4.",
)
@click.option(
    "--queue", default=64, type=click.IntRange(0), metavar="N", help="Requests that may wait."
)
@click.option(
    "--time-limit",
    default=30.0,
    type=click.FloatRange(0, 86400),
    metavar="S",
    help="Seconds for each query. After twice that and 5 s more, its worker is killed.",
)
@click.option(
    "--memory-limit",
    default=MEGABYTES,
    type=click.IntRange(256, 1 << 30),
    metavar="MB",
    help="Megabytes of address space for each worker, where the system can cap it.",
)
@click.option(
    "--max-body",
    default=8,
    type=click.IntRange(1),
    metavar="MB",
    help="The largest request, in megabytes.",
)
@click.option(
    "--drain",
    default=5.0,
    type=click.FloatRange(0, 86400),
    metavar="S",
    help="Seconds that open requests get to finish when the server is stopped.",
)
def command(
    host: str,
    port: int,
    workers: int | None,
    queue: int,
    time_limit: float,
    memory_limit: int,
    max_body: int,
    drain: float,
) -> None:
    """Answer the main commands over HTTP. The server's page at /docs lists the routes."""
    if not (find_spec("fastapi") and find_spec("uvicorn")):
        raise missing_extra("serve", "serve", "fastapi", "uvicorn")
    from posetdist.service.gate import Limits
    from posetdist.service.web import serve
    from posetdist.service.workers import available_cores

    # More workers than cores, so that easy queries get past hard ones.
    workers = workers or max(4, 2 * available_cores())
    limits = Limits(workers, queue, time_limit, memory_limit, max_body << 20, drain)
    signals.restore()  # the server has its own way to stop
    serve(host, port, limits, partial(click.echo, err=True))
