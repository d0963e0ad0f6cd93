"""`navproto batch`."""

import argparse

from ..batch.runner import run_batch
from .request import read_request


def run(arguments: argparse.Namespace) -> None:
    request = read_request(arguments)
    run_batch(
        arguments.city,
        arguments.trips,
        arguments.output,
        request,
        arguments.workers,
        arguments.scheduler,
        arguments.crs,
    )
