"""The records of a leg's steps, and of its way from each edge onto the next."""

import math

import numpy as np

from ...base.arrays import Array
from ..jit import step
from .layout import ARRIVE, FERRY, NEW_NAME, SILENT, SQUARE, STRAIGHT, TURN
from .lines import Drawing, Record
from .naming import exit_sign, goes_by_number, toward_sign
from .walk import has

# The fields of a step that settle its words. `count` is a roundabout's exit, or the compass point of a start.
# `road` is twice a street, plus 1 if it goes by its number. A negated Riding stands in for the `exit_sign` where a
# cyclist gets off or on; if there is no manoeuvre there, the step is a SILENT one.
WORDING = ("kind", "modifier", "count", "road", "exit_sign", "toward_sign", "lanes")
# `row` is the step's in the trip's line, and `point` in its route's. `edge` counts from its leg's first to the one that
# the manoeuvre leads into, and `passage` is that edge's among all the trip's. `before` and `after` are headings.
# The metres and seconds run to the next step, and are `shown` to a hundredth.
STEP = np.dtype(
    [
        *[(name, "i8") for name in (*WORDING, "row", "point", "edge", "passage", "before", "after", "on_ferry")],
        *[(name, "f8") for name in ("metres", "seconds", "shown_m", "shown_s", "lat", "lon")],
    ],
    align=True,
)
# By edge of the trip: how the car comes onto it. `arc` is -1 for a leg's first, and `at_m` and `at_s` count from there.
PASSAGE = np.dtype(
    [*[(name, "i8") for name in ("edge", "arc", "row", "lanes")], ("at_m", "f8"), ("at_s", "f8")], align=True
)

# Nearer than this a place is on the road, and farther it cannot be seen from it.
_NEAREST_SIDE_M, _FARTHEST_SIDE_M = 2.0, 300.0
_METRES_PER_DEGREE = 111_195.0
# This near to a manoeuvre, the lanes that lead straight on would mislead.
_OWN_LANES_M = 50.0


@step
def write_steps(walk: Array, drawing: Drawing, row_of_point_0: int, first_edge: int, steps: Array, count: int) -> int:
    """From the step `count` on. Returns the new count."""
    at = 0
    while True:
        stride, out = walk[at], steps[count]
        arrives, row = stride["kind"] == ARRIVE, drawing.edge_row[at]
        following = at if arrives else _next_step(walk, at)
        _write_wording(walk, at, out)
        out["row"], out["point"], out["edge"], out["passage"] = row, row - row_of_point_0, at, first_edge + at
        out["before"], out["after"] = walk[at - 1]["end"] if at else 0, 0 if arrives else stride["start"]
        out["metres"] = walk[following]["at_m"] - stride["at_m"]
        out["seconds"] = walk[following]["at_s"] - stride["at_s"]
        out["shown_m"], out["shown_s"] = np.rint(100 * out["metres"]) / 100, np.rint(100 * out["seconds"]) / 100
        out["lon"], out["lat"] = drawing.line[row, 0], drawing.line[row, 1]
        at, count = following, count + 1
        if arrives:
            return count


@step
def _next_step(walk: Array, at: int) -> int:
    at += 1
    while walk[at]["kind"] == SILENT and not walk[at]["new_riding"]:
        at += 1
    return at


@step
def _write_wording(walk: Array, at: int, out: Record) -> None:
    stride, onto = walk[at], walk[at]["onto"]
    out["kind"], out["on_ferry"] = stride["kind"], has(walk, at, FERRY)
    if stride["kind"] == SILENT:
        out["modifier"], out["road"] = STRAIGHT, 2 * stride["street"]
        out["count"] = out["toward_sign"] = out["lanes"] = 0
    else:
        out["modifier"], out["count"], out["lanes"] = stride["modifier"], stride["exits"], stride["lanes"]
        out["road"] = 2 * walk[onto]["street"] + goes_by_number(walk, onto) if onto >= 0 else 0
        out["exit_sign"], out["toward_sign"] = exit_sign(walk, at), toward_sign(walk, at)
    if stride["new_riding"]:
        out["exit_sign"] = -stride["new_riding"]
        if stride["kind"] == NEW_NAME:  # that is neither spoken nor listed
            out["kind"] = SILENT


@step
def write_passages(walk: Array, edges: Array, arcs: Array, drawing: Drawing, passages: Array) -> None:
    manoeuvre_m = math.inf
    for at in range(len(edges) - 1, -1, -1):
        stride, out = walk[at], passages[at]
        out["edge"], out["arc"], out["row"] = edges[at], arcs[at - 1] if at else -1, drawing.edge_row[at]
        out["at_m"], out["at_s"] = stride["at_m"], stride["at_s"]
        out["lanes"] = stride["lanes"] if manoeuvre_m - stride["at_m"] > _OWN_LANES_M else 0
        if stride["kind"] >= TURN:
            manoeuvre_m = stride["at_m"]


@step
def write_ends(line: Array, leg: Record, depart: Record, arrive: Record) -> None:
    """A leg begins and ends part-way along an edge, where that edge's own headings do not hold."""
    ahead, behind, last = 1, len(line) - 2, len(line) - 1
    while ahead < last and line[ahead, 0] == line[0, 0] and line[ahead, 1] == line[0, 1]:
        ahead += 1
    while behind > 0 and line[behind, 0] == line[last, 0] and line[behind, 1] == line[last, 1]:
        behind -= 1
    setting_off, _ = _sight(line[0], line[ahead, 0], line[ahead, 1])
    arriving, last_m = _sight(line[behind], line[last, 0], line[last, 1])
    depart["after"], depart["count"], arrive["before"] = setting_off, (setting_off + 22) // 45 % 8, arriving
    towards_place, place_m = _sight(line[last], leg["place_lon"], leg["place_lat"])
    angle = (towards_place - arriving + 360) % 360
    if last_m > 0 and _NEAREST_SIDE_M < place_m < _FARTHEST_SIDE_M and 30 <= angle % 180 <= 150:
        arrive["modifier"] = SQUARE if angle < 180 else -SQUARE


@step
def _sight(point: Array, lon: float, lat: float) -> tuple[int, float]:
    """The heading and the metres from a (lon, lat) to another."""
    east, north = (lon - point[0]) * math.cos(math.radians(point[1])), lat - point[1]
    heading = int(math.degrees(math.atan2(east, north)) + 360.5) % 360
    return heading, _METRES_PER_DEGREE * math.sqrt(east * east + north * north)
