"""One rule for each kind of junction. The first that applies says what a turn is called."""

import numpy as np

from ...base.arrays import Array
from ...kernels.directions import layout as kinds
from ...kernels.directions.layout import (
    SHARP_DEGREES,
    SLIGHT,
    SLIGHT_DEGREES,
    STRAIGHT,
    TURNING,
    U_TURN,
    modifier_of,
    same_number,
    same_road,
)
from . import roundabouts
from .arms import MOTORWAY_LEVEL
from .obvious import AHEAD_DEGREES, WIDE_DEGREES, has_obvious_rival, hidden_turn, is_hard, is_lesser, is_obvious
from .view import Verdict, View, beside

_HAIRPIN_DEGREES = 160
# Roads this close in direction are told apart by which lies left of which.
_BRANCH_DEGREES = 80
_SIDE_BY_SIDE_DEGREES = 55
_NEARLY_STRAIGHT_DEGREES = 24
_MERGE_DEGREES = 70


def judge(view: View) -> Array:
    """A TURNING for each turn."""
    turnings = np.zeros(len(view.circling), TURNING)
    undecided = np.ones(len(turnings), np.bool_)
    for rule in RULES:
        verdict = rule(view)
        decided = undecided & verdict.applies
        undecided &= ~decided
        for field in ("kind", "modifier", "exits"):
            np.copyto(turnings[field], getattr(verdict, field), "unsafe", where=decided)
    turnings["hard"] = is_hard(view)
    return turnings


def board_ferry(view: View) -> Verdict:
    return _at_quay(view, view.taken.ferry & ~view.came.ferry, kinds.BOARD, kinds.TURN_ABOARD)


def leave_ferry(view: View) -> Verdict:
    return _at_quay(view, view.came.ferry & ~view.taken.ferry, kinds.LAND, kinds.TURN_ASHORE)


def stay_aboard(view: View) -> Verdict:
    return Verdict(view.came.ferry & (view.taken.same_road | (view.taken.arm["title"] == 0)), kinds.SILENT)


def off_ramp(view: View) -> Verdict:
    """From a highway onto a link, or any exit with a number. Its side is that of the main road that it lies on."""
    came, taken, others = view.came, view.taken, view.others
    crosses_highway = came.ramp & view.sees(others.highway & others.inward) & view.may_take(others.highway)
    leaves = taken.ramp & (came.highway | crosses_highway) & view.may_take(others.highway)
    leaves |= taken.link & came.highway & (came.level == MOTORWAY_LEVEL) & view.may_take(~others.link)
    main = view.angle_of(view.open & ~others.link & (others.bend < SLIGHT_DEGREES))
    modifier = np.where(main == taken.angle, _branch(view), beside(taken.angle, main))
    return Verdict(leaves | taken.arm["numbered"], kinds.OFF_RAMP, modifier)


def merge(view: View) -> Verdict:
    """Into the traffic of a highway that passes through. The side is the one that the traffic is on."""
    came, taken, others = view.came, view.taken, view.others
    through = others.highway & others.inward & others.one_way & (others.bend > 180 - _MERGE_DEGREES)
    keeps_name = same_road(others.arm, taken.arm) | same_number(others.arm, taken.arm)
    joins_by_ramp = came.link & view.sees(through)
    joins_by_highway = came.highway & ~taken.same_road & ~taken.same_number & view.sees(through & keeps_name)
    applies = taken.highway & taken.one_way & (taken.bend < _MERGE_DEGREES) & (joins_by_ramp | joins_by_highway)
    applies &= ~view.may_take(~others.link)
    return Verdict(applies, kinds.MERGE, np.where(view.angle_of(through) < 0, -SLIGHT, SLIGHT))


def stay_on_motorway(view: View) -> Verdict:
    """A motorway has no corners, though its data may. Only a ramp that runs straight on makes one worth words."""
    came, taken = view.came, view.taken
    on_motorway = came.highway & taken.highway & (came.level == MOTORWAY_LEVEL) & (taken.level == MOTORWAY_LEVEL)
    turns_off = is_hard(view) & (taken.bend > SLIGHT_DEGREES)
    return Verdict(on_motorway & ~view.may_take(view.others.highway) & ~turns_off, kinds.SILENT)


def u_turn(view: View) -> Verdict:
    """Into the other carriageway."""
    came, taken = view.came, view.taken
    doubles_back = taken.same_road & came.one_way & taken.one_way & (taken.bend >= _HAIRPIN_DEGREES)
    doubles_back &= view.seen.any(axis=0) & (came.level > MOTORWAY_LEVEL)
    return Verdict(view.is_partner | doubles_back, kinds.TURN, U_TURN)


def curving_turn(view: View) -> Verdict:
    """It sets off gently, and yet leaves a road that runs straight on."""
    angle = hidden_turn(view)
    applies = (angle != 0) & ~view.taken.ramp & ~view.may_take(_is_branch(view))
    return Verdict(
        applies & ((view.taken.bend <= WIDE_DEGREES) | ~view.seen.any(axis=0)), kinds.TURN, modifier_of(angle)
    )


def only_way(view: View) -> Verdict:
    return Verdict(~view.seen.any(axis=0) & ~is_hard(view), kinds.SILENT)


def on_ramp(view: View) -> Verdict:
    came, taken = view.came, view.taken
    to_motorway = (taken.level < came.level) & view.has_choice
    return Verdict(taken.ramp & ~came.ramp & (~came.highway | to_motorway), kinds.ON_RAMP, _branch(view))


def highway_fork(view: View) -> Verdict:
    """At speed, two roads of a kind are a fork even where one is plainly the straighter."""
    taken, others = view.taken, view.others
    ramp_splits = view.came.ramp & (others.ramp | others.highway | (_is_branch(view) & ~is_lesser(others, taken)))
    alike = (taken.highway & others.highway) | (taken.ramp & others.ramp) | ramp_splits
    at_speed = (view.came.level == MOTORWAY_LEVEL) | (view.came.ramp & taken.ramp)
    applies = at_speed & (taken.bend < SLIGHT_DEGREES) & view.may_take(alike & (others.bend < SLIGHT_DEGREES))
    return Verdict(applies, kinds.FORK, _keep(view))


def own_road_turns_off(view: View) -> Verdict:
    """A driver who follows the road's name would turn off with it."""
    came, taken, others = view.came, view.taken, view.others
    turns_off = others.same_road & (others.level == came.level) & (others.link == came.link)
    turns_off &= (others.bend <= SHARP_DEGREES) | (taken.bend > AHEAD_DEGREES)
    applies = is_obvious(view) & ~taken.same_road & view.may_take(turns_off)
    return Verdict(applies, kinds.STRAY, modifier_of(taken.angle))


def carry_on(view: View) -> Verdict:
    return Verdict(is_obvious(view), kinds.SILENT)


def fork(view: View) -> Verdict:
    taken, others = view.taken, view.others
    branches = _is_branch(view) & ~is_lesser(others, taken) & ~is_lesser(taken, others)
    has_three_prongs = ((view.open & branches).sum(axis=0) > 1) & ~view.may_take(branches & others.same_road)
    applies = (taken.bend <= WIDE_DEGREES) & view.may_take(branches) & (has_three_prongs | ~has_obvious_rival(view))
    return Verdict(applies, kinds.FORK, _keep(view))


def turn(view: View) -> Verdict:
    return Verdict(np.ones(len(view.circling), np.bool_), kinds.TURN, _branch(view))


RULES = (
    board_ferry,
    leave_ferry,
    stay_aboard,
    roundabouts.circle,
    roundabouts.enter,
    roundabouts.leave,
    roundabouts.touch,
    roundabouts.whole,
    roundabouts.mini,
    off_ramp,
    merge,
    stay_on_motorway,
    u_turn,
    curving_turn,
    only_way,
    on_ramp,
    highway_fork,
    own_road_turns_off,
    carry_on,
    fork,
    turn,
)


def _at_quay(view: View, applies: Array, plain: int, turning: int) -> Verdict:
    turns = view.may_take(~view.others.ferry) & (view.taken.bend > AHEAD_DEGREES)
    return Verdict(applies, np.where(turns, turning, plain), turns * modifier_of(view.taken.angle))


def _is_branch(view: View) -> Array:
    """By other arm: whether it leads the same general way as the one taken."""
    gap, bend = np.abs(view.others.angle - view.taken.angle), view.others.bend
    near: Array = ((bend <= WIDE_DEGREES) & (gap <= _BRANCH_DEGREES)) | (
        (bend <= _SIDE_BY_SIDE_DEGREES) & (gap <= AHEAD_DEGREES)
    )
    return near


def _keep(view: View) -> Array:
    """Which of the open roads ahead it is: the left, the middle or the right."""
    ahead, gap = (view.others.bend < SLIGHT_DEGREES) | _is_branch(view), view.others.angle - view.taken.angle
    side: Array = SLIGHT * view.may_take(ahead & (gap < 0)) - SLIGHT * view.may_take(ahead & (gap >= 0))
    return side


def _branch(view: View) -> Array:
    """By its angle, unless only its side tells it from another road ahead."""
    taken = view.taken
    is_crowded = (taken.bend <= WIDE_DEGREES) & view.may_take(_is_branch(view))
    side, modifier = _keep(view), modifier_of(taken.angle)
    # The middle one of three is not straight on while another is straighter, and a turn to the right is not left.
    is_told_apart = is_crowded & ((side != STRAIGHT) | ~view.may_take(view.others.bend < taken.bend))
    is_told_apart &= (side * modifier >= 0) | (taken.bend <= _NEARLY_STRAIGHT_DEGREES)
    return np.where(is_told_apart, side, modifier)
