"""Steps as the JSON text of OSRM's reply. As Python objects they would cost as much as the search."""

import numpy as np

from ...base.arrays import Array
from ..jit import kernel, step
from .json_text import (
    CLOSE,
    COMMA,
    LINE_BYTES,
    NEWLINE,
    OPEN,
    POINT_BYTES,
    constant,
    put,
    put_byte,
    put_count,
    put_line,
    put_number,
    put_point,
)
from .layout import ARRIVE, DEPART
from .osrm_junctions import (
    Junctions,
    ask_for_roads,
    count_roads,
    put_lanes,
    put_location,
    put_roads,
    put_stop,
    room_for,
)

# No step takes more, beyond its words and its line.
_STEP_BYTES = 500
_DECIMALS = 2

_DURATION = constant('{"duration":')
_WEIGHT = constant(',"weight":')
_DISTANCE = constant(',"distance":')
_GEOMETRY = constant(',"geometry":')
_INTERSECTIONS = constant(',"intersections":[')
_NEXT_JUNCTION = constant("},")
_MANOEUVRE = constant('}],"maneuver":{"location":')
_BEFORE = constant(',"bearing_before":')
_AFTER = constant(',"bearing_after":')
_TAB = ord("\t")


@kernel
def write_steps(steps: Array, passages: Array, line: Array, junctions: Junctions, words: Array, form: int) -> Array:
    """A row of text for each leg, which is the list of its steps. The first three arrays are as `assemble` makes them.

    `words` has a row of text for each step. Up to a tab, it has the lanes of its first junction. The rest goes on from
    inside its manoeuvre and closes the step.
    """
    size = len(words) + POINT_BYTES * (steps[-1]["row"] + len(steps)) + (_STEP_BYTES + LINE_BYTES) * len(steps)
    ask_for_roads(junctions, passages)
    junction_bytes, most_roads = room_for(junctions, passages)
    text, at, word_at = np.empty(size + junction_bytes, np.uint8), 0, 0
    order = np.empty(most_roads, np.int64)
    for i in range(len(steps)):
        kind, row, before, after = steps[i]["kind"], steps[i]["row"], steps[i]["before"], steps[i]["after"]
        following, first = steps[i if kind == ARRIVE else i + 1], steps[i]["passage"]
        at = put_byte(text, at, OPEN if kind == DEPART else COMMA)
        at = _put_field(text, at, _DURATION, steps[i]["seconds"])
        at = _put_field(text, at, _WEIGHT, steps[i]["seconds"])
        at = _put_field(text, at, _DISTANCE, steps[i]["metres"])
        at = put_line(text, put(text, at, _GEOMETRY), line, row, following["row"], form)

        at = put_location(text, put(text, at, _INTERSECTIONS), line, row)
        if kind == ARRIVE or passages[first]["arc"] < 0:
            at = put_stop(text, at, kind, before, after)
        else:
            at = put_roads(text, at, junctions, passages[first - 1]["edge"], passages[first]["edge"], order)
        at, word_at = _put_words(text, at, words, word_at, _TAB)
        at = _put_junctions_passed(text, at, junctions, passages[first : following["passage"]], line, order)

        at = put_point(text, put(text, at, _MANOEUVRE), line[row, 0], line[row, 1])
        at = put_count(text, put(text, at, _BEFORE), before)
        at = put_count(text, put(text, at, _AFTER), after)
        at, word_at = _put_words(text, at, words, word_at, NEWLINE)
        if kind == ARRIVE:
            at = put_byte(text, put_byte(text, at, CLOSE), NEWLINE)
    return text[:at]


@step
def _put_junctions_passed(
    text: Array, at: int, junctions: Junctions, passages: Array, line: Array, order: Array
) -> int:
    """Those after a step's first. A node where only two roads meet is none."""
    for i in range(1, len(passages)):
        came, passage = passages[i - 1]["edge"], passages[i]
        if passage["arc"] >= 0 and count_roads(junctions, came) > 2:
            at = put_location(text, put(text, at, _NEXT_JUNCTION), line, passage["row"])
            at = put_roads(text, at, junctions, came, passage["edge"], order)
            at = put_lanes(text, at, junctions, passage["lanes"])
    return at


@step
def _put_words(text: Array, at: int, words: Array, word_at: int, end: int) -> tuple[int, int]:
    """Up to the byte `end`. It also returns where the words go on after that."""
    while words[word_at] != end:
        at, word_at = put_byte(text, at, words[word_at]), word_at + 1
    return at, word_at + 1


@step
def _put_field(text: Array, at: int, name: Array, value: float) -> int:
    return put_number(text, put(text, at, name), value, _DECIMALS)
