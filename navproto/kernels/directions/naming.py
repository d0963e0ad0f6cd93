"""Which road and which sign each manoeuvre names, and where a new name is worth a step."""

from ...base.arrays import Array
from ..jit import step
from .layout import (
    ARRIVE,
    CONTINUE,
    DEPART,
    FERRY,
    FORK,
    KEEP_ON,
    LINK,
    NEW_NAME,
    NUMBERED,
    OFF_RAMP,
    ON_RAMP,
    RING,
    SIGNED,
    SILENT,
    SLIGHT_DEGREES,
    STRAIGHT,
    TURN,
    modifier_of,
    same_number,
    same_road,
)
from .walk import angle_across, has, metres_between, next_manoeuvre

# A name that lasts less than this after a turn is the junction's own.
_BRIEF_M = 30.0
# A new name is announced if it lasts this long.
_LASTING_M = 100.0
# A road's sign stands within this of its start.
_SIGN_M = 150.0


@step
def name_roads(walk: Array) -> None:
    """Sets each manoeuvre's `onto`, or -1 where there is no road to name."""
    told = 0  # the stride whose road was last named
    for at in range(len(walk) - 1):
        stride = walk[at]
        if stride["kind"] == TURN and stride["modifier"] == STRAIGHT and _keeps_to(walk, at, told):
            stride["kind"] = SILENT
        if stride["kind"] != SILENT:
            onto = _road_ahead(walk, at)
            title = walk[onto]["title"] if onto >= 0 else 0
            stays = title != 0 and told < at and title == walk[at - 1]["title"] and title == walk[told]["title"]
            if stride["kind"] == TURN and stays:
                stride["kind"] = CONTINUE
            elif stride["kind"] == FORK and stays and not has(walk, at, LINK):
                stride["kind"] = KEEP_ON
            stride["onto"], told = onto, max(onto, at)
        elif at > told and stride["street"] != walk[at - 1]["street"] and _is_new_name(walk, at, told):
            stride["kind"], stride["modifier"], told = NEW_NAME, modifier_of(angle_across(walk, at, at)), at


@step
def _keeps_to(walk: Array, at: int, told: int) -> bool:
    """Straight on, and on the road last named: only the junction's own pieces had another name."""
    onto = _road_ahead(walk, at)
    return bool(told < at and onto >= 0 and same_road(walk[told], walk[onto]))


@step
def _road_ahead(walk: Array, at: int) -> int:
    """A ramp or a brief stretch goes by the name of the road that it runs on into."""
    start = onto = walk[at]["onto"]
    leaves = walk[at]["kind"] == OFF_RAMP or walk[at]["kind"] == ON_RAMP
    while walk[onto + 1]["kind"] != ARRIVE and not has(walk, onto + 1, RING | FERRY) and not has(walk, onto, FERRY):
        is_ramp = has(walk, onto, LINK) and (walk[onto]["family"] == 0 or (leaves and _is_left(walk, at, onto)))
        is_brief = metres_between(walk, start, onto + 1) < _BRIEF_M and walk[onto + 1]["kind"] == SILENT
        is_brief = is_brief and abs(angle_across(walk, onto + 1, onto + 1)) <= SLIGHT_DEGREES
        if not (is_brief or (is_ramp and walk[at]["kind"] != DEPART)):
            break
        onto += 1
    if walk[onto]["title"] == 0:
        onto = start
    return -1 if walk[at]["kind"] == OFF_RAMP and _is_left(walk, at, onto) else int(onto)


@step
def _is_left(walk: Array, at: int, later: int) -> bool:
    """Whether a stride has the name or number of the road that a ramp leaves."""
    return bool(same_road(walk[at - 1], walk[later]) or same_number(walk[at - 1], walk[later]))


@step
def _is_new_name(walk: Array, at: int, told: int) -> bool:
    if walk[at]["title"] == 0 or has(walk, at, RING | LINK | FERRY) or same_road(walk[told], walk[at]):
        return False
    last = at + 1
    while walk[last]["kind"] == SILENT and (walk[last]["title"] == 0 or same_road(walk[at], walk[last])):
        last += 1
    return metres_between(walk, at, last) >= _LASTING_M


@step
def exit_sign(walk: Array, at: int) -> int:
    return int(walk[at]["sign"]) if walk[at]["kind"] == OFF_RAMP and has(walk, at, NUMBERED) else 0


@step
def toward_sign(walk: Array, at: int) -> int:
    """The first sign after a decision, and before the next one.

    A fork that has neither a sign nor a name gets the next named street on the route instead, negated.
    """
    if walk[at]["kind"] < TURN:
        return 0
    start = at
    for later in range(at, next_manoeuvre(walk, at)):
        if has(walk, later, RING):
            start = later + 1
        elif not has(walk, later, LINK) and metres_between(walk, start, later) > _SIGN_M:
            break
        elif has(walk, later, SIGNED):
            return int(walk[later]["sign"])
    if walk[at]["kind"] == FORK and walk[walk[at]["onto"]]["title"] == 0:
        for later in range(at, len(walk) - 1):
            if walk[later]["title"] != 0:
                return -int(walk[later]["street"])
    return 0


@step
def goes_by_number(walk: Array, at: int) -> bool:
    return bool(walk[at]["level"] == 0 and walk[at]["number"] != 0)
