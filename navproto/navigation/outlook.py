"""What lies ahead of the car at the present speeds: the time to go, and the choices."""

import functools
import itertools
import math
from typing import NamedTuple

from ..directions.route import legs_of
from .branches import on_offer
from .course import rest_of
from .progress import Choice
from .rerouting import lead_m, route_along
from .situation import MOST_CHOICES, Situation
from .state import Branch, State

# So many legs are timed anew. Later ones keep the times that they were planned with.
_LEGS_TIMED = 5
# A choice is clearly quicker if it saves this many seconds, and this share of the rest of the leg.
_QUICKER_S, _QUICKER_SHARE = 60.0, 0.1


class Times(NamedTuple):
    """The seconds of the rest of the car's leg, and of the next few. They are infinite for one that is closed."""

    legs_s: list[float]

    @property
    def is_closed(self) -> bool:
        """Only the next two legs are planned anew, so a closure after those can wait."""
        return math.inf in self.legs_s[:2]


def times_ahead(now: Situation, state: State) -> Times:
    course, (index, at_m, _) = state.course, state.place
    legs_s, start_s = [now.seconds(course.rest_of_leg(index, at_m))], 0.0
    for before, leg in itertools.pairwise(course.legs[course.leg_at(index) :][:_LEGS_TIMED]):
        start_s += (legs_s[-1] if legs_s[-1] < math.inf else before.duration_s) + leg.pause_s
        legs_s.append(now.seconds(leg.path, start_s))
    return Times(legs_s)


def remaining_s(state: State, times: Times) -> float:
    """A closed leg counts with the time that it was planned with."""
    course, index, timed = state.course, state.place[0], times.legs_s
    leg = course.leg_at(index)
    planned = [later.duration_s for later in course.legs[leg:]]
    if timed[0] == math.inf:
        planned[0] = float(course.legs[leg].seconds[index - course.first[leg] :].sum())
    return sum(s if s < math.inf else old for s, old in zip(timed, planned, strict=False)) + sum(planned[len(timed) :])


def offers(now: Situation, state: State, times: Times) -> list[Choice]:
    course, (index, _, route_m), found = state.course, state.place, []
    for branch, path in on_offer(state):
        is_past_the_fork = branch.shared > 0 and index >= branch.first + branch.shared
        extra_s = _extra_at_the_fork(now, state, branch) if is_past_the_fork else now.seconds(path) - times.legs_s[0]
        if math.isfinite(extra_s):
            make_route = functools.partial(route_along, now, course, course.leg_at(index), path)
            found.append(Choice(max(branch.fork_m - route_m, 0.0), extra_s, branch, make_route))
    return found[:MOST_CHOICES]


def _extra_at_the_fork(now: Situation, state: State, branch: Branch) -> float:
    """Both ways are timed from the junction, each with its turn there."""
    before = branch.shared - 1
    end_m = now.roads.edge_m.item(branch.path.edges.item(before))
    own = state.course.rest_of_leg(branch.first + before, end_m)
    return now.seconds(rest_of(branch.path, before, end_m)) - now.seconds(own)


def quicker_by_traffic(now: Situation, state: State, times: Times, choices: list[Choice]) -> Choice | None:
    """One that traffic has made clearly quicker, in time to be taken. One that always was, the driver has declined."""
    choices = [choice for choice in choices if choice.fork_m >= lead_m(state.receiver.speed)]
    if not now.conditions.traffic or not choices:
        return None
    best, rest = min(choices, key=lambda choice: choice.extra_s), state.course.rest_of_leg(*state.place[:2])
    if -best.extra_s < max(_QUICKER_S, _QUICKER_SHARE * times.legs_s[0]):
        return None
    usual_extra_s = now.seconds_without_traffic(legs_of(best.route)[0].path) - now.seconds_without_traffic(rest)
    return None if best.extra_s > usual_extra_s - _QUICKER_S / 2 else best
