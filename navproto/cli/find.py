"""`navproto find`."""

import argparse

from ..engine.engine import Engine
from ..errors import PlaceError
from ..export.text import one_line, table
from .output import print_json


def run(arguments: argparse.Namespace) -> None:
    places = Engine.open(arguments.city).find(arguments.text, arguments.n)
    if arguments.json:
        print_json([place.to_dict() for place in places])
    elif not places:
        raise PlaceError(f"Nothing in this city matches {arguments.text!r}. Check the spelling, or type less of it.")
    else:
        rows = [
            [
                str(rank),
                one_line(place.category or place.kind),
                one_line(place.district or ""),
                "approximate" if place.approximate else "exact",
                f"{place.lat:.5f},{place.lon:.5f}",
                one_line(place.label),
            ]
            for rank, place in enumerate(places, 1)
        ]
        print(table([["#", "Kind", "District", "Match", "Position", "Place"], *rows], 1))
