"""Matching whole trips."""

from ..core.dijkstra import REACHED
from ..jit import kernel, step
from .geometry import target_of
from .layout import (
    EVENTS,
    NO_EVENT,
    OFFERS,
    SEEN,
    STATES,
    Fixes,
    Goal,
    Model,
    Output,
    Streets,
    Workspace,
)
from .pieces import write_history
from .screening import choose_anchors
from .states import accept_offers, stray_cost
from .viterbi import advance, begin, best_ending

DONE, NO_ROOM_FOR_EVENTS, NO_ROOM_FOR_STEPS = range(3)
_NO_ROOM = -2
# A receiver is taken for noisy from this many times the usual error, in steps of the same factor, and up to that.
_NOISE_STEP, _MOST_NOISE = 1.25, 3.0


@step
def _follow(
    streets: Streets, model: Model, fixes: Fixes, space: Workspace, output: Output, first: int, stop: int, noise: float
) -> int:
    """Run the model over some anchors, whose errors are `noise` times the usual. Returns the best last event."""
    space.size[EVENTS] = space.size[STATES] = 0
    for i in range(first, stop):
        anchor = output.anchors[i]
        target = target_of(streets.grid, fixes, anchor.fix)
        weight = max(anchor.weight / noise**1.5, model.least_noisy_weight)
        goal = Goal(target, anchor.fix, weight, model.noise_m * noise, anchor.budget, anchor.stopped)
        if not space.size[STATES]:
            best = begin(streets, model, space, goal, 0.0, NO_EVENT)
        else:
            break_cost = model.break_cost + goal.budget
            if i == first + 1 < stop - 1:  # a break here only leaves the first fix out
                break_cost = min(break_cost, stray_cost(goal, model.reach_m))
            best = advance(streets, model, space, goal, break_cost)
        if space.size[EVENTS] + space.search.size[REACHED] + 2 * space.size[OFFERS] >= len(space.events):
            return _NO_ROOM
        accept_offers(streets, model, space, anchor.fix, best + model.beam)
    return best_ending(space, target)[1]


@step
def _is_mostly_beyond(space: Workspace, event: int, off_m: float) -> bool:
    """Whether most fixes of a history lie farther from its route."""
    majority = 0
    while event >= 0:
        if space.events[event].kind == SEEN:
            majority += 1 if space.events[event].off_m > off_m else -1
        event = space.events[event].link
    return majority > 0


@step
def _best_history(
    streets: Streets, model: Model, fixes: Fixes, space: Workspace, output: Output, first: int, stop: int
) -> int:
    """A first match shows how noisy the receiver is. Trusting a noisy one would add loops round blocks."""
    last, noise = _follow(streets, model, fixes, space, output, first, stop, 1.0), 1.0
    while noise < _MOST_NOISE and _is_mostly_beyond(space, last, model.usual_off_m * noise * _NOISE_STEP):
        noise *= _NOISE_STEP
    return last if noise == 1 else _follow(streets, model, fixes, space, output, first, stop, noise)


@kernel
def match_trips(
    streets: Streets, model: Model, fixes: Fixes, space: Workspace, output: Output, first_trip: int, stop_trip: int
) -> int:
    """Add some trips to `output`, whose steps and pieces are counted in `space.size`.

    A workspace that ran out of events is spoilt.
    """
    for trip in range(first_trip, stop_trip):
        count = choose_anchors(streets, model, fixes, fixes.first[trip], fixes.first[trip + 1], output)
        first = 0
        for stop in range(1, count + 1):
            if stop < count and not output.anchors[stop].gap:
                continue
            last = _best_history(streets, model, fixes, space, output, first, stop)
            if last == _NO_ROOM:
                return NO_ROOM_FOR_EVENTS
            stop_fix = output.anchors[stop].fix if stop < count else fixes.first[trip + 1]
            if not write_history(streets, model, fixes, space, output, trip, last, stop_fix):
                return NO_ROOM_FOR_STEPS
            first = stop
    return DONE
