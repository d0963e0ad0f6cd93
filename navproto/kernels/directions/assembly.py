"""All that is said of a trip's routes, in one call. The arrays of its legs lie end to end."""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import kernel, step
from ..roads.edges import is_backward, segment_of
from .compounds import join_compounds
from .layout import ARRIVE, FERRY, LINK, RING, SQUARE, STRAIGHT, TURN
from .lines import Drawing, Shapes, count_points, draw
from .naming import exit_sign, name_roads, toward_sign
from .shares import DRIVEN, chain_segments, metres_on_first
from .walk import STRIDE, has, lay_out, next_manoeuvre

# Columns of `legs`: its route, its number of edges, the metres along the last, the seconds on the first and the last,
# the lon and lat of the place that it leads to, and the `ends` of `draw`. The kernel fills in the LENGTH among those.
ROUTE, EDGE_COUNT, STOP_M, FIRST_S, LAST_S, PLACE_LON, PLACE_LAT, ENDS, LENGTH = range(9)
# Columns of `steps`. The first six settle its words. COUNT is a roundabout's exit, or the compass point of a start.
KIND, MODIFIER, COUNT, ROAD, EXIT_SIGN, TOWARD_SIGN, ROW, BEFORE, AFTER, ON_FERRY = range(10)
# Columns of `figures`, which also goes by step.
METRES, SECONDS, LAT, LON = range(4)
# Columns of `totals`, by leg. The first four are where its part of the other arrays stops.
ROWS, NODES, STEPS, STRETCHES, TURNS, FLAGS = range(6)

# How much a metre counts towards naming a route, by the road's level. Links and rings have no name of their own.
_RENOWN = (4.0, 3.0, 2.2, 1.6, 1.0, 0.3, 0.05)
_LINK_RENOWN = 0.1
# Nearer than this a place is on the road, and farther it cannot be seen from it.
_NEAREST_SIDE_M, _FARTHEST_SIDE_M = 2.0, 300.0
_METRES_PER_DEGREE = 111_195.0


class Known(NamedTuple):
    """The arrays of a `Guide`, the flags of the segments, and the times of `Speeds`."""

    turnings: Array
    edges: Array
    names: Array
    flags: Array
    edge_s: Array
    turn_s: Array


class Told(NamedTuple):
    """A stretch is all of a leg on one road: the index of its text, and how well that names the leg.

    ROAD is twice a street, plus 1 if it goes by its number. `shared_m` is how far a leg runs on the first route.
    """

    steps: Array
    figures: Array
    stretch_text: Array
    stretch_weight: Array
    totals: Array
    shared_m: Array


@kernel
def assemble(shapes: Shapes, known: Known, legs: Array, edges: Array, arcs: Array) -> tuple[Array, Array, Told]:
    """The line, the OSM nodes and the rest. A leg has one arc fewer than edges."""
    size, most = count_points(shapes, edges) + 2 * len(legs), len(edges) + len(legs)
    whole = np.empty(most, np.int64)
    drawing = Drawing(np.empty((size, 2)), np.empty(size), np.empty(size, np.int64), whole, np.empty(size, np.int64))
    told = Told(
        np.empty((most, 10), np.int64),
        np.empty((most, 4)),
        np.empty(most, np.int64),
        np.empty(most),
        np.empty((len(legs), 6), np.int64),
        np.empty(len(legs)),
    )
    driven, strides = np.empty(len(edges), DRIVEN), np.empty(most, STRIDE)
    metres, seconds = np.empty(len(edges)), np.empty(len(edges))
    metres[0] = _fetch(shapes, known, edges, arcs)  # stored only so that the compiler keeps the reads
    _measure(shapes, known, legs, edges, arcs, driven, metres, seconds)
    chain_segments(driven, np.empty(2 * most + 1, np.int64))

    first = row = node = steps = stretches = 0
    for i in range(len(legs)):
        leg, totals = legs[i], told.totals[i]
        stop = first + int(leg[EDGE_COUNT])
        own, walk, first_row = edges[first:stop], strides[: stop - first + 1], row
        row, node = draw(shapes, own, leg[ENDS:], drawing, row, node)
        drawing.edge_row[stop - first] = row - 1
        own_arcs, own_m, own_s = arcs[first - i :], metres[first:stop], seconds[first:stop]
        lay_out(walk, own, own_arcs, own_m, own_s, known.turnings, known.edges, known.names)
        join_compounds(walk)
        name_roads(walk)
        first_step, steps = steps, _write_steps(walk, drawing, told, steps)
        _write_ends(drawing.line[first_row:row], leg, told.steps[first_step], told.steps[steps - 1])
        stretches = _write_stretches(walk, driven[first:stop], told, stretches)
        totals[ROWS], totals[NODES], totals[STEPS], totals[STRETCHES] = row, node, steps, stretches
        totals[TURNS], totals[FLAGS], told.shared_m[i] = _count_turns(walk), 0, 0.0
        for at in range(first, stop):
            if metres[at] > 0:
                totals[FLAGS] |= known.flags[driven[at]["segment"]]
                told.shared_m[i] += metres_on_first(driven, at)
        first = stop
    return drawing.line, drawing.nodes, told


@step
def _fetch(shapes: Shapes, known: Known, edges: Array, arcs: Array) -> float:
    """Read a little of all that will be needed. In loops with no branches, the cache's misses overlap."""
    total = 0.0
    for arc in arcs:
        total += known.turnings[arc]["kind"] + known.turn_s[arc]
    for edge in edges:
        segment = segment_of(edge)
        total += shapes.first_point[segment] + known.flags[segment] + known.edges[edge]["level"] + known.edge_s[edge]
    for edge in edges:
        point = shapes.first_point[segment_of(edge)] + 1
        total += shapes.along_m[point] + shapes.lat[point] + shapes.lon[point] + shapes.osm_node[point]
    return total


@step
def _measure(
    shapes: Shapes, known: Known, legs: Array, edges: Array, arcs: Array, driven: Array, metres: Array, seconds: Array
) -> None:
    """The metres and seconds are those of `Leg`, to the last bit."""
    first = 0
    for i in range(len(legs)):
        leg, last = legs[i], first + int(legs[i, EDGE_COUNT]) - 1
        leg[LENGTH] = 0.0
        for at in range(first, last + 1):
            segment, record = segment_of(edges[at]), driven[at]
            edge_m = shapes.along_m[shapes.first_point[segment + 1] - 1]
            start_m, stop_m = leg[ENDS] if at == first else 0.0, leg[STOP_M] if at == last else edge_m
            metres[at] = stop_m - start_m
            leg[LENGTH] += metres[at]
            if at == last:
                seconds[at] = leg[LAST_S]
            else:
                seconds[at] = (leg[FIRST_S] if at == first else known.edge_s[edges[at]]) + known.turn_s[arcs[at - i]]
            record["segment"], record["route"] = segment, int(leg[ROUTE])
            record["low"] = edge_m - stop_m if is_backward(edges[at]) else start_m
            record["high"] = record["low"] + metres[at]
        first = last + 1


@step
def _write_steps(walk: Array, drawing: Drawing, told: Told, count: int) -> int:
    at = 0
    while True:
        stride, fields, figures = walk[at], told.steps[count], told.figures[count]
        arrives, onto, row = stride["kind"] == ARRIVE, stride["onto"], drawing.edge_row[at]
        following = at if arrives else next_manoeuvre(walk, at)
        fields[KIND], fields[MODIFIER], fields[COUNT] = stride["kind"], stride["modifier"], stride["exits"]
        fields[ROAD] = 2 * walk[onto]["street"] + _goes_by_number(walk, onto) if onto >= 0 else 0
        fields[EXIT_SIGN], fields[TOWARD_SIGN] = exit_sign(walk, at), toward_sign(walk, at)
        fields[ROW], fields[ON_FERRY] = row, has(walk, at, FERRY)
        fields[BEFORE], fields[AFTER] = walk[at - 1]["end"] if at else 0, 0 if arrives else stride["start"]
        figures[METRES] = walk[following]["at_m"] - stride["at_m"]
        figures[SECONDS] = walk[following]["at_s"] - stride["at_s"]
        figures[LON], figures[LAT] = drawing.line[row, 0], drawing.line[row, 1]
        at, count = following, count + 1
        if arrives:
            return count


@step
def _goes_by_number(walk: Array, at: int) -> bool:
    return bool(walk[at]["level"] == 0 and walk[at]["number"] != 0)


@step
def _write_ends(line: Array, leg: Array, depart: Array, arrive: Array) -> None:
    """A leg begins and ends part-way along an edge, where that edge's own headings do not hold."""
    ahead, behind, last = 1, len(line) - 2, len(line) - 1
    while ahead < last and line[ahead, 0] == line[0, 0] and line[ahead, 1] == line[0, 1]:
        ahead += 1
    while behind > 0 and line[behind, 0] == line[last, 0] and line[behind, 1] == line[last, 1]:
        behind -= 1
    setting_off, _ = _sight(line[0], line[ahead, 0], line[ahead, 1])
    arriving, last_m = _sight(line[behind], line[last, 0], line[last, 1])
    depart[AFTER], depart[COUNT], arrive[BEFORE] = setting_off, (setting_off + 22) // 45 % 8, arriving
    towards_place, place_m = _sight(line[last], leg[PLACE_LON], leg[PLACE_LAT])
    angle = (towards_place - arriving + 360) % 360
    if last_m > 0 and _NEAREST_SIDE_M < place_m < _FARTHEST_SIDE_M and 30 <= angle % 180 <= 150:
        arrive[MODIFIER] = SQUARE if angle < 180 else -SQUARE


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
def _write_stretches(walk: Array, driven: Array, told: Told, count: int) -> int:
    """A road names a route the better for being long, major, and used by few of the others."""
    first = stretch = count
    for at in range(len(driven)):
        text = walk[at]["number"] if _goes_by_number(walk, at) else walk[at]["title"]
        if text == 0:
            continue
        if count == first or told.stretch_text[stretch] != text:
            told.stretch_text[count], told.stretch_weight[count], stretch = text, 0.0, first
            while told.stretch_text[stretch] != text:
                stretch += 1
            count = max(count, stretch + 1)
        renown = _RENOWN[min(walk[at]["level"], len(_RENOWN) - 1)]
        if has(walk, at, LINK | RING):
            renown *= _LINK_RENOWN
        told.stretch_weight[stretch] += renown * (driven[at]["high"] - driven[at]["low"]) / driven[at]["users"]
    return count
