"""All that is said of a trip's routes, in one call. The arrays of its legs lie end to end."""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import kernel, step
from ..roads.edges import is_backward, segment_of
from .compounds import join_compounds
from .corners import fold_corners
from .layout import ARRIVE, FERRY, LINK, RING, SQUARE, STRAIGHT, TURN
from .lines import Drawing, Record, Shapes, count_points, draw
from .naming import exit_sign, name_roads, toward_sign
from .shares import DRIVEN, chain_segments, metres_on_first
from .walk import STRIDE, has, lay_out, next_manoeuvre

# The fields of a step that settle its words. `count` is a roundabout's exit, or the compass point of a start.
# `road` is twice a street, plus 1 if it goes by its number.
WORDING = ("kind", "modifier", "count", "road", "exit_sign", "toward_sign", "lanes")
# `row` is the step's in the trip's line, and `point` in its route's. `edge` counts from its leg's first to the one that
# the manoeuvre leads into, and `passage` is that edge's among all the trip's. `before` and `after` are headings.
# The metres and seconds run to the next step.
STEP = np.dtype(
    [
        *[(name, "i8") for name in (*WORDING, "row", "point", "edge", "passage", "before", "after", "on_ferry")],
        *[(name, "f8") for name in ("metres", "seconds", "lat", "lon")],
    ],
    align=True,
)
# By edge of the trip: how the car comes onto it. `arc` is -1 for a leg's first, and `at_m` and `at_s` count from there.
PASSAGE = np.dtype(
    [*[(name, "i8") for name in ("edge", "arc", "row", "lanes")], ("at_m", "f8"), ("at_s", "f8")], align=True
)
# By leg. The first four are where its part of the other arrays stops. `shared_m` is how far it runs on the first route.
TOTALS = np.dtype(
    [*[(name, "i8") for name in ("rows", "nodes", "steps", "stretches", "turns", "flags")], ("shared_m", "f8")],
    align=True,
)

# How much a metre counts towards naming a route, by the road's level. Links and rings have no name of their own.
_RENOWN = (4.0, 3.0, 2.2, 1.6, 1.0, 0.3, 0.05)
_LINK_RENOWN = 0.1
# Nearer than this a place is on the road, and farther it cannot be seen from it.
_NEAREST_SIDE_M, _FARTHEST_SIDE_M = 2.0, 300.0
_METRES_PER_DEGREE = 111_195.0
# This near to a manoeuvre, the lanes that lead straight on would mislead.
_OWN_LANES_M = 50.0


class Known(NamedTuple):
    """The arrays of a `Guide`, the flags of the segments, and `Manner.folds_corners`."""

    turnings: Array
    edges: Array
    names: Array
    flags: Array
    folds_corners: bool


class Assembled(NamedTuple):
    """A stretch is all of a leg on one road: the index of its text, and how well that names the leg."""

    steps: Array
    stretch_text: Array
    stretch_weight: Array
    totals: Array
    passages: Array


@kernel
def assemble(
    shapes: Shapes, known: Known, legs: Array, edges: Array, arcs: Array, times: Array
) -> tuple[Drawing, Assembled]:
    """`legs` are LEG records. Each has an EDGE_TIME for each of its edges, and one arc fewer."""
    size, most = count_points(shapes, edges) + 2 * len(legs), len(edges) + len(legs)
    whole = np.empty(most, np.int64)
    drawing = Drawing(np.empty((size, 2)), np.empty(size), np.empty(size, np.int64), whole, np.empty(size, np.int64))
    by_leg, passages = np.empty(len(legs), TOTALS), np.empty(len(edges), PASSAGE)
    out = Assembled(np.empty(most, STEP), np.empty(most, np.int64), np.empty(most), by_leg, passages)
    driven, strides = np.empty(len(edges), DRIVEN), np.empty(most, STRIDE)
    out.stretch_weight[0] = _fetch(shapes, known, edges, arcs)  # stored only so that the compiler keeps the reads
    _note_driven(shapes, legs, edges, times, driven)
    chain_segments(driven, np.empty(2 * most + 1, np.int64))

    first = row = node = steps = stretches = row_of_point_0 = 0
    for i in range(len(legs)):
        leg, totals = legs[i], out.totals[i]
        stop = first + leg["edge_count"]
        own, walk, first_row = edges[first:stop], strides[: stop - first + 1], row
        # A route's own line has each stop once.
        row_of_point_0 = row_of_point_0 + 1 if i and legs[i - 1]["route"] == leg["route"] else row
        row, node = draw(shapes, own, leg, drawing, row, node)
        drawing.edge_row[stop - first] = row - 1
        lay_out(walk, own, arcs[first - i :], times[first:stop], known.turnings, known.edges, known.names)
        if known.folds_corners:
            fold_corners(walk, drawing)
        join_compounds(walk)
        name_roads(walk)
        first_step, steps = steps, _write_steps(walk, drawing, row_of_point_0, first, out.steps, steps)
        _write_passages(walk, own, arcs[first - i :], drawing, passages[first:stop])
        _write_ends(drawing.line[first_row:row], leg, out.steps[first_step], out.steps[steps - 1])
        stretches = _write_stretches(walk, driven[first:stop], out, stretches)
        totals["rows"], totals["nodes"], totals["steps"], totals["stretches"] = row, node, steps, stretches
        totals["turns"], totals["flags"], totals["shared_m"] = _count_turns(walk), 0, 0.0
        for at in range(first, stop):
            if times[at]["metres"] > 0:
                totals["flags"] |= known.flags[driven[at]["segment"]]
                totals["shared_m"] += metres_on_first(driven, at)
        first = stop
    return drawing, out


@step
def _fetch(shapes: Shapes, known: Known, edges: Array, arcs: Array) -> float:
    """Read a little of all that will be needed. In loops with no branches, the cache's misses overlap."""
    total = 0.0
    for arc in arcs:
        total += known.turnings[arc]["kind"]
    for edge in edges:
        segment = segment_of(edge)
        total += shapes.first_point[segment] + known.flags[segment] + known.edges[edge]["level"]
    for edge in edges:
        point = shapes.first_point[segment_of(edge)] + 1
        total += shapes.along_m[point] + shapes.lat[point] + shapes.lon[point] + shapes.osm_node[point]
    return total


@step
def _note_driven(shapes: Shapes, legs: Array, edges: Array, times: Array, driven: Array) -> None:
    first = 0
    for leg in legs:
        last = first + leg["edge_count"] - 1
        for at in range(first, last + 1):
            segment, record = segment_of(edges[at]), driven[at]
            edge_m = shapes.along_m[shapes.first_point[segment + 1] - 1]
            start_m, stop_m = leg["start_m"] if at == first else 0.0, leg["stop_m"] if at == last else edge_m
            record["segment"], record["route"] = segment, leg["route"]
            record["low"] = edge_m - stop_m if is_backward(edges[at]) else start_m
            record["high"] = record["low"] + times[at]["metres"]
        first = last + 1


@step
def _write_steps(walk: Array, drawing: Drawing, row_of_point_0: int, first_edge: int, steps: Array, count: int) -> int:
    at = 0
    while True:
        stride, out = walk[at], steps[count]
        arrives, onto, row = stride["kind"] == ARRIVE, stride["onto"], drawing.edge_row[at]
        following = at if arrives else next_manoeuvre(walk, at)
        out["kind"], out["modifier"], out["count"] = stride["kind"], stride["modifier"], stride["exits"]
        out["road"] = 2 * walk[onto]["street"] + _goes_by_number(walk, onto) if onto >= 0 else 0
        out["exit_sign"], out["toward_sign"] = exit_sign(walk, at), toward_sign(walk, at)
        out["row"], out["point"], out["edge"], out["on_ferry"] = row, row - row_of_point_0, at, has(walk, at, FERRY)
        out["lanes"], out["passage"] = stride["lanes"], first_edge + at
        out["before"], out["after"] = walk[at - 1]["end"] if at else 0, 0 if arrives else stride["start"]
        out["metres"] = walk[following]["at_m"] - stride["at_m"]
        out["seconds"] = walk[following]["at_s"] - stride["at_s"]
        out["lon"], out["lat"] = drawing.line[row, 0], drawing.line[row, 1]
        at, count = following, count + 1
        if arrives:
            return count


@step
def _write_passages(walk: Array, edges: Array, arcs: Array, drawing: Drawing, passages: Array) -> None:
    manoeuvre_m = math.inf
    for at in range(len(edges) - 1, -1, -1):
        stride, out = walk[at], passages[at]
        out["edge"], out["arc"], out["row"] = edges[at], arcs[at - 1] if at else -1, drawing.edge_row[at]
        out["at_m"], out["at_s"] = stride["at_m"], stride["at_s"]
        out["lanes"] = stride["lanes"] if manoeuvre_m - stride["at_m"] > _OWN_LANES_M else 0
        if stride["kind"] >= TURN:
            manoeuvre_m = stride["at_m"]


@step
def _goes_by_number(walk: Array, at: int) -> bool:
    return bool(walk[at]["level"] == 0 and walk[at]["number"] != 0)


@step
def _write_ends(line: Array, leg: Record, depart: Record, arrive: Record) -> None:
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


@step
def _count_turns(walk: Array) -> int:
    turns = 0
    for stride in walk:
        turns += stride["kind"] >= TURN and stride["modifier"] != STRAIGHT
    return turns


@step
def _write_stretches(walk: Array, driven: Array, out: Assembled, count: int) -> int:
    """A road names a route the better for being long, major, and used by few of the others."""
    first = stretch = count
    for at in range(len(driven)):
        text = walk[at]["number"] if _goes_by_number(walk, at) else walk[at]["title"]
        if text == 0:
            continue
        if count == first or out.stretch_text[stretch] != text:
            out.stretch_text[count], out.stretch_weight[count], stretch = text, 0.0, first
            while out.stretch_text[stretch] != text:
                stretch += 1
            count = max(count, stretch + 1)
        renown = _RENOWN[min(walk[at]["level"], len(_RENOWN) - 1)]
        if has(walk, at, LINK | RING):
            renown *= _LINK_RENOWN
        out.stretch_weight[stretch] += renown * (driven[at]["high"] - driven[at]["low"]) / driven[at]["users"]
    return count
