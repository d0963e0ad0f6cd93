"""`navproto batch`."""

import argparse

from ..batch.runner import run_batch
from .arguments import route_options


def run(arguments: argparse.Namespace) -> None:
    run_batch(
        arguments.city,
        arguments.trips,
        arguments.output,
        route_options(arguments),
        arguments.workers,
        arguments.scheduler,
    )
