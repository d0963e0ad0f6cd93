"""One step of Viterbi's algorithm, as one A* search.

The cost of a transition is that of the route driven, which adds up along the route. So the search starts from all
states at once, each with its cost so far, and finds the best predecessor of every next state. It needs no list of
candidates either: each edge that it reaches near the fix is one.
"""

import math
from collections.abc import Callable

import numpy as np

from ..core.dijkstra import clear, enqueue, improve, next_key, settle
from ..jit import hot, step
from ..roads.edges import forward_edge, reverse
from .geometry import cells_around, closest, distance
from .layout import BROKE, NO_EVENT, NO_WAY_OUT, STATES, Goal, Model, Place, Streets, Target, Way, Workspace
from .states import IN_SEARCH, LEFT_OUT, add_event, as_parent, offer, stray_cost

# Lets 32-bit and 64-bit indices meet in one tuple.
widened: Callable[[int], int] = np.int64  # type: ignore[assignment]

# What a metre costs that is not driven, at a break or at the end. Less would make stopping short pay.
_SHORTFALL_RATE = 1.5


@step
def begin(streets: Streets, model: Model, space: Workspace, goal: Goal, cost: float, event: int) -> float:
    """Offer every edge near a piece's first fix. Returns the least key."""
    grid, best = streets.grid, math.inf
    first_row, stop_row, first_column, stop_column = cells_around(grid, goal.target, model.reach_m)
    for row in range(first_row, stop_row):
        segment = -1
        for i in range(grid.first[row * grid.columns + first_column], grid.first[row * grid.columns + stop_column]):
            if grid.entries[i].line == segment:
                continue
            segment = grid.entries[i].line
            forward = forward_edge(segment)
            at_m, off_m, x, y = closest(streets.nodes, streets.points, forward, 0.0, math.inf, goal.target)
            back_m = max(streets.nodes[forward].length_m - at_m, 0.0)
            for node, place in ((forward, Place(at_m, off_m, x, y)), (reverse(forward), Place(back_m, off_m, x, y))):
                if off_m < model.reach_m and streets.nodes[node].rate < math.inf:
                    total = cost + stray_cost(goal, off_m)
                    offer(streets, space, node, place, total, event, 0.0)
                    best = min(best, total + streets.least_rate * off_m)
    return best


@step
def best_ending(space: Workspace, target: Target) -> tuple[float, int]:
    """The cost and last event of the best state in which to give up on the way to the target."""
    least, event = math.inf, NO_EVENT
    for i in range(space.size[STATES]):
        state = space.states[i]
        cost = state.cost + _SHORTFALL_RATE * distance(target, state.x, state.y)
        if cost < least:
            least, event = cost, state.event
    return least, event


@hot
def _with_haste(model: Model, way: Way, cost: float) -> float:
    return cost + model.haste * max(cost - way.limit, 0.0)


@hot
def _least_stray(streets: Streets, model: Model, goal: Goal, node: int, ends_m: float) -> float:
    """A lower bound on the cost of matching the fix to an edge whose two ends are `ends_m` from it in sum."""
    off_m = 0.5 * (ends_m - streets.nodes[node].length_m)
    return goal.weight * max(off_m - goal.noise_m, 0.0) if off_m < model.reach_m else math.inf


@hot
def _offer_closest(
    streets: Streets, model: Model, space: Workspace, goal: Goal, way: Way, from_m: float, most: float
) -> float:
    """Offer the place nearest the fix on the rest of an edge, and return its key."""
    here, target = streets.nodes[way.node], goal.target
    ends_m = distance(target, here.start_x, here.start_y) + distance(target, here.end_x, here.end_y)
    if way.cost + _least_stray(streets, model, goal, way.node, ends_m) > most:
        return math.inf
    place = closest(streets.nodes, streets.points, way.node, from_m, math.inf, target)
    cost = _with_haste(model, way, way.cost + place.at_m * here.rate) + stray_cost(goal, place.off_m)
    key = cost + streets.least_rate * place.off_m
    if place.off_m >= model.reach_m or key > most:
        return math.inf
    offer(streets, space, way.node, place, cost, IN_SEARCH if way.parent >= 0 else as_parent(way.parent), 0.0)
    return key


@hot
def _take_turns(streets: Streets, model: Model, space: Workspace, goal: Goal, way: Way, most: float) -> None:
    """Reach the nodes after one."""
    here = streets.nodes[way.node]
    junction_m = distance(goal.target, here.end_x, here.end_y)
    for arc in range(here.first_arc, here.stop_arc):
        head, cost = streets.arcs[arc].head, way.cost + streets.arcs[arc].cost
        straight_on = cost + streets.least_rate * junction_m
        if _with_haste(model, way, straight_on) > most or cost >= space.search.label[head].cost:
            continue
        # The fix is matched either on that edge, or after all of it.
        there = streets.nodes[head]
        end_m = distance(goal.target, there.end_x, there.end_y)
        on_it = straight_on + _least_stray(streets, model, goal, head, junction_m + end_m)
        after_it = cost + there.length_m * there.rate + streets.least_rate * end_m
        if min(on_it, after_it) <= most:
            improve(space.search, head, cost, way.parent, arc)
            enqueue(space.search, head, min(on_it, after_it))
            space.limit[head] = way.limit


@hot
def _sort_states(streets: Streets, space: Workspace, target: Target) -> None:
    """By their keys for this fix. They are few, and the last slot of `offers` is free."""
    states, spare = space.states, len(space.offers) - 1
    for i in range(space.size[STATES]):
        states[i].key = states[i].cost + streets.least_rate * distance(target, states[i].x, states[i].y)
        space.offers[spare] = states[i]
        slot = i
        while slot > 0 and states[slot - 1].key > space.offers[spare].key:
            states[slot] = states[slot - 1]
            slot -= 1
        states[slot] = space.offers[spare]


@hot
def _search(streets: Streets, model: Model, space: Workspace, goal: Goal, best: float) -> float:
    """Offer the places that the states can drive to. Returns the least key, if that is below `best`."""
    search, started = space.search, 0
    clear(search)
    _sort_states(streets, space, goal.target)
    while True:
        # A state joins the search only when its turn comes, which for most it never does.
        state_key = space.states[started].key if started < space.size[STATES] else math.inf
        if min(state_key, next_key(search)) > best + model.beam:
            return best
        if state_key <= next_key(search):
            state = space.states[started]
            started += 1
            from_m, limit = state.at_m, state.cost + state.saved + goal.budget
            leaving = streets.nodes[state.node].leaving
            node = widened(leaving if goal.stopped and leaving != NO_WAY_OUT else state.node)
            way = Way(node, state.cost - from_m * streets.nodes[node].rate, limit, as_parent(state.event))
        else:
            node = widened(settle(search))
            from_m, way = 0.0, Way(node, search.label[node].cost, space.limit[node], node)
        best = min(best, _offer_closest(streets, model, space, goal, way, from_m, best + model.beam))
        _take_turns(streets, model, space, goal, way, best + model.beam)


@step
def advance(streets: Streets, model: Model, space: Workspace, goal: Goal, break_cost: float) -> float:
    """Offer the states for the next fix: by driving there, after a break, or leaving it out. Returns the least key."""
    ending, last_event = best_ending(space, goal.target)
    best = _search(streets, model, space, goal, ending + break_cost)
    if best >= ending + break_cost:
        begin(streets, model, space, goal, best, add_event(space, last_event, BROKE, -1, goal.fix, 0.0, 0.0))

    left_out = stray_cost(goal, model.reach_m)
    for i in range(space.size[STATES]):
        state = space.states[i]
        if state.key <= best + model.beam + left_out:
            place = Place(state.at_m, LEFT_OUT, state.x, state.y)
            offer(streets, space, state.node, place, state.cost + left_out, state.event, state.saved + goal.budget)
    return best
