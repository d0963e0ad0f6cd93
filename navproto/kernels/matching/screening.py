"""Choosing the fixes that the model weighs: not jumps, not those far from any road, and one for each wait."""

import math

from ...base.geo import METRES_PER_DEGREE
from ..jit import step
from .geometry import is_near_road, target_of
from .layout import JUMP, NO_ROUTE, OFF_ROAD, Fixes, Model, Output, Streets

# No car goes faster than this, give or take the error of two fixes.
_TOP_M_PER_S, _ERROR_M = 55.0, 100.0
# A jump comes back within this many fixes. At a trip's end, where it cannot, it has this few.
_LONGEST_JUMP, _LONGEST_END_JUMP = 10, 2
# A hop stands for no more road than a car in town covers in its time, so that a stray fix gains no weight by straying.
_TOWN_M_PER_S, _MOST_WEIGHED_M = 12.0, 1000.0
_LONGEST_SILENCE_S = 600.0
# Whatever the clock says, a car has had time for this much more than the straight line; with no clock, for that much.
_WINDING, _UNTIMED_WINDING = 1.5, 3.0
# More time than this between two fixes was spent standing.
_LONGEST_DRIVE_S = 180.0


@step
def _hop_m(fixes: Fixes, start: int, end: int) -> float:
    east = (fixes.lon[end] - fixes.lon[start]) * math.cos(math.radians(fixes.lat[start]))
    north = fixes.lat[end] - fixes.lat[start]
    return METRES_PER_DEGREE * math.sqrt(east * east + north * north)


@step
def _is_too_fast(fixes: Fixes, start: int, end: int) -> bool:
    """Never where a time is missing, or the clock stood still."""
    seconds = fixes.time[end] - fixes.time[start]
    return bool(seconds > 0 and _hop_m(fixes, start, end) > _TOP_M_PER_S * seconds + _ERROR_M)


@step
def _return_from_jump(fixes: Fixes, good: int, jumped: int, stop: int) -> int:
    """The first fix that is back from a jump; `jumped` itself if the trace goes on from there."""
    jump_m = _hop_m(fixes, good, jumped)
    for fix in range(jumped + 1, min(jumped + _LONGEST_JUMP + 1, stop)):
        back_m = _hop_m(fixes, good, fix)
        if back_m < _hop_m(fixes, fix - 1, fix) and back_m < jump_m and not _is_too_fast(fixes, good, fix):
            return fix
    return jumped


@step
def _mark_jumps(fixes: Fixes, first: int, stop: int, output: Output) -> None:
    earlier, good, fix = first, first, first + 1
    while fix < stop:
        first_bad, stop_bad = fix, fix
        if _is_too_fast(fixes, good, fix):
            stop_bad = _return_from_jump(fixes, good, fix, stop)
            if stop_bad == fix and 2 * _hop_m(fixes, earlier, fix) < _hop_m(fixes, earlier, good):
                first_bad = good  # a long silence made that jump look like a drive
            elif stop_bad == fix and fix - first <= _LONGEST_END_JUMP < stop - fix:
                first_bad = first
            elif stop_bad == fix and stop - fix <= _LONGEST_END_JUMP < fix - first:
                stop_bad = stop
        for bad in range(first_bad, stop_bad):
            output.fixes[bad].status = JUMP
        earlier, good, fix = good if first_bad > good else stop_bad, stop_bad, stop_bad + 1


@step
def _is_gap(model: Model, hop_m: float, seconds: float) -> bool:
    if not seconds > 0:
        return hop_m > 4 * model.gap_m
    return hop_m > model.gap_m and (seconds > _LONGEST_SILENCE_S or hop_m > _TOP_M_PER_S * seconds)


@step
def _budget(model: Model, hop_m: float, seconds: float) -> float:
    if not seconds > 0:
        return _UNTIMED_WINDING * hop_m + _ERROR_M
    return max(model.pace * min(seconds, _LONGEST_DRIVE_S), _WINDING * hop_m) + _ERROR_M


@step
def choose_anchors(streets: Streets, model: Model, fixes: Fixes, first: int, stop: int, output: Output) -> int:
    """Fill `output.anchors` for one trip, and count them. Every fix starts as left out, with the reason."""
    for fix in range(first, stop):
        result = output.fixes[fix]
        result.piece, result.step, result.at_m, result.off_m, result.status = -1, -1, math.nan, math.nan, NO_ROUTE
    _mark_jumps(fixes, first, stop, output)

    count, off_road_m = 0, 0.0
    for fix in range(first, stop):
        if output.fixes[fix].status == JUMP:
            continue
        if not is_near_road(streets.grid, streets.points, target_of(streets.grid, fixes, fix), model.reach_m):
            output.fixes[fix].status = OFF_ROAD
            off_road_m += _hop_m(fixes, max(fix - 1, first), fix)
            continue
        before = output.anchors[count - 1].fix if count else fix
        hop_m, seconds = _hop_m(fixes, before, fix), fixes.time[fix] - fixes.time[before]
        if count and hop_m < model.spacing_m and fix < stop - 1:
            continue
        road_m = min(hop_m, _TOWN_M_PER_S * seconds) if seconds > 0 else hop_m
        anchor = output.anchors[count]
        anchor.fix, anchor.gap = fix, _is_gap(model, hop_m, seconds) or 2 * off_road_m > model.gap_m
        anchor.budget = _budget(model, hop_m, seconds)
        anchor.stopped = seconds - hop_m / _TOWN_M_PER_S >= model.stop_s
        anchor.weight = model.least_weight + model.weight_per_m * min(road_m, _MOST_WEIGHED_M)
        if count == 1:
            output.anchors[0].weight = anchor.weight
        count, off_road_m = count + 1, 0.0
    if count > 1:
        output.anchors[0].weight += model.end_weight
        output.anchors[count - 1].weight += model.end_weight
    return count
