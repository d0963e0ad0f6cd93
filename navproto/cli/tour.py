"""`navproto tour`."""

import argparse

from ..base.progress import log
from ..engine.engine import Engine
from ..errors import InputError
from ..export.files import check_output
from ..export.text import steps_text
from ..tours.files import FORMATS
from ..tours.tour import plan_tour
from .output import print_json
from .request import read_request


def run(arguments: argparse.Namespace) -> None:
    stops = arguments.stops
    for path in arguments.output:
        check_output(path, FORMATS)
        if path.exists() and stops.exists() and path.samefile(stops):
            raise InputError(f"{path} holds the stops, and would be overwritten. Choose another name.")
    request = read_request(arguments)
    engine = Engine.open_for(arguments.city, request)
    tour = plan_tour(engine, request, arguments.start, stops, arguments.end, is_open=arguments.open, crs=arguments.crs)
    for path in arguments.output:
        tour.save(path)
    if arguments.json:
        print_json(tour.to_dict())
    else:
        print(tour, flush=True)
        if arguments.print_steps:
            trip = tour.to_dict()
            print(f"\n{steps_text(trip['routes'][0], trip['units'])}", flush=True)
    # The printed schedule has the first of the warnings, which are about the stops not served.
    for warning in tour.warnings[0 if arguments.json else len(tour.unserved) :]:
        log.warning("Note: %s", warning)
    for path in arguments.output:
        log.info("Saved %s", path)
