"""`navproto matrix`."""

import argparse

from ..batch.matrix_runner import run_matrix
from .request import read_request


def run(arguments: argparse.Namespace) -> None:
    tables = arguments.origins, arguments.destinations, arguments.output
    run_matrix(arguments.city, *tables, read_request(arguments), arguments.scheduler, arguments.crs)
