"""Steps and geometries in the shape of OSRM's reply."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..directions.narrator import modifier_name
from ..directions.story import Chapter, Story
from ..kernels.directions.assembly import AFTER, BEFORE, KIND, LAT, ROW
from ..kernels.directions.layout import ARRIVE, DEPART, JOG, SLIGHT_DEGREES, TURN, U_TURN, modifier_of, turn_between
from ..kernels.directions.polylines import encode_polylines

_REVERSED_DEGREES = 170

Json = dict[str, Any]


def geometries(line: Array, spans: Array, form: str) -> list[Any]:
    """One for each (first, last) span of rows. It has at least two points."""
    if form != "geojson":
        return list(encode_polylines(line, spans, 1e6 if form == "polyline6" else 1e5).tobytes().decode().split())
    points = line[: spans[:, 1].max() + 1].tolist()
    return [
        {"type": "LineString", "coordinates": points[first : last + 1] if last > first else [points[first]] * 2}
        for first, last in spans.tolist()
    ]


def osrm_steps(
    story: Story, legs: Sequence[Sequence[Chapter]], form: str, *, drives_left: bool
) -> Iterator[list[Json]]:
    """The steps of each of these legs. A leg of several chapters passes the stops between them in silence."""
    kept, turns = _kept_steps(story.step_table, legs)
    table, side = story.step_table[kept], "left" if drives_left else "right"
    metres, seconds = np.add.reduceat(story.figures[:, :LAT], kept).round(2).T.tolist()
    rows = table[:, ROW]
    lines = geometries(
        story.line, np.column_stack([rows, np.where(table[:, KIND] == ARRIVE, rows, np.roll(rows, -1))]), form
    )
    steps: list[Json] = []
    by_last_step = {}
    for at, fields, distance, duration, location, line in zip(
        kept.tolist(), table.tolist(), metres, seconds, story.line[rows].tolist(), lines, strict=True
    ):
        step = {"duration": duration, "weight": duration, "distance": distance, "driving_side": side, "geometry": line}
        _describe(step, story, story.words[at], fields, location)
        if at in turns:
            _turn_at_stop(step, turns[at])
        steps.append(step)
        if fields[KIND] == ARRIVE:
            by_last_step[at], steps = steps, []
    return (by_last_step[leg[-1].steps.stop - 1] for leg in legs)


def _kept_steps(table: Array, legs: Sequence[Sequence[Chapter]]) -> tuple[Array, dict[int, int]]:
    """The rows of the steps that stay, and the heading before each silent stop at which the car turns."""
    is_kept, turns = np.ones(len(table), np.bool_), {}
    for leg in legs:
        for chapter in leg[1:]:
            depart = chapter.steps.start
            before = table.item(depart - 1, BEFORE)
            if abs(turn_between(before, table.item(depart, AFTER))) > SLIGHT_DEGREES:
                turns[depart] = before
            is_kept[depart - 1], is_kept[depart] = False, depart in turns
    return np.flatnonzero(is_kept), turns


def _describe(step: Json, story: Story, words: Json, fields: list[int], location: list[float]) -> None:
    kind, _, _, _, _, sign, _, before, after, on_ferry = fields
    manoeuvre = {"type": words["type"], "location": location, "bearing_before": before, "bearing_after": after}
    step["name"], step["mode"], step["maneuver"] = words["name"], "ferry" if on_ferry else "driving", manoeuvre
    step["intersections"] = [_intersection(kind, location, before, after)]
    if words["modifier"]:
        # A client words a step by its modifier alone, and a staggered crossing leads straight on.
        manoeuvre["modifier"] = "straight" if kind == JOG else words["modifier"]
    if words["exit"]:
        manoeuvre["exit"] = words["exit"]
    if words["ref"]:
        step["ref"] = words["ref"]
    if words["exit_ref"]:
        step["exits"] = words["exit_ref"]
    if sign:
        places, numbers = story.narrator.sign(sign)
        step["destinations"] = ": ".join(", ".join(part) for part in (numbers, places) if part)


def _turn_at_stop(step: Json, before: int) -> None:
    manoeuvre = step["maneuver"]
    angle = turn_between(before, manoeuvre["bearing_after"])
    modifier = U_TURN if abs(angle) >= _REVERSED_DEGREES else modifier_of(angle)
    manoeuvre |= {"type": "turn", "modifier": modifier_name(modifier), "bearing_before": before}
    step["intersections"] = [_intersection(TURN, manoeuvre["location"], before, manoeuvre["bearing_after"])]


def _intersection(kind: int, location: list[float], before: int, after: int) -> Json:
    back = (before + 180) % 360
    if kind == DEPART:
        return {"location": location, "bearings": [after], "entry": [True], "out": 0}
    if kind == ARRIVE:
        return {"location": location, "bearings": [back], "entry": [True], "in": 0}
    return {"location": location, "bearings": [back, after], "entry": [False, True], "in": 0, "out": 1}
