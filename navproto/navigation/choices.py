"""Finding other ways on. One that is on offer stays so until its fork is passed; new ones take the free places."""

import math
import time

from ..kernels.roads.edges import reverse
from ..routing.forks import forks_off
from ..routing.leg import Path
from .branches import as_branch, on_offer
from .course import Course
from .rerouting import car_spot, stop_of, ways_on
from .situation import MOST_CHOICES, Situation
from .state import Branch, Choices, State

# Near forks are looked for after this many metres if a place is free, and all routes after this many seconds.
_RENEW_M, _RENEW_S = 60.0, 120.0
# A fork is near within this many metres, or if it comes before the fix after next.
_NEAR_M, _TOWN_SPEED = 200.0, 10.0
# So many near forks are looked at for each place on offer, since some are too like another.
_TRIED = 3
# Far forks keep their places for long, so only so many are taken on.
_MOST_FAR = 1
# A near fork may take this many seconds more than the route. The search, whose costs may not be times, allows more.
_NEAR_EXTRA_S, _SEARCHED_EXTRA_S = 240.0, 400.0
# A car can seem to be on the route for this far past a fork that it has taken.
_IN_DOUBT_M = 300.0
# A choice goes once it takes this many seconds more than the route, and twice as long.
_HOPELESS_S = 600.0
# A new choice drives at least this many metres off the route, and this share of those off each choice with its fork.
_LEAST_OWN_M, _LEAST_OWN_SHARE = 60.0, 0.3


def is_stale(now: Situation, state: State) -> bool:
    """The receiver's clock may have been set back."""
    return now.costs != state.choices.costs or abs(state.receiver.time - state.choices.time) >= _RENEW_S


def renewed(now: Situation, state: State, *, either_way: bool = False) -> Choices:
    """The state's own, if it is not yet time. With `either_way`, the car has not set off."""
    old, (index, at_m, route_m), room = state.choices, state.place, min(now.request.k - 1, MOST_CHOICES)
    is_overdue = is_stale(now, state)
    if not is_overdue and route_m < old.route_m + _RENEW_M:
        return old
    offered = list(on_offer(state))
    if not is_overdue and len(offered) >= room:
        return old

    kept, rest = [branch for branch, _ in offered], state.course.rest_of_leg(index, at_m)
    passed = [b for b in old.branches if b.fork_m > route_m - _IN_DOUBT_M and not any(b is other for other in kept)]
    if room:
        started = time.perf_counter()
        if is_overdue:
            kept = _with_other_routes(now, state, offered, rest, room, either_way=either_way)
        if either_way and len(kept) < room and all(branch.shared for branch in kept):
            kept += [branch for branch in _the_other_way(now, state.course) if _is_new(now, branch, rest, kept)]
        kept = _with_near_forks(now, state, kept, rest, room)
        now.metric.costed.count_search(time.perf_counter() - started)
    moment = state.receiver.time if is_overdue and not math.isnan(state.receiver.time) else old.time
    branches = sorted(kept, key=lambda branch: branch.fork_m)
    return Choices((*branches, *passed[-MOST_CHOICES:]), route_m, moment, now.costs)


def _with_other_routes(
    now: Situation, state: State, offered: list[tuple[Branch, Path]], rest: Path, room: int, *, either_way: bool
) -> list[Branch]:
    """Those that are still worth having, and alternatives as `routes` finds them. The quickest of all is among them."""
    course, (index, at_m, route_m), rest_s = state.course, state.place, now.seconds(rest)
    timed = sorted(((now.seconds(path), branch) for branch, path in offered), key=lambda pair: pair[0])
    kept = [branch for seconds, branch in timed if seconds < rest_s + max(rest_s, _HOPELESS_S)]
    least_s = min([rest_s, *(seconds for seconds, _ in timed)])
    car = course.legs[0].spots[0] if either_way else car_spot(now, rest.nodes.item(0), at_m)
    stop, near_m = stop_of(now, course, course.leg_at(index)), route_m + _near_m(state)
    for rank, [leg] in enumerate(ways_on(now.planner(MOST_CHOICES + 1), car, [stop])):
        branch = as_branch(course, index, leg.path)
        if not branch or leg.spots[1].key != stop.spot.key or not (either_way or branch.shared):
            continue
        has_a_place = branch.fork_m <= near_m or sum(other.fork_m > near_m for other in kept) < _MOST_FAR
        if rank == 0 and leg.duration_s < least_s - 1:
            kept = [branch, *kept[: room - 1]]
        elif len(kept) < room and has_a_place and _is_new(now, branch, rest, kept):
            kept.append(branch)
    return kept


def _the_other_way(now: Situation, course: Course) -> list[Branch]:
    """A car that has not set off may be facing away from its route."""
    path = course.legs[0].path
    back = reverse(path.edges.item(0))
    if not now.roads.is_open.item(back):
        return []
    car = car_spot(now, back, max(now.roads.edge_m.item(back) - path.start_m, 0.0))
    routes = ways_on(now.planner(1), car, [stop_of(now, course, 0)])
    branches = (
        as_branch(course, 0, leg.path) for [leg] in routes if leg.duration_s < course.legs[0].duration_s + _NEAR_EXTRA_S
    )
    return list(filter(None, branches))


def _with_near_forks(now: Situation, state: State, kept: list[Branch], rest: Path, room: int) -> list[Branch]:
    """The free places go to the best ways on by the turns just ahead that no choice takes yet."""
    course, index, kept = state.course, state.place[0], list(kept)
    if len(kept) >= room:
        return kept
    end, most_s = stop_of(now, course, course.leg_at(index)).spot, now.seconds(rest) + _NEAR_EXTRA_S
    for path in forks_off(now.metric, rest, end, _near_m(state), _SEARCHED_EXTRA_S, _TRIED * room):
        branch = as_branch(course, index, path)
        if branch and len(kept) < room and _is_new(now, branch, rest, kept) and now.seconds(path) <= most_s:
            kept.append(branch)
    return kept


def _near_m(state: State) -> float:
    return max(_NEAR_M, 2 * max(state.receiver.speed, _TOWN_SPEED) * state.receiver.gap_s)


def _is_new(now: Situation, new: Branch, rest: Path, kept: list[Branch]) -> bool:
    own = set(new.path.edges[new.shared :].tolist()).difference(rest.edges.tolist())
    if sum(map(now.roads.edge_m.item, own)) < _LEAST_OWN_M:
        return False
    ends_short = new.path.stop_m < now.roads.edge_m.item(new.path.edges.item(-1))
    junctions = now.roads.head.take(new.path.edges[max(new.shared - 1, 0) : -1 if ends_short else None]).tolist()
    has_a_loop = len(set(junctions)) < len(junctions)
    if has_a_loop or now.network.is_u_turn.take(new.path.arcs[max(new.shared - 1, 0) :]).any():
        return False
    rivals = (old.path.edges.tolist() for old in kept if old.fork_m == new.fork_m)
    return all(len(own.difference(edges)) > _LEAST_OWN_SHARE * len(own) for edges in rivals)
