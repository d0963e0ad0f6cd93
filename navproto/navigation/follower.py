"""The follower: a pure function from a state and a fix to the next state, and to what the driver is told."""

import math

from ..base.arrays import Array
from ..base.geo import distance_m
from ..directions.route import Route, stops_of
from ..engine.engine import Engine
from ..engine.request import Request
from ..routing.leg import spot_on
from . import choices, outlook, tracking
from .announcing import announce, next_step, setting_off
from .changes import after_leaving, round_a_closure
from .course import Course
from .fixes import Fix
from .outlook import Times
from .progress import ARRIVED, OFF_ROAD, ON_ROUTE, REROUTED, Choice, Progress
from .situation import Situation
from .state import State
from .tracking import Guess

# A stop is reached this near to it along the route: at least, and as a multiple of the receiver's usual error.
_ARRIVAL_M, _ARRIVAL_ERRORS = 20.0, 3.0
# A quicker way is told again only after none has been on offer for this long.
_QUICKER_AGAIN_S = 300.0
# A fix whose time is this far from the last does not set the hour, unless the next one bears it out.
_ODD_TIME_S = 3600.0
# A car that is first seen this near to the start has not been to any stop yet.
_NEAR_THE_START_M = 150.0


def start(engine: Engine, request: Request, route: Route, depart: float) -> tuple[State, Progress]:
    """Before any fix. `depart` is in Unix seconds, or NaN."""
    course, now = Course(route), Situation(engine, request, depart)
    state = State(course, tracking.at_the_start(course), clock_shift_s=depart)
    return _in_silence(now, state._replace(choices=choices.renewed(now, state, either_way=True)))


def follow(engine: Engine, request: Request, state: State, fix: Fix) -> tuple[State, Progress]:
    """`request` has the drive's options. The city's traffic is all that bears on the result besides."""
    before = state.receiver
    if state.has_arrived:
        return _in_silence(Situation(engine, request, state.moment(before.time)), state)
    course = _course_to_join(engine, request, state, fix)
    receiver, guesses, elsewhere = tracking.track(engine.network, course, before, state.guesses, fix)
    if guesses is state.guesses:
        return _in_silence(Situation(engine, request, state.moment(before.time)), state._replace(receiver=receiver))

    is_first = math.isnan(before.time)
    if is_first:
        state = state._replace(clock_shift_s=state.clock_shift_s - fix.time)
    is_odd = abs(fix.time - before.time) > _ODD_TIME_S
    now = Situation(engine, request, state.moment(before.time if is_odd else fix.time))
    if receiver.lost_s:
        return _in_silence(now, state._replace(receiver=receiver, guesses=_waiting(state, guesses, receiver.gap_s)))

    speaker, reached = now.speaker, state.reached
    state = _with_stops_reached(state._replace(receiver=receiver, guesses=guesses), elsewhere, speaker.scale)
    if state.has_arrived:
        return state, _arrival(state, f"{speaker.phrase('arrived')}.")
    is_at_a_stop, status = state.reached > reached, ON_ROUTE
    news = [speaker.phrase("arrived_at_stop")] * is_at_a_stop
    if elsewhere:
        state, status = after_leaving(now, state, elsewhere, is_headed=not is_first or not math.isnan(fix.heading))
        news += [speaker.phrase("rerouted")] * (status == REROUTED and not is_first)
    if status == OFF_ROAD:
        return state, _progress(now, state, OFF_ROAD, news, outlook.times_ahead(now, state), [])
    may_lead_back = status == REROUTED and now.roads.manner.turns_on_the_spot
    if (is_first or may_lead_back or (is_at_a_stop and status == ON_ROUTE)) and (instruction := setting_off(state)):
        news.append(instruction)
    return _looking_ahead(now, state, status, news)


def _course_to_join(engine: Engine, request: Request, state: State, fix: Fix) -> Course:
    """Only the first leg for a first fix near the start, or a round trip could end before it has begun."""
    course, origin = state.course, state.course.legs[0].spots[0]
    if state.receiver.used or len(course.legs) == 1 or not fix.is_usable:
        return course
    if distance_m(fix.lat, fix.lon, origin.lat, origin.lon) > _NEAR_THE_START_M:
        return course
    return Course(Situation(engine, request, math.nan).route(course.legs[:1], stops_of(course.route)[:1]))


def _looking_ahead(now: Situation, state: State, status: str, news: list[str]) -> tuple[State, Progress]:
    """Closures, choices and the next step, for a car that is on its route. `news` is to be said first."""
    speaker, times, news = now.speaker, outlook.times_ahead(now, state), list(news)
    # Where there is no way round, it is looked for again only as often as choices are.
    if times.is_closed and (not state.spoken.blocked or choices.is_stale(now, state)):
        if rerouted := round_a_closure(now, state):
            state, status, times = rerouted, REROUTED, outlook.times_ahead(now, rerouted)
        news += [speaker.phrase("closed" if rerouted else "blocked")] * bool(rerouted or not state.spoken.blocked)
        if rerouted and now.roads.manner.turns_on_the_spot:
            news += filter(None, [setting_off(state)])

    state = state._replace(choices=choices.renewed(now, state), spoken=next_step(state, speaker.scale))
    offers = outlook.offers(now, state, times)
    quicker, time = outlook.quicker_by_traffic(now, state, times, offers), state.receiver.time
    if quicker and abs(time - state.spoken.quicker_time) > _QUICKER_AGAIN_S:
        saved, fork = speaker.amount("minutes", round(-quicker.extra_s / 60)), speaker.distance(quicker.fork_m)
        news.append(speaker.phrase("quicker", summary=quicker.route.summary, minutes=saved, distance=fork))

    spoken, sentence = announce(state, speaker, is_busy=bool(news))
    if quicker or times.is_closed != spoken.blocked:
        spoken = spoken._replace(quicker_time=time if quicker else spoken.quicker_time, blocked=times.is_closed)
    state = state._replace(spoken=spoken)
    return state, _progress(now, state, status, [*news, sentence] if sentence else news, times, offers)


def _waiting(state: State, guesses: Array, seconds: float) -> Array:
    """The new guesses, but with the car's place on the route where it was last seen."""
    waiting = guesses.copy()
    waiting[0] = state.guesses[0]
    waiting["cost"][0], waiting["idle_s"][0] = guesses["cost"][0], state.guesses["idle_s"][0] + seconds
    return waiting


def _with_stops_reached(state: State, elsewhere: Guess | None, scale: float) -> State:
    """A car that has left the route has reached the stops before where it left. One that was never near it, none."""
    if elsewhere and elsewhere.route_m == 0 and Guess(*state.guesses.item(0)).off_m > 2 * _ARRIVAL_M:
        return state
    route_m, ends_m, reached = elsewhere.route_m if elsewhere else state.place[2], state.course.ends_m, state.reached
    near_m = max(scale * _ARRIVAL_M, min(_ARRIVAL_ERRORS * state.receiver.offset_m, 2 * _ARRIVAL_M))
    while reached < len(ends_m) and route_m >= ends_m[reached] - near_m:
        reached += 1
    return state if reached == state.reached else state._replace(reached=reached)


def _in_silence(now: Situation, state: State) -> tuple[State, Progress]:
    if state.has_arrived:
        return state, _arrival(state, None)
    times = outlook.times_ahead(now, state)
    status = OFF_ROAD if tracking.is_lost(state.receiver) else ON_ROUTE
    return state, _progress(now, state, status, [], times, outlook.offers(now, state, times))


def _arrival(state: State, say: str | None) -> Progress:
    course = state.course
    end = course.legs[-1].spots[1]
    return Progress(
        ARRIVED, course.route, (end.lat, end.lon), course.step(state.next_step), 0.0, 0.0, 0.0, say, [], None
    )


def _progress(
    now: Situation, state: State, status: str, sentences: list[str], times: Times, offers: list[Choice]
) -> Progress:
    course, (index, at_m, route_m), step = state.course, state.place, state.next_step
    edge = course.track["edge"].item(index)
    spot = spot_on(now.roads, edge, at_m)
    limit_kmh = now.engine.built.guide.limits.kmh_at(edge, now.conditions.depart)
    return Progress(
        status=status,
        route=course.route,
        position=(spot.lat, spot.lon),
        step=course.step(step),
        to_step_m=max(course.steps_m[step] - route_m, 0.0),
        remaining_m=max(course.ends_m[-1] - route_m, 0.0),
        remaining_s=outlook.remaining_s(state, times),
        say=" ".join(f"{sentence}." for sentence in sentences) or None,
        choices=offers,
        speed_limit_kmh=limit_kmh if status != OFF_ROAD and 0 < limit_kmh < math.inf else None,
    )
