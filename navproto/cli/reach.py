"""`navproto reach`."""

import argparse

from ..analysis.reach import find_reach
from ..analysis.reach_files import FORMATS, save_reach
from ..base.geo import ATTRIBUTION
from ..base.progress import log
from ..engine.engine import Engine
from ..export.files import check_output
from .request import read_request


def run(arguments: argparse.Namespace) -> None:
    for path in arguments.output:
        check_output(path, FORMATS)
    request = read_request(arguments)
    engine = Engine.open_for(arguments.city, request)
    reach = find_reach(engine, request, arguments.place, arguments.minutes, arriving=arguments.arriving)
    for warning in reach.warnings:
        log.warning("Note: %s", warning)
    for path in arguments.output:
        save_reach(path, reach, engine.built)
        log.info("Saved %s: the reach of %s. %s", path, reach.place.label, ATTRIBUTION)
