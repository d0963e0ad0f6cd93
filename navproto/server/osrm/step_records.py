"""Where OSRM's steps differ from ours. These take STEP records and return new ones."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...base.arrays import Array
from ...directions.trip_directions import LegPart, TripDirections
from ...kernels.directions.layout import (
    LEAVE_ROUNDABOUT,
    RING,
    ROUNDABOUT,
    SLIGHT_DEGREES,
    TURN,
    U_TURN,
    modifier_of,
    turn_between,
)

_REVERSED_DEGREES = 170


def past_silent_stops(steps: Array, legs: Sequence[Sequence[LegPart]]) -> Array:
    """Arriving at such a stop and leaving it become one turn, or no step at all."""
    steps, is_kept = steps.copy(), np.ones(len(steps), np.bool_)
    for leg in legs:
        for part in leg[1:]:
            first = part.steps.start
            depart, before = steps[first], steps["before"].item(first - 1)
            angle = turn_between(before, depart["after"].item())
            depart["kind"], depart["before"] = TURN, before
            depart["modifier"] = U_TURN if abs(angle) >= _REVERSED_DEGREES else modifier_of(angle)
            is_kept[first - 1], is_kept[first] = False, abs(angle) > SLIGHT_DEGREES
    kept = np.flatnonzero(is_kept)
    merged: Array = steps[kept]
    for figure in ("metres", "seconds"):
        merged[figure] = np.add.reduceat(steps[figure], kept)
    return merged


def roundabout_exits(steps: Array, directions: TripDirections) -> Iterator[tuple[int, int]]:
    """Each step that goes round a roundabout to an exit, and the passage by which it leaves."""
    edges = directions.passages["edge"]
    for index in np.flatnonzero((steps["kind"] == ROUNDABOUT) & (steps["count"] > 0)).tolist():
        passage = steps["passage"].item(index)
        while directions.guide.edges["traits"][edges[passage]] & RING:
            passage += 1
        yield index, passage


def with_roundabout_exits(steps: Array, directions: TripDirections) -> Array:
    """Leaving a roundabout becomes a step of its own."""
    exits, guide, passages = list(roundabout_exits(steps, directions)), directions.guide, directions.passages
    steps, after = steps.copy(), [index + 1 for index, _ in exits]
    added = steps[[index for index, _ in exits]]
    for leave, (index, at) in zip(added, exits, strict=True):
        enter, passage = steps[index], passages[at]
        entry = passages[enter["passage"]]
        for figure, since_start in (("metres", "at_m"), ("seconds", "at_s")):
            enter[figure] = passage[since_start] - entry[since_start]
            leave[figure] = max(leave[figure] - enter[figure], 0.0)
        turning = guide.turnings[passage["arc"]]
        leave["kind"], leave["modifier"], leave["lanes"] = LEAVE_ROUNDABOUT, turning["modifier"], turning["lanes"]
        leave["count"], leave["point"] = 0, enter["point"] + passage["row"] - enter["row"]
        leave["row"], leave["passage"] = passage["row"], at
        leave["before"], leave["after"] = (
            guide.edges["end"][passages["edge"][at - 1]],
            guide.edges["start"][passage["edge"]],
        )
    return np.insert(steps, after, added)
