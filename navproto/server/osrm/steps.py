"""Steps and geometries in the shape of OSRM's reply, as pieces of JSON text that orjson takes as they are."""

import functools
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np
import orjson

from ...base.arrays import Array
from ...directions.narrator import Narrator
from ...directions.story import Chapter, Story
from ...kernels.directions.assembly import AFTER, BEFORE, KIND, MODIFIER, ON_FERRY, ROW, TOWARD_SIGN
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
    story: Story, legs: Sequence[Sequence[Chapter]], form: str, *, drives_left: bool
) -> list[orjson.Fragment]:
    """The steps of each leg. The legs are the whole story in order, and pass the stops within them in silence."""
    table, figures = story.step_table, story.figures
    if any(len(leg) > 1 for leg in legs):
        table, figures = _past_silent_stops(table, figures, legs)
    columns, side = table.T.tolist(), "left" if drives_left else "right"
    words = bytearray().join(map(_words, repeat(story.narrator), repeat(side), columns[ON_FERRY], *columns[:ROW]))
    return _fragments(write_steps(table, figures, story.line, np.frombuffer(words, np.uint8), _FORMS[form]))


def _fragments(text: Array) -> list[orjson.Fragment]:
    return list(map(orjson.Fragment, text.tobytes().split(b"\n")[:-1]))


def _past_silent_stops(table: Array, figures: Array, legs: Sequence[Sequence[Chapter]]) -> tuple[Array, Array]:
    """Arriving at such a stop and leaving it become one turn, or no step at all."""
    table, is_kept = table.copy(), np.ones(len(table), np.bool_)
    for leg in legs:
        for chapter in leg[1:]:
            depart = chapter.steps.start
            before = table.item(depart - 1, BEFORE)
            angle = turn_between(before, table.item(depart, AFTER))
            modifier = U_TURN if abs(angle) >= _REVERSED_DEGREES else modifier_of(angle)
            table[depart, [KIND, MODIFIER, BEFORE]] = TURN, modifier, before
            is_kept[depart - 1], is_kept[depart] = False, abs(angle) > SLIGHT_DEGREES
    kept = np.flatnonzero(is_kept)
    return table[kept], np.add.reduceat(figures, kept)


@functools.lru_cache(_WORDS_KEPT)
def _words(narrator: Narrator, side: str, on_ferry: int, *columns: int) -> bytes:
    """The end of a step's text, as `write_steps` takes it. `columns` are those that settle a step's words."""
    words = narrator.step(*columns)
    manoeuvre = {"type": words["type"]}
    step = {"name": words["name"], "mode": "ferry" if on_ferry else "driving", "driving_side": side}
    if words["modifier"]:
        # A client words a step by its modifier alone, and a staggered crossing leads straight on.
        manoeuvre["modifier"] = "straight" if columns[KIND] == JOG else words["modifier"]
    if words["exit"]:
        manoeuvre["exit"] = words["exit"]
    if words["ref"]:
        step["ref"] = words["ref"]
    if words["exit_ref"]:
        step["exits"] = words["exit_ref"]
    if sign := columns[TOWARD_SIGN]:
        places, numbers = narrator.sign(sign)
        step["destinations"] = ": ".join(", ".join(part) for part in (numbers, places) if part)
    return b",%b,%b\n" % (orjson.dumps(manoeuvre)[1:], orjson.dumps(step)[1:])
