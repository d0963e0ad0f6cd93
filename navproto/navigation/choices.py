"""The other ways on. One that is on offer stays so until its fork is passed; new ones take the places that are free."""

import math
import time
from collections.abc import Iterator

import numpy as np

from ..routing.leg import Path
from .course import Course, rest_of
from .rerouting import car_spot, lead_m, stop_of, ways_on
from .situation import MOST_CHOICES, Situation
from .state import Branch, Choices, State

# They are looked for again after this many metres if a place is free, and after this many seconds in any case.
_RENEW_M, _RENEW_S = 80.0, 60.0
# A car can seem to be on the route for this far past a fork that it has taken.
_IN_DOUBT_M = 300.0
# A choice goes once it takes this many seconds more than the route, and twice as long.
_HOPELESS_S = 600.0
# A new choice must have this share of its way off the route to itself.
_LEAST_OWN_SHARE = 0.3
_FAR_M, _MOST_FAR = 500.0, 2
# The search is asked for this many routes.
_CANDIDATES = 5


def on_offer(state: State) -> Iterator[tuple[Branch, Path]]:
    """Each branch whose fork is ahead, with its path from the car."""
    index, at_m, route_m = state.place
    for branch in state.choices.branches:
        if not branch.shared and route_m <= branch.fork_m + lead_m(0):
            yield branch, branch.path
        elif route_m <= branch.fork_m and index < branch.first + branch.shared:
            yield branch, rest_of(branch.path, index - branch.first, at_m) if index >= branch.first else branch.path


def is_stale(now: Situation, state: State) -> bool:
    return now.costs != state.choices.costs or state.receiver.time >= state.choices.time + _RENEW_S


def renewed(now: Situation, state: State, *, either_way: bool = False) -> Choices:
    """The state's own, if it is not yet time. With `either_way`, the car has not set off."""
    course, old, (index, at_m, route_m) = state.course, state.choices, state.place
    leg, room = course.leg_at(index), min(now.request.k - 1, MOST_CHOICES)
    has_moved_on = route_m >= old.route_m + _RENEW_M and len(list(on_offer(state))) < room
    if not has_moved_on and not is_stale(now, state):
        return old
    moment = -math.inf if math.isnan(state.receiver.time) else state.receiver.time
    if not room:
        return Choices((), route_m, moment, now.costs)

    rest, offered = course.rest_of_leg(index, at_m), list(on_offer(state))
    rest_s = now.seconds(rest)
    most_s = rest_s + max(rest_s, _HOPELESS_S)
    kept = [(branch, seconds) for branch, path in offered if (seconds := now.seconds(path)) < most_s]
    car = course.legs[0].spots[0] if either_way else car_spot(now, rest.nodes.item(0), at_m)
    started = time.perf_counter()
    routes = ways_on(now.planner(_CANDIDATES), car, [stop_of(now, course, leg)])
    now.metric.costed.count_search(time.perf_counter() - started)

    soonest_m = route_m + (0.0 if either_way else lead_m(state.receiver.speed) / 2)
    own_edges = set(rest.edges.tolist())
    for rank, [found] in enumerate(routes):
        branch = as_branch(course, index, found.path)
        if branch is None or branch.fork_m < soonest_m or found.spots[1].key != stop_of(now, course, leg).spot.key:
            continue
        if rank == 0 and found.duration_s < min([rest_s, *(seconds for _, seconds in kept)]) - 1:
            # The best way of all is always on offer, in the place of the slowest.
            kept = [(branch, found.duration_s), *sorted(kept, key=lambda pair: pair[1])[: room - 1]]
        elif (
            len(kept) < room
            and _has_a_place(branch, kept, route_m)
            and all(_differs(branch, other, own_edges) for other, _ in kept)
        ):
            kept.append((branch, found.duration_s))
    still_on_offer = [branch for branch, _ in offered]
    passed = [b for b in old.branches if b.fork_m > route_m - _IN_DOUBT_M and not any(b is o for o in still_on_offer)]
    branches = sorted((branch for branch, _ in kept), key=lambda branch: branch.fork_m)
    return Choices((*branches, *passed[-MOST_CHOICES:]), route_m, moment, now.costs)


def as_branch(course: Course, index: int, path: Path) -> Branch | None:
    """For a path from the car, which is on this entry of the track. None if it is the route itself."""
    leg = course.leg_at(index)
    ahead = course.track["edge"][index : course.first[leg + 1]]
    size = min(len(ahead), len(path.edges))
    differing = np.flatnonzero(ahead[:size] != path.edges[:size])
    if not len(differing):
        return None
    shared = differing.item(0)
    return Branch(path, index, shared, course.track["start_m"].item(index + shared))


def _has_a_place(new: Branch, kept: list[tuple[Branch, float]], route_m: float) -> bool:
    """Far forks keep their places for long, so they may not take them all."""
    far = [old for old, _ in kept if old.fork_m > route_m + _FAR_M]
    return new.fork_m <= route_m + _FAR_M or len(far) < _MOST_FAR


def _differs(new: Branch, old: Branch, route_edges: set[int]) -> bool:
    own = set(new.path.edges[new.shared :].tolist()) - route_edges
    return len(own.difference(old.path.edges.tolist())) > _LEAST_OWN_SHARE * len(own)


def taken(state: State, edge: int, at_m: float) -> list[Path]:
    """The rest of each branch that has this edge past its fork."""
    paths = []
    for path, _, shared, _ in state.choices.branches:
        if len(found := np.flatnonzero(path.edges[shared:] == edge)):
            paths.append(rest_of(path, shared + found.item(0), at_m))
    return paths
