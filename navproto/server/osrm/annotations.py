"""OSRM's annotations: a value for each piece of a leg's line. `maxspeed` and `congestion` are Mapbox's."""

import datetime
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.clock import later
from ...base.geo import KM_PER_MILE
from ...directions.comparison import Comparison
from ...directions.lines import annotations, drawn, joined
from ...engine.conditions import Conditions
from ...engine.engine import Engine
from ...kernels.directions.lines import Drawing
from ...kernels.roads.edges import is_backward, segment_of
from ...network.roads import Roads
from ...network.speeds import Speeds
from ...osm.extract import FIRST_SHAPE_ID
from ...routing.leg import Leg

# The levels of congestion, and the shares of the usual speed that part them.
_LEVELS = np.array(["severe", "heavy", "moderate", "low", "unknown"])
_SHARES = (0.25, 0.5, 0.75)


class Flow(NamedTuple):
    """The speeds of one hour, with a traffic table and without."""

    now: Speeds
    usual: Speeds


def flow_under(engine: Engine, conditions: Conditions) -> Flow | None:
    if conditions.traffic is None:
        return None
    return Flow(engine.metric(conditions).speeds, engine.metric(conditions._replace(traffic=None)).speeds)


def annotation(
    comparison: Comparison, legs: Sequence[Leg], start_s: float, names: Sequence[str], flow: Flow | None
) -> dict[str, Any]:
    """Of a run of legs that begins `start_s` into its route."""
    roads, depart = comparison.roads, comparison.terms.depart
    drawings = [(leg, drawn(roads, leg)) for leg in legs]
    by_leg_m, by_leg_s, by_leg_nodes = zip(*(annotations(roads, *pair) for pair in drawings), strict=True)
    metres, seconds, nodes = np.concatenate(by_leg_m), np.concatenate(by_leg_s), joined(by_leg_nodes)
    values: dict[str, Any] = {
        "distance": metres.round(2),
        "duration": seconds.round(2),
        "weight": seconds.round(2),
        "speed": np.divide(metres, seconds, out=np.zeros(len(metres)), where=seconds > 0).round(1),
        "datasources": np.zeros(len(metres), int),
        "nodes": np.where(nodes > FIRST_SHAPE_ID, nodes, 0),
        "maxspeed": [],
        "congestion": [],
    }
    for leg, drawing in drawings:
        if "maxspeed" in names:
            values["maxspeed"] += _maxspeeds(comparison, leg, drawing, depart and later(depart, round(start_s)))
        if "congestion" in names:
            values["congestion"] += _congestion(roads, leg, drawing, flow)
        start_s += leg.duration_s
    return {name: values[name] for name in names}


def _pieces(drawing: Drawing) -> tuple[Array, Array]:
    """By piece of the line: the place of its edge in the path, and the point that it leads to."""
    return np.searchsorted(drawing.edge_row, np.arange(len(drawing.line) - 1), "right") - 1, drawing.row_point[1:]


def _maxspeeds(
    comparison: Comparison, leg: Leg, drawing: Drawing, start: datetime.datetime | None
) -> list[dict[str, Any]]:
    limits, in_miles = comparison.guide.limits, comparison.roads.region.miles
    reached_s = (leg.seconds.cumsum() - leg.seconds).round().tolist()
    by_edge = [
        _maxspeed(limits.kmh_at(edge, start and later(start, seconds)), in_miles=in_miles)
        for edge, seconds in zip(leg.path.edges.tolist(), reached_s, strict=True)
    ]
    return [by_edge[i] for i in _pieces(drawing)[0].tolist()]


def _maxspeed(kmh: float, *, in_miles: bool) -> dict[str, Any]:
    """In the unit in which it is a whole number, or failing that in the country's."""
    if not 0 < kmh < math.inf:
        return {"none" if kmh else "unknown": True}
    mph = kmh / KM_PER_MILE
    is_whole_mph, is_whole_kmh = abs(mph - round(mph)) < 0.01, kmh == round(kmh)
    if is_whole_mph if is_whole_mph != is_whole_kmh else in_miles:
        return {"speed": round(mph), "unit": "mph"}
    return {"speed": round(kmh), "unit": "km/h"}


def _congestion(roads: Roads, leg: Leg, drawing: Drawing, flow: Flow | None) -> list[str]:
    """It is known only where a traffic table has changed the speed."""
    at, point = _pieces(drawing)
    if flow is None or flow.now.piece_s is None:
        return ["unknown"] * len(at)
    edges = leg.path.edges[at]
    side, segment = is_backward(edges), segment_of(edges)
    piece = np.clip(point - 1 + side, roads.first_point[segment], roads.first_point[segment + 1] - 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        usual_s = flow.usual.edge_s[edges] * (roads.along_m[piece + 1] - roads.along_m[piece]) / roads.edge_m[edges]
        share = usual_s / flow.now.piece_s[side, piece]
    is_known = np.isfinite(share) & ~np.isclose(share, 1, rtol=1e-4)
    levels: list[str] = _LEVELS[np.where(is_known, np.searchsorted(_SHARES, share), -1)].tolist()
    return levels
