"""The options that fill a `Request`."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...base.limits import MAX_ROUTES
from ...base.options import AVOIDABLE, METHODS, OBJECTIVES, checked_avoid
from ...base.thresholds import THRESHOLD_HELP, Thresholds, default_thresholds
from ...base.vehicle_size import Size, checked_measure, unit_of
from .common import POLICY, add_column_option, add_mode_option, count_up_to, usage_checked


def _threshold(name: str) -> Callable[[str], Any]:
    return usage_checked(lambda text: getattr(Thresholds(**{name: float(text)}), name))


def _measure(name: str) -> Callable[[str], Any]:
    return usage_checked(lambda text: checked_measure(name, float(text)))


def add_vehicle_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_mode_option(parser)
    for name in Size._fields:
        flag, unit = name.partition("_")[0], unit_of(name)
        add(f"--{flag}", dest=name, type=_measure(name), metavar=unit.upper(), help="of a car, van or truck")


def add_cost_options(parser: argparse.ArgumentParser) -> None:
    """The options that bear on any search, and not only on one for several routes."""
    add = parser.add_argument
    add_vehicle_options(parser)
    add("--depart", metavar="TIME", help='"2026-03-02 08:15", 08:15 or now, on the clock of the city')
    add("--optimize", choices=OBJECTIVES, default=OBJECTIVES[0], help="default: time")
    add(
        "--avoid",
        action="extend",
        default=[],
        type=usage_checked(lambda text: checked_avoid([text])),
        metavar=",".join(AVOIDABLE),
        help="use these as little as possible",
    )
    add("--avoid-street", action="append", default=[], metavar="NAME", help="use this street as little as possible")
    add(
        "--familiar",
        action="append",
        type=Path,
        default=[],
        metavar="FILE",
        help="favour a list of streets, or a saved GeoJSON or GPX route",
    )
    add("--traffic", type=Path, metavar="FILE", help="CSV of from_node,to_node,km/h or way_id,km/h; 0 closes a road")
    add_column_option(parser)
    add("--online", action="store_true", help=f"ask Nominatim for places that the city lacks; see {POLICY}")


def add_route_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-k", type=count_up_to("k", MAX_ROUTES), default=5, help="how many routes (default: 5)")
    add(
        "--method",
        choices=METHODS,
        default=METHODS[0],
        help="alternatives (the default) really differ; the others give the k shortest routes",
    )
    add("--via", action="append", default=[], metavar="PLACE", help="stop here on the way; repeat in order")
    add("--arrive-by", metavar="TIME", help='"2026-03-02 09:00" or 09:00: find the latest departure')
    add_cost_options(parser)
    group = parser.add_argument_group("what counts as an alternative")
    for name, meaning in THRESHOLD_HELP.items():
        default, if_usual = (getattr(default_thresholds(optimize), name) for optimize in ("time", "usual"))
        unless = f", or {if_usual:g} with --optimize usual" if if_usual != default else ""
        group.add_argument(
            "--" + name.replace("_", "-"),
            type=_threshold(name),
            metavar="X",
            help=f"{meaning} (default: {default:g}{unless})",
        )
