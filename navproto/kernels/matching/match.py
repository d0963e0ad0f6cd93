"""Matching whole trips."""

import math

from ..core.dijkstra import REACHED
from ..jit import kernel, step
from .geometry import distance, target_of
from .layout import EVENTS, OFFERS, PIECES, STATES, STEPS, Fixes, Model, Output, Streets, Target, Workspace
from .pieces import write_history
from .screening import choose_anchors
from .states import accept_offers
from .viterbi import advance, begin

DONE, NO_ROOM_FOR_EVENTS, NO_ROOM_FOR_STEPS = range(3)
# A piece ends where no route reaches this many fixes in a row.
_MOST_MISSES = 4
# What a metre costs that a state stops short of the last fix, beyond `noise_m`. Otherwise stopping early would pay.
_SHORTFALL_RATE = 1.5


@step
def _best_event(space: Workspace, target: Target) -> int:
    best, least = 0, math.inf
    for i in range(space.size[STATES]):
        state = space.states[i]
        cost = state.cost + _SHORTFALL_RATE * distance(target, state.x, state.y)
        if cost < least:
            best, least = state.event, cost
    return best


@step
def _follow(
    streets: Streets, model: Model, fixes: Fixes, space: Workspace, output: Output, first: int, count: int
) -> int:
    """Run the model from the anchor `first` as far as it goes. Returns the last that it reached, or -1 for no room."""
    space.size[EVENTS] = space.size[STATES] = 0
    reached = first
    for i in range(first, count):
        anchor = output.anchors[i]
        target = target_of(streets.grid, fixes, anchor.fix)
        if i == first:
            most = begin(streets, model, space, target, float(anchor.weight))
        elif anchor.gap or i > reached + _MOST_MISSES or not space.size[STATES]:
            break
        else:
            most = advance(streets, model, space, target, float(anchor.weight))
        if space.size[EVENTS] + space.search.size[REACHED] + 2 * space.size[OFFERS] > len(space.events):
            return -1
        accept_offers(streets, model, space, anchor.fix, most)
        if most > -math.inf:
            reached = i
    return reached


@kernel
def match_trips(streets: Streets, model: Model, fixes: Fixes, space: Workspace, output: Output) -> int:
    """Fill `output`, and count its steps and pieces in `space.size`. A workspace that ran out of events is spoilt."""
    space.size[STEPS] = space.size[PIECES] = 0
    for trip in range(len(fixes.first) - 1):
        count = choose_anchors(streets, model, fixes, fixes.first[trip], fixes.first[trip + 1], output)
        first = 0
        while first < count - 1:
            last = _follow(streets, model, fixes, space, output, first, count)
            if last < 0:
                return NO_ROOM_FOR_EVENTS
            if last > first:
                event = _best_event(space, target_of(streets.grid, fixes, output.anchors[last].fix))
                stop_fix = output.anchors[last + 1].fix if last + 1 < count else fixes.first[trip + 1]
                if not write_history(streets, model, fixes, space, output, trip, event, stop_fix):
                    return NO_ROOM_FOR_STEPS
            first = last + 1
    return DONE
