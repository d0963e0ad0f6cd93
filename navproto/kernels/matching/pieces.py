"""Writing out the best state's history as steps, pieces and the places of fixes."""

import math

from ..jit import hot, step
from .geometry import PREFER_EARLIER, closest, target_of
from .layout import (
    BROKE,
    DROVE,
    MATCHED,
    NO_EVENT,
    NO_ROUTE,
    PIECES,
    SEEN,
    STEPS,
    Fixes,
    Model,
    Output,
    Streets,
    Workspace,
)


@hot
def _place(output: Output, fix: int, piece: int, step_index: int, at_m: float, off_m: float) -> None:
    result = output.fixes[fix]
    result.piece, result.step, result.at_m, result.off_m, result.status = piece, step_index, at_m, off_m, MATCHED


@step
def _place_between(
    streets: Streets,
    model: Model,
    fixes: Fixes,
    output: Output,
    between: tuple[int, int, int],
    start: tuple[int, float],
    end: tuple[int, float],
) -> None:
    """Put fixes on the route in order. `between` is the piece and the range of fixes; the ends are steps and metres."""
    piece, first, stop = between
    for fix in range(first, stop):
        if output.fixes[fix].status != NO_ROUTE:
            continue
        target = target_of(streets.grid, fixes, fix)
        best, best_off_m, best_score, driven_m = start, math.inf, math.inf, -start[1]
        for i in range(start[0], end[0] + 1):
            node = output.steps[i].node
            from_m, to_m = start[1] if i == start[0] else 0.0, end[1] if i == end[0] else math.inf
            at_m, off_m, _, _ = closest(streets.nodes, streets.points, node, from_m, to_m, target)
            score = off_m + PREFER_EARLIER * (driven_m + at_m)
            if score < best_score:
                best, best_off_m, best_score = (i, at_m), off_m, score
            driven_m += streets.nodes[node].length_m
            if PREFER_EARLIER * driven_m > best_score:
                break
        if best_off_m < model.reach_m:
            _place(output, fix, piece, best[0], best[1], best_off_m)
            start = best


@hot
def _reverse_history(space: Workspace, last: int) -> tuple[int, int]:
    """Make the links of one history point forwards. Returns its first event, and how many it has."""
    following, event, count = NO_EVENT, last, 0
    while event != NO_EVENT:
        before = space.events[event].link
        space.events[event].link = following
        following, event, count = event, before, count + 1
    return following, count


@hot
def _next_break(space: Workspace, index: int) -> tuple[int, int]:
    """The next BROKE or NO_EVENT, and how many fixes come before it."""
    seen = 0
    while index != NO_EVENT and space.events[index].kind != BROKE:
        seen += space.events[index].kind == SEEN
        index = space.events[index].link
    return index, seen


@hot
def _add_step(space: Workspace, output: Output, node: int) -> None:
    added = output.steps[space.size[STEPS]]
    added.node, added.arc = node, -1
    space.size[STEPS] += 1


@hot
def _add_piece(space: Workspace, output: Output, trip: int, node: int, at_m: float, turned: bool) -> None:
    piece = output.pieces[space.size[PIECES]]
    piece.trip, piece.first, piece.stop = trip, space.size[STEPS], space.size[STEPS] + 1
    piece.start_m, piece.stop_m, piece.turned = at_m, at_m, turned
    space.size[PIECES] += 1
    _add_step(space, output, node)


@hot
def _write_run(
    streets: Streets, model: Model, fixes: Fixes, space: Workspace, output: Output, trip: int, index: int, stop_fix: int
) -> None:
    """Write the events from `index` up to the next break."""
    event = space.events[index]
    _add_piece(space, output, trip, event.node, event.at_m, False)
    next_fix, start = event.what + 0, (space.size[STEPS] - 1, float(event.at_m))
    while index != NO_EVENT and space.events[index].kind != BROKE:
        event, piece, current = space.events[index], space.size[PIECES] - 1, space.size[STEPS] - 1
        if event.kind == DROVE:
            left = output.steps[current]
            left.arc = event.what
            if not streets.nodes[left.node].first_arc <= left.arc < streets.nodes[left.node].stop_arc:
                left.node = streets.nodes[left.node].leaving
            _add_step(space, output, event.node)
        elif event.kind == SEEN:
            end = (current, float(event.at_m))
            _place_between(streets, model, fixes, output, (piece, next_fix, event.what + 0), start, end)
            _place(output, event.what, piece, current, event.at_m, event.off_m)
            output.pieces[piece].stop, output.pieces[piece].stop_m = current + 1, event.at_m
            next_fix, start = event.what + 1, end
        else:
            _add_piece(space, output, trip, event.node, event.at_m, True)
            start = (current + 1, float(event.at_m))
        index = event.link
    _place_between(streets, model, fixes, output, (space.size[PIECES] - 1, next_fix, stop_fix), start, start)


@step
def write_history(
    streets: Streets, model: Model, fixes: Fixes, space: Workspace, output: Output, trip: int, last: int, stop_fix: int
) -> bool:
    """Write what led to the event `last`, for the fixes before `stop_fix`. Returns False if there is no room."""
    index, count = _reverse_history(space, last)
    if space.size[STEPS] + count > len(output.steps):
        return False
    while index != NO_EVENT:
        end, seen = _next_break(space, index)
        if seen > 1:  # one fix shows no drive
            stop = stop_fix if end == NO_EVENT else space.events[end].what
            _write_run(streets, model, fixes, space, output, trip, index, stop)
        index = end if end == NO_EVENT else space.events[end].link
    return True
