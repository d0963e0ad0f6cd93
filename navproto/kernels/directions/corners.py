"""Paths wiggle at every kerb and crossing. Turns that follow closely are told as what they come to."""

import math

from ...base.arrays import Array
from ..jit import step
from .layout import FORK, JOG, SILENT, SLIGHT, SQUARE, STRAIGHT, TURN, U_TURN, modifier_of, same_road, turn_between
from .lines import Drawing
from .walk import metres_between, next_manoeuvre

# Turns this close to the one before are of one corner, which is no longer than the second figure.
_CLOSE_M, _CORNER_M = 22.0, 45.0
# The ways into and out of a corner are judged over this much of the route.
_SIGHT_M = 20.0
# A corner that bends less leads straight on, unless it ends this far to one side.
_AHEAD_DEGREES, _ASIDE_M = 35, 11.0
_METRES_PER_DEGREE = 111_195.0


@step
def fold_corners(walk: Array, drawing: Drawing) -> None:
    """`drawing.edge_row` is that of this leg."""
    at = next_manoeuvre(walk, 0)
    while at < len(walk) - 1:
        last, following = at, next_manoeuvre(walk, at)
        if _is_plain(walk, at):
            while _is_plain(walk, following) and _is_close(walk, at, last, following):
                last, following = following, next_manoeuvre(walk, following)
            _fold(walk, drawing, at, last)
        at = following


@step
def _is_plain(walk: Array, at: int) -> bool:
    return bool((walk[at]["kind"] == TURN or walk[at]["kind"] == FORK) and walk[at]["modifier"] != U_TURN)


@step
def _is_close(walk: Array, first: int, last: int, following: int) -> bool:
    return metres_between(walk, last, following) <= _CLOSE_M and metres_between(walk, first, following) <= _CORNER_M


@step
def _fold(walk: Array, drawing: Drawing, at: int, last: int) -> None:
    start, end, rows = drawing.edge_row[at], drawing.edge_row[last], drawing.edge_row
    back_east, back_north = _offset(drawing, start, rows[0], _SIGHT_M)
    on_east, on_north = _offset(drawing, end, rows[len(walk) - 1], _SIGHT_M)
    back_m = math.hypot(back_east, back_north)
    if back_m == 0 or (on_east == 0 and on_north == 0):
        return
    coming, going = math.atan2(-back_east, -back_north), math.atan2(on_east, on_north)
    angle = turn_between(round(math.degrees(coming)), round(math.degrees(going)))
    east, north = _offset(drawing, start, end, math.inf)
    to_the_right_m = (north * back_east - east * back_north) / back_m

    before, onto = at - 1, last
    while before > 0 and walk[before]["title"] == 0 and metres_between(walk, before, at) < _SIGHT_M:
        before -= 1
    while walk[onto + 1]["kind"] == SILENT and metres_between(walk, last, onto + 1) < _SIGHT_M / 2:
        onto += 1
    stays = same_road(walk[before], walk[onto])
    kind, modifier = TURN, modifier_of(angle)
    if abs(angle) <= _AHEAD_DEGREES and abs(to_the_right_m) > _ASIDE_M:
        kind, modifier = JOG, SQUARE if to_the_right_m > 0 else -SQUARE
    elif abs(angle) <= _AHEAD_DEGREES and stays:
        kind = SILENT
    elif at == last and (abs(angle) <= _AHEAD_DEGREES or walk[at]["modifier"] * angle < 0):
        kind, modifier = walk[at]["kind"], walk[at]["modifier"]  # the junction's own view tells its arms apart
    elif abs(modifier) <= SLIGHT and walk[last]["kind"] == FORK and walk[last]["modifier"] != STRAIGHT:
        kind, modifier = FORK, walk[last]["modifier"]
    for i in range(at + 1, last + 1):
        walk[i]["kind"] = SILENT
    walk[at]["kind"], walk[at]["modifier"], walk[at]["onto"] = kind, modifier, at if kind == SILENT else onto


@step
def _offset(drawing: Drawing, row: int, limit: int, reach_m: float) -> tuple[float, float]:
    """The metres east and north from one row of the line to the point so far along it, towards the row `limit`."""
    line, row_m, onward = drawing.line, drawing.row_m, 1 if limit > row else -1
    far, lon, lat = row, line[row, 0], line[row, 1]
    while far != limit:
        gone_m, piece_m = abs(row_m[far] - row_m[row]), abs(row_m[far + onward] - row_m[far])
        if gone_m >= reach_m:
            break
        share = 1.0 if gone_m + piece_m <= reach_m else (reach_m - gone_m) / piece_m
        far += onward
        lon, lat = lon + share * (line[far, 0] - lon), lat + share * (line[far, 1] - lat)
    east = (lon - line[row, 0]) * math.cos(math.radians(lat))
    return _METRES_PER_DEGREE * east, _METRES_PER_DEGREE * (lat - line[row, 1])
