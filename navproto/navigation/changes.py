"""The ways in which the route changes: the car leaves it, a road closes, or the driver picks a choice."""

import math

import numpy as np

from ..directions.route import Route
from . import branches, tracking
from .course import Course, rest_of
from .outlook import times_ahead
from .progress import OFF_ROAD, ON_ROUTE, REROUTED, SWITCHED
from .rerouting import car_spot, from_nearest_road, off_a_closed_road, reroute, route_along
from .situation import Situation
from .state import Choices, Spoken, State
from .tracking import Guess


def after_leaving(now: Situation, state: State, car: Guess, *, is_headed: bool) -> tuple[State, str]:
    """The next state and its status. Unless it `is_headed`, the car may be facing either way."""
    course, edge, leg = state.course, now.network.edge.item(car.node), state.reached
    entries = course.track[course.first[leg] : course.first[leg + 1]]
    on_it = np.flatnonzero((entries["edge"] == edge) & (entries["from_m"] <= car.at_m) & (car.at_m <= entries["to_m"]))
    if len(on_it):  # a short cut has led back to the route
        guesses = tracking.on_the_route(course, course.first[leg] + on_it.item(-1), car, state.guesses)
        return state._replace(guesses=guesses), ON_ROUTE

    paths = branches.taken(state, edge, car.at_m) if course.leg_at(state.place[0]) == leg else []
    if paths := sorted((path for path in paths if now.seconds(path) < math.inf), key=now.seconds):
        state = _following(state, route_along(now, course, leg, paths[0]), car)
        others = filter(None, (branches.as_branch(state.course, 0, path) for path in paths[1:]))
        return state._replace(choices=Choices(tuple(others))), SWITCHED

    spot = car_spot(now, car.node, car.at_m)
    route = reroute(now, course, leg, spot if is_headed else spot._replace(edge=-1, node=-1), state.receiver.speed)
    if route:
        return _following(state, route, car), REROUTED
    if route := from_nearest_road(now, course, leg, spot, state.receiver):
        state = _following(state, route, car)
        state = state._replace(guesses=tracking.short_of_the_start(state.course, car))
    return state, OFF_ROAD


def round_a_closure(now: Situation, state: State) -> State | None:
    """None if there is no way round."""
    car = Guess(*state.guesses.item(0))
    route = reroute(now, state.course, state.reached, car_spot(now, car.node, car.at_m), state.receiver.speed)
    if route and not times_ahead(now, rerouted := _following(state, route, car)).is_closed:
        return rerouted
    rest = state.course.rest_of_leg(car.index_, car.at_m)
    if len(rest.arcs) and now.seconds(rest_of(rest, 1, 0.0)) == math.inf:
        route = off_a_closed_road(now, state.course, state.course.leg_at(car.index_), rest)
        return _following(state, route, car) if route else None
    return None


def with_choice_taken(now: Situation, state: State, key: int) -> State:
    """The state as it is, if no choice of this key is on offer any more."""
    for branch, path in branches.on_offer(state):
        if branch.key == key and not state.has_arrived:
            route = route_along(now, state.course, state.course.leg_at(state.place[0]), path)
            return _following(state, route, Guess(*state.guesses.item(0)))
    return state


def _following(state: State, route: Route, car: Guess) -> State:
    """The route begins where the car is, though perhaps facing the other way."""
    course = Course(route)
    guesses = tracking.on_the_route(course, 0, car._replace(at_m=course.legs[0].path.start_m), state.guesses)
    spoken = Spoken(quicker_time=state.spoken.quicker_time)
    return state._replace(course=course, guesses=guesses, choices=Choices(), spoken=spoken, reached=0)
