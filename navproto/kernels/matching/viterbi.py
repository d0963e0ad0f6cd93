"""One step of Viterbi's algorithm, as one A* search.

The cost of a transition is that of the route driven, which adds up along the route. So the search starts from all
states at once, each with its cost so far, and finds the best predecessor of every next state. It needs no list of
candidates either: each edge that it reaches near the fix is one.
"""

import math

from ..core.dijkstra import clear, enqueue, improve, next_key, settle
from ..jit import hot, step
from ..roads.edges import forward_edge, reverse
from .geometry import cells_around, closest, distance
from .layout import NO_EVENT, STATES, Model, Streets, Target, Workspace
from .states import IN_SEARCH, LEFT_OUT, as_parent, offer, stray_cost


@hot
def _offer_closest(
    streets: Streets,
    model: Model,
    space: Workspace,
    target: Target,
    weight: float,
    start: tuple[int, float, float, int],
) -> float:
    """Offer the place nearest the fix on the rest of an edge, and return its key.

    `start` is the node, the metres along its edge, the cost up to there, and the last event.
    """
    node, from_m, cost, event = start
    place = closest(streets.nodes, streets.points, node, from_m, math.inf, target)
    at_m, off_m = place[:2]
    if off_m >= model.reach_m:
        return math.inf
    cost += (at_m - from_m) * streets.nodes[node].rate + stray_cost(model, weight, off_m)
    offer(streets, space, node, place, cost, event)
    return float(cost + streets.least_rate * off_m)


@step
def begin(streets: Streets, model: Model, space: Workspace, target: Target, weight: float) -> float:
    """Offer every edge near a piece's first fix. Returns the highest key worth keeping."""
    grid, best = streets.grid, math.inf
    first_row, stop_row, first_column, stop_column = cells_around(grid, target, model.reach_m)
    for row in range(first_row, stop_row):
        for i in range(grid.first[row * grid.columns + first_column], grid.first[row * grid.columns + stop_column]):
            forward = forward_edge(grid.entries[i].line + 0)
            for node in (forward, reverse(forward)):
                if space.offer_of[node] >= 0 or streets.nodes[node].rate == math.inf:
                    continue
                place = closest(streets.nodes, streets.points, node, 0.0, math.inf, target)
                if place[1] < model.reach_m:
                    cost = stray_cost(model, weight, place[1])
                    offer(streets, space, node, place, cost, NO_EVENT)
                    best = min(best, cost)
    return math.inf if best < math.inf else -math.inf


@hot
def _least_off_m(streets: Streets, node: int, start_m: float, end_m: float) -> float:
    """No part of an edge is nearer the fix, given the distances of its ends."""
    return float(max(0.5 * (start_m + end_m - streets.nodes[node].length_m), 0.0))


@hot
def _take_turns(
    streets: Streets,
    model: Model,
    space: Workspace,
    target: Target,
    weight: float,
    start: tuple[int, float, int],
    most: float,
) -> None:
    """Reach the nodes after one. `start` is that node, the cost at the start of its edge, and the parent to record."""
    node, cost, parent = start
    here = streets.nodes[node]
    junction_m = distance(target, here.end_x, here.end_y)
    for arc in range(here.first_arc, here.stop_arc):
        head, reached = streets.arcs[arc].head, cost + streets.arcs[arc].cost
        if reached + streets.least_rate * junction_m > most or reached >= space.search.label[head].cost:
            continue
        # The fix is either matched on that edge, or after all of it.
        there = streets.nodes[head]
        end_m = distance(target, there.end_x, there.end_y)
        off_m = _least_off_m(streets, head, junction_m, end_m)
        on_it = streets.least_rate * junction_m + weight * max(off_m - model.noise_m, 0.0)
        after_it = there.length_m * there.rate + streets.least_rate * end_m
        key = reached + (min(on_it, after_it) if off_m < model.reach_m else after_it)
        if key <= most:
            improve(space.search, head, reached, parent, arc)
            enqueue(space.search, head, key)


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


@step
def advance(streets: Streets, model: Model, space: Workspace, target: Target, weight: float) -> float:
    """Offer the states for the next fix. Returns the highest key worth keeping, or -inf if no route reaches it."""
    search, states, count = space.search, space.states, space.size[STATES]
    clear(search)
    _sort_states(streets, space, target)
    hop_m = distance(target, states[0].x, states[0].y)
    best, most = math.inf, states[0].key + 2 * hop_m + model.detour
    started = 0
    while True:
        state_key = states[started].key if started < count else math.inf
        if min(state_key, next_key(search)) > most:
            break
        if state_key <= next_key(search):
            state = states[started]
            node, from_m, cost, event, parent = (
                state.node + 0,
                state.at_m,
                state.cost,
                state.event + 0,
                as_parent(state.event),
            )
            started += 1
        else:
            node = parent = settle(search)
            from_m, cost, event = 0.0, search.label[node].cost, IN_SEARCH
        here = streets.nodes[node]
        start_m, end_m = distance(target, here.start_x, here.start_y), distance(target, here.end_x, here.end_y)
        if _least_off_m(streets, node, start_m, end_m) < model.reach_m:
            best = min(best, _offer_closest(streets, model, space, target, weight, (node, from_m, cost, event)))
            most = min(most, best + model.beam)
        cost -= from_m * here.rate
        _take_turns(streets, model, space, target, weight, (node, cost, parent), most)
        if event != IN_SEARCH and here.leaving != node:
            _take_turns(streets, model, space, target, weight, (here.leaving + 0, cost + model.stop_cost, parent), most)

    left_out = stray_cost(model, weight, model.reach_m)
    for i in range(count):
        state = states[i]
        if state.key <= most + left_out:
            offer(
                streets, space, state.node, (state.at_m, LEFT_OUT, state.x, state.y), state.cost + left_out, state.event
            )
    return most if best < math.inf else -math.inf
