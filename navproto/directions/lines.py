"""The lines of legs, for those who want no steps."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array
from ..kernels.directions.lines import LEG, Drawing, Shapes, draw_leg
from ..network.roads import Roads
from ..osm.extract import FIRST_SHAPE_ID
from ..routing.leg import Leg


def shapes_of(roads: Roads) -> Shapes:
    return Shapes(roads.first_point, roads.along_m, roads.lat, roads.lon, roads.osm_node, FIRST_SHAPE_ID)


def leg_fields(leg: Leg, route: int = 0, place_lon: float = 0.0, place_lat: float = 0.0) -> tuple[float, ...]:
    """Those of its LEG record."""
    path, (start, stop) = leg.path, leg.spots
    metres = path.start_m, path.stop_m, leg.distance_m
    return route, len(path.edges), *metres, start.lon, start.lat, stop.lon, stop.lat, place_lon, place_lat


def drawn(roads: Roads, leg: Leg) -> Drawing:
    """Its line has at least two rows."""
    whole, rows, nodes = draw_leg(shapes_of(roads), leg.path.edges, np.array([leg_fields(leg)], LEG))
    return Drawing(whole.line[:rows], whole.row_m[:rows], whole.row_point[:rows], whole.edge_row, whole.nodes[:nodes])


def joined_line(roads: Roads, legs: Sequence[Leg]) -> Array:
    """Rows of (lon, lat), with each stop once."""
    return joined([drawn(roads, leg).line for leg in legs])


def joined(lines: Sequence[Array]) -> Array:
    """Lines that each begin where the one before ends."""
    return lines[0] if len(lines) == 1 else np.concatenate([lines[0], *(line[1:] for line in lines[1:])])


def annotations(roads: Roads, leg: Leg, drawing: Drawing) -> tuple[Array, Array, Array]:
    """The metres and the seconds of driving between the rows of a leg's line, and a node for each row.

    Turns take further seconds. An end between two nodes stands for the one outside the leg.
    """
    row_s = np.interp(drawing.row_m, np.append(0, leg.metres.cumsum()), np.append(0, leg.times["driving_s"].cumsum()))
    return np.diff(drawing.row_m), np.diff(row_s), roads.osm_node.take(drawing.row_point)
