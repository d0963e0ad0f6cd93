"""Steps and geometries in the shape of OSRM's reply, as pieces of JSON text that orjson takes as they are."""

import functools
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np
import orjson

from ...base.arrays import Array
from ...directions.narrator import Narrator
from ...directions.trip_directions import LegPart, TripDirections
from ...kernels.directions.assembly import WORDING
from ...kernels.directions.json_text import GEOJSON, POLYLINE, POLYLINE6, write_lines
from ...kernels.directions.layout import JOG, SLIGHT_DEGREES, TURN, U_TURN, modifier_of, turn_between
from ...kernels.directions.osrm_text import write_steps

_FORMS = {"geojson": GEOJSON, "polyline": POLYLINE, "polyline6": POLYLINE6}
_REVERSED_DEGREES = 170
_WORDS_KEPT = 100_000

Json = dict[str, Any]


def geometries(line: Array, spans: Array, form: str) -> list[orjson.Fragment]:
    """One for each (first, last) span of rows. It has at least two points."""
    return _fragments(write_lines(line, spans, _FORMS[form]))


def osrm_steps(
    directions: TripDirections, legs: Sequence[Sequence[LegPart]], form: str, *, drives_left: bool
) -> list[orjson.Fragment]:
    """The steps of each leg. The legs are the whole trip in order, and pass the stops within them in silence."""
    steps, side = directions.steps, "left" if drives_left else "right"
    if any(len(leg) > 1 for leg in legs):
        steps = _past_silent_stops(steps, legs)
    columns = [steps[name].tolist() for name in ("on_ferry", *WORDING)]
    words = bytearray().join(map(_words, repeat(directions.narrator), repeat(side), *columns))
    return _fragments(write_steps(steps, directions.line, np.frombuffer(words, np.uint8), _FORMS[form]))


def _fragments(text: Array) -> list[orjson.Fragment]:
    return list(map(orjson.Fragment, text.tobytes().split(b"\n")[:-1]))


def _past_silent_stops(steps: Array, legs: Sequence[Sequence[LegPart]]) -> Array:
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


@functools.lru_cache(_WORDS_KEPT)
def _words(narrator: Narrator, side: str, on_ferry: int, *wording: int) -> bytes:
    """The end of a step's text, as `write_steps` takes it."""
    words, (kind, *_, sign, _) = narrator.step(*wording), wording
    manoeuvre = {"type": words["type"]}
    step = {"name": words["name"], "mode": "ferry" if on_ferry else "driving", "driving_side": side}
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
        places, numbers = narrator.sign(sign)
        step["destinations"] = ": ".join(", ".join(part) for part in (numbers, places) if part)
    return b",%b,%b\n" % (orjson.dumps(manoeuvre)[1:], orjson.dumps(step)[1:])
