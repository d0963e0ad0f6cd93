"""The model's states: offering the next ones, and recording how each was reached."""

import math

from ..jit import hot, step
from ..roads.edges import reverse
from .layout import DROVE, EVENTS, OFFERS, SEEN, STATES, TURNED, Goal, Model, Place, Streets, Workspace

# In place of an offer's event, or of a label's arc: its way is in the search's labels, or has been recorded.
IN_SEARCH, _RECORDED = -2, -1
# As the `off_m` of an offer that leaves the fix out.
LEFT_OUT = -1.0
# Turning round any sooner after a junction would be a way round its restrictions.
_CLEAR_OF_JUNCTION_M = 30.0


@hot
def as_parent(event: int) -> int:
    """An event in the place of a label's parent node, where it is negative; and the other way round."""
    return -1 - event


@hot
def stray_cost(goal: Goal, off_m: float) -> float:
    return goal.weight * (math.sqrt(goal.noise_m * goal.noise_m + off_m * off_m) - goal.noise_m)


@hot
def offer(streets: Streets, space: Workspace, node: int, place: Place, cost: float, event: int, saved: float) -> None:
    """Keep the best offer for each node: the one that reaches the end of its edge most cheaply."""
    at_m, off_m, x, y = place
    slot = space.offer_of[node]
    if slot < 0:
        slot = space.offer_of[node] = space.size[OFFERS]
        space.size[OFFERS] += 1
    elif cost - space.offers[slot].cost >= (at_m - space.offers[slot].at_m) * streets.nodes[node].rate:
        return
    state = space.offers[slot]
    state.node, state.cost, state.event, state.saved = node, cost, event, saved
    state.at_m, state.off_m, state.x, state.y = at_m, off_m, x, y


@hot
def add_event(space: Workspace, link: int, kind: int, node: int, what: int, at_m: float, off_m: float) -> int:
    index: int = space.size[EVENTS]
    space.size[EVENTS] += 1
    event = space.events[index]
    event.link, event.kind, event.node, event.what, event.at_m, event.off_m = link, kind, node, what, at_m, off_m
    return index


@hot
def _record_way(space: Workspace, node: int) -> int:
    """The event of driving onto a node in the last search. Ways that share their start share its events."""
    label = space.search.label[node]
    if label.arc == _RECORDED:
        return as_parent(label.parent)
    last: int = space.size[EVENTS]
    while True:
        parent = label.parent
        event = add_event(space, space.size[EVENTS] + 1, DROVE, node, label.arc, 0.0, 0.0)
        label.parent, label.arc = as_parent(event), _RECORDED
        if parent >= 0 and space.search.label[parent].arc == _RECORDED:
            parent = space.search.label[parent].parent
        if parent < 0:
            space.events[event].link = as_parent(parent)
            return last
        node, label = parent, space.search.label[parent]


@step
def accept_offers(streets: Streets, model: Model, space: Workspace, fix: int, most: float) -> None:
    """Make states of the offers that leave the fix out, and of those that match it for `most` or less."""
    count = 0
    for i in range(space.size[OFFERS]):
        state = space.offers[i]
        space.offer_of[state.node] = -1
        if state.off_m != LEFT_OUT:
            if state.cost + streets.least_rate * state.off_m > most:
                continue
            before = _record_way(space, state.node) if state.event == IN_SEARCH else state.event
            state.event = add_event(space, before, SEEN, state.node, fix, state.at_m, state.off_m)
        space.states[count] = state
        count += 1
    space.size[STATES], space.size[OFFERS] = count, 0
    for i in range(count):
        _turn_round(streets, model, space, i)


@hot
def _turn_round(streets: Streets, model: Model, space: Workspace, index: int) -> None:
    """Add a state that faces the other way, where the next junction is too far off to turn at."""
    state = space.states[index]
    node = streets.nodes[state.node]
    back, ahead_m = reverse(node.edge), node.length_m - state.at_m
    can_turn_soon = 4 * ahead_m < model.turn_round_cost and node.first_arc < node.stop_arc
    if can_turn_soon or model.turn_round_cost == math.inf or state.at_m < _CLEAR_OF_JUNCTION_M:
        return
    if state.off_m == LEFT_OUT or node.leaving != state.node or streets.nodes[back].rate == math.inf:
        return
    space.states[space.size[STATES]] = state
    turned = space.states[space.size[STATES]]
    space.size[STATES] += 1
    turned.node, turned.at_m, turned.cost = back, ahead_m, state.cost + model.turn_round_cost
    turned.event = add_event(space, state.event, TURNED, back, -1, ahead_m, 0.0)
