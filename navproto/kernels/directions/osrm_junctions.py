"""The `intersections` of a step in OSRM's reply, as JSON text. Each writer is as in json_text.py."""

from typing import NamedTuple

from ...base.arrays import Array
from ..core.prefetching import prefetch
from ..jit import hot, step
from ..roads.edges import reverse
from .json_text import COMMA, constant, put, put_byte, put_count, put_point
from .layout import ARRIVE, DEPART, MOST_ENTRIES

# No junction takes more beyond its roads and lanes, and no road more.
_JUNCTION_BYTES, _ROAD_BYTES = 140, 10

_LOCATION = constant('{"location":')
_BEARINGS = constant(',"bearings":[')
_ENTRY = constant('],"entry":[')
_TRUE, _FALSE = constant("true,"), constant("false,")
_IN, _OUT = constant('],"in":'), constant(',"out":')
_ONLY_OUT = constant('],"entry":[true],"out":0')
_ONLY_IN = constant('],"entry":[true],"in":0')
_IN_AND_OUT = constant('],"entry":[false,true],"in":0,"out":1')


class Junctions(NamedTuple):
    """The first three are as in `Roads`, and `edges` as in `Guide`.

    The text of the lanes numbered i is lane_text[first_lane_byte[i]:first_lane_byte[i + 1]].
    """

    head: Array
    first_leaving: Array
    leaving: Array
    edges: Array
    lane_text: Array
    first_lane_byte: Array


@hot
def count_roads(junctions: Junctions, came: int) -> int:
    """At the end of this edge."""
    return int(junctions.first_leaving[junctions.head[came] + 1] - junctions.first_leaving[junctions.head[came]])


@step
def ask_for_roads(junctions: Junctions, passages: Array) -> None:
    """Each pass loads what the next one reads."""
    for passage in passages:
        prefetch(junctions.head, passage["edge"])
    for passage in passages:
        prefetch(junctions.first_leaving, junctions.head[passage["edge"]])
    for passage in passages:
        prefetch(junctions.leaving, junctions.first_leaving[junctions.head[passage["edge"]]])
    for passage in passages:
        junction = junctions.head[passage["edge"]]
        for slot in range(junctions.first_leaving[junction], junctions.first_leaving[junction + 1]):
            prefetch(junctions.edges, junctions.leaving[slot])


@step
def room_for(junctions: Junctions, passages: Array) -> tuple[int, int]:
    """The most bytes that all these junctions take, and the most roads at one."""
    size = most = 0
    for passage in passages:
        roads, lanes = count_roads(junctions, passage["edge"]), passage["lanes"]
        size += _JUNCTION_BYTES + _ROAD_BYTES * roads
        size += junctions.first_lane_byte[lanes + 1] - junctions.first_lane_byte[lanes]
        most = max(most, roads)
    return size, most


@hot
def put_lanes(text: Array, at: int, junctions: Junctions, lanes: int) -> int:
    return put(text, at, junctions.lane_text[junctions.first_lane_byte[lanes] : junctions.first_lane_byte[lanes + 1]])


@step
def put_location(text: Array, at: int, line: Array, row: int) -> int:
    """It opens a junction, up to its first bearing."""
    return put(text, put_point(text, put(text, at, _LOCATION), line[row, 0], line[row, 1]), _BEARINGS)


@step
def put_stop(text: Array, at: int, kind: int, before: int, after: int) -> int:
    """The roads by which the car comes to a stop and goes, each as it leads away from there."""
    if kind == DEPART:
        return put(text, put_count(text, at, after), _ONLY_OUT)
    at = put_count(text, at, (before + 180) % 360)
    if kind == ARRIVE:
        return put(text, at, _ONLY_IN)
    return put(text, put_count(text, put_byte(text, at, COMMA), after), _IN_AND_OUT)


@hot
def put_roads(text: Array, at: int, junctions: Junctions, came: int, taken: int, order: Array) -> int:
    """All those of the junction between two edges, clockwise from north. `order` is room to sort them in."""
    first, edges = junctions.first_leaving[junctions.head[came]], junctions.edges
    roads = junctions.leaving[first : first + count_roads(junctions, came)]
    for slot in range(len(roads)):
        rank = slot
        while rank and edges[roads[order[rank - 1]]]["start"] > edges[roads[slot]]["start"]:
            order[rank], rank = order[rank - 1], rank - 1
        order[rank] = slot
    for slot in order[: len(roads)]:
        at = put_byte(text, put_count(text, at, edges[roads[slot]]["start"]), COMMA)
    at, rank_in, rank_out = put(text, at - 1, _ENTRY), 0, 0
    for rank in range(len(roads)):
        edge = roads[order[rank]]
        rank_in, rank_out = rank if edge == reverse(came) else rank_in, rank if edge == taken else rank_out
        is_legal = order[rank] < MOST_ENTRIES and edges[came]["entries"] >> order[rank] & 1 != 0
        at = put(text, at, _TRUE if edge == taken or (is_legal and edge != reverse(came)) else _FALSE)
    at = put_count(text, put(text, at - 1, _IN), rank_in)
    return put_count(text, put(text, at, _OUT), rank_out)
