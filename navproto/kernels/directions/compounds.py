"""Junctions that a driver takes as one manoeuvre. Each rule says whether it applied at a stride of the walk."""

from ...base.arrays import Array
from ..jit import step
from .layout import (
    ARRIVE,
    CIRCLE,
    FAST,
    FORK,
    JOG,
    LEAVE_ROUNDABOUT,
    LINK,
    MERGE,
    NUMBERED,
    OFF_RAMP,
    ON_RAMP,
    ONE_WAY,
    ROUNDABOUT,
    SHARP_DEGREES,
    SILENT,
    SLIGHT,
    SLIGHT_DEGREES,
    SQUARE,
    STRAIGHT,
    STRAIGHT_DEGREES,
    STRAY,
    TURN,
    U_TURN,
    modifier_of,
    same_road,
)
from .walk import angle_across, has, metres_between, next_manoeuvre

# The width of one junction, of the strip between two carriageways, and the length of a lane that cuts a corner.
_JUNCTION_M, _MEDIAN_M, _SLIP_LANE_M = 30.0, 60.0, 150.0
_REVERSED_DEGREES = 145
# A crossing is staggered up to this offset, or the wider one if its road keeps its name. Under the least, it is not.
_LEAST_STAGGER_M, _STAGGER_M, _NAMED_STAGGER_M = 2.5, 15.0, 30.0
# The mouths of a roundabout's roads curve, so the way straight across bends more than at a crossing.
_ACROSS_DEGREES = 45


@step
def join_compounds(walk: Array) -> None:
    _settle_strays(walk)
    for at in range(1, len(walk) - 1):
        kind = walk[at]["kind"]
        if kind == ROUNDABOUT:
            _go_round(walk, at)
        elif kind == CIRCLE:  # the leg began on the roundabout
            walk[at]["kind"] = SILENT
        elif _may_join(walk, at) and not (_u_turn(walk, at) or _slip_lane(walk, at) or _staggered(walk, at)):
            _one_junction(walk, at)


@step
def _settle_strays(walk: Array) -> None:
    """A driver follows no name that lasted only across a junction, or that was turned into just now."""
    since = 0
    for at in range(1, len(walk) - 1):
        stride = walk[at]
        if stride["kind"] == STRAY:
            stride["kind"] = TURN if since == 0 or metres_between(walk, since, at) > _MEDIAN_M else SILENT
        if stride["kind"] != SILENT or not same_road(walk[at - 1], stride):
            since = at


@step
def _may_join(walk: Array, at: int) -> bool:
    """Nothing that is signed as a motorway's exit, and no U-turn."""
    stride = walk[at]
    is_ramp = stride["kind"] == ON_RAMP or stride["kind"] == OFF_RAMP
    is_ramp = is_ramp and stride["level"] > 0 and not has(walk, at, NUMBERED)
    return bool((stride["kind"] == TURN or stride["kind"] == FORK or is_ramp) and stride["modifier"] != U_TURN)


@step
def _join(walk: Array, at: int, last: int, kind: int, modifier: int) -> None:
    for i in range(at + 1, last + 1):
        walk[i]["kind"] = SILENT
    walk[at]["kind"], walk[at]["modifier"], walk[at]["onto"] = kind, modifier, last


@step
def _go_round(walk: Array, at: int) -> None:
    last, exits = at + 1, walk[at]["exits"]
    while walk[last]["kind"] == CIRCLE:
        exits += walk[last]["exits"]
        last += 1
    if walk[last]["kind"] == LEAVE_ROUNDABOUT:
        angle = angle_across(walk, at, last)
        walk[at]["exits"] = min(exits + walk[last]["exits"] + 1, 99)
        _join(walk, at, last, ROUNDABOUT, STRAIGHT if abs(angle) < _ACROSS_DEGREES else modifier_of(angle))
    else:  # the leg ends on it
        walk[at]["exits"] = 0
        _join(walk, at, last - 1, ROUNDABOUT, walk[at]["modifier"])


@step
def _u_turn(walk: Array, at: int) -> bool:
    """Back along the same road, by two turns to one side."""
    came, side = walk[at - 1], walk[at]["modifier"]
    approach = at - 1  # the junction's own pieces may bear the name of the road that crosses
    while approach > 0 and walk[approach]["kind"] == SILENT and metres_between(walk, approach, at) <= _JUNCTION_M:
        approach -= 1
    divided = has(walk, at - 1, ONE_WAY)
    reach_m = _SLIP_LANE_M if divided and has(walk, at, LINK) else _MEDIAN_M if divided else _JUNCTION_M
    for last in range(at + 1, len(walk) - 1):
        stride, metres = walk[last], metres_between(walk, at, last)
        is_passed = stride["kind"] == SILENT or stride["kind"] == MERGE
        if metres > reach_m or not (is_passed or (_may_join(walk, last) and stride["modifier"] * side >= 0)):
            break
        unnamed_twin = divided and came["title"] == 0 and stride["title"] == 0 and came["level"] == stride["level"]
        is_back = (
            same_road(came, stride) or same_road(walk[approach], stride) or (unnamed_twin and metres <= _JUNCTION_M)
        )
        is_back = is_back and has(walk, last, LINK) == has(walk, at - 1, LINK) and came["level"] > 0
        is_near = metres <= _JUNCTION_M or has(walk, last, ONE_WAY)
        if is_back and is_near and abs(angle_across(walk, at, last)) >= _REVERSED_DEGREES:
            _join(walk, at, last, TURN, U_TURN)
            return True
    return False


@step
def _slip_lane(walk: Array, at: int) -> bool:
    """A link that cuts the corner is the turn into the road at its end."""
    if not has(walk, at, LINK) or has(walk, at - 1, LINK) or walk[at]["level"] == 0:
        return False
    last = at + 1
    while has(walk, last, LINK) and walk[last]["kind"] == SILENT:
        last += 1
    metres, angle, end = metres_between(walk, at, last), angle_across(walk, at, last), walk[last]
    if has(walk, last, LINK) or metres > _SLIP_LANE_M or end["level"] == 0 or (end["hard"] and metres > _JUNCTION_M):
        return False
    runs_in = end["kind"] == SILENT or end["kind"] == MERGE
    turns_in = end["kind"] == TURN and end["modifier"] != U_TURN and end["modifier"] * angle >= 0
    if not (runs_in or turns_in) or walk[at]["modifier"] * angle < 0 or abs(angle) <= STRAIGHT_DEGREES:
        return False
    if end["kind"] == MERGE and has(walk, at - 1, FAST):  # an interchange
        return False
    _join(walk, at, last, TURN, modifier_of(angle))
    return True


@step
def _staggered(walk: Array, at: int) -> bool:
    """The road ends at another, and goes on from it a few metres to one side."""
    last = next_manoeuvre(walk, at)
    first, second = walk[at], walk[last]
    if first["kind"] != TURN or second["kind"] != TURN or first["hard"]:
        return False
    if abs(first["modifier"]) != SQUARE or second["modifier"] != -first["modifier"]:
        return False
    metres = metres_between(walk, at, last)
    if metres > (_NAMED_STAGGER_M if same_road(walk[at - 1], second) else _STAGGER_M):
        return False
    if metres > _LEAST_STAGGER_M:
        _join(walk, at, last, JOG, first["modifier"])
    else:
        _join(walk, at, last, TURN, STRAIGHT)
    return True


@step
def _one_junction(walk: Array, at: int) -> None:
    """Bearing towards a turn is part of that turn, and so is going straight on just before or after it."""
    last = next_manoeuvre(walk, at)
    first, second = walk[at], walk[last]
    # A one-way lane that bears off and runs into the next road is a slip lane, though not tagged as one.
    slips = abs(first["modifier"]) == SLIGHT and has(walk, at, ONE_WAY) and last == at + 1 and not second["hard"]
    if second["kind"] == ARRIVE or metres_between(walk, at, last) > (_MEDIAN_M if slips else _JUNCTION_M):
        return
    angle = angle_across(walk, at, last)
    if first["kind"] == TURN and first["modifier"] == STRAIGHT:
        first["kind"] = SILENT
    elif second["kind"] == TURN and second["modifier"] == STRAIGHT:
        _join(walk, at, last, first["kind"], first["modifier"])
    elif second["kind"] == TURN and second["modifier"] != U_TURN:
        one_way_round = first["modifier"] * second["modifier"] > 0 and first["modifier"] * angle > 0
        is_bearing = abs(first["modifier"]) == SLIGHT and abs(angle) > SLIGHT_DEGREES
        if one_way_round and is_bearing and abs(angle) <= SHARP_DEGREES:
            _join(walk, at, last, TURN, modifier_of(angle))
