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
    put_line,
    put_number,
    put_point,
)
from .layout import ARRIVE, DEPART

# No step takes more, beyond its words and its line.
_STEP_BYTES = 500
_DECIMALS = 2

_DURATION = constant('{"duration":')
_WEIGHT = constant(',"weight":')
_DISTANCE = constant(',"distance":')
_GEOMETRY = constant(',"geometry":')
_INTERSECTION = constant(',"intersections":[{"location":')
_BEARINGS = constant(',"bearings":[')
_ONLY_OUT = constant('],"entry":[true],"out":0}]')
_ONLY_IN = constant('],"entry":[true],"in":0}]')
_IN_AND_OUT = constant('],"entry":[false,true],"in":0,"out":1}]')
_MANOEUVRE = constant(',"maneuver":{"location":')
_BEFORE = constant(',"bearing_before":')
_AFTER = constant(',"bearing_after":')


@kernel
def write_steps(steps: Array, line: Array, words: Array, form: int) -> Array:
    """A row of text for each leg, which is the list of its steps. The first two arrays are as `assemble` makes them.

    `words` has a row of text for each step, which goes on from inside its manoeuvre and closes the step.
    """
    size = len(words) + POINT_BYTES * (steps[-1]["row"] + len(steps)) + (_STEP_BYTES + LINE_BYTES) * len(steps)
    text, at, word_at = np.empty(size, np.uint8), 0, 0
    for i in range(len(steps)):
        kind, row, before, after = steps[i]["kind"], steps[i]["row"], steps[i]["before"], steps[i]["after"]
        at = put_byte(text, at, OPEN if kind == DEPART else COMMA)
        at = _put_field(text, at, _DURATION, steps[i]["seconds"], _DECIMALS)
        at = _put_field(text, at, _WEIGHT, steps[i]["seconds"], _DECIMALS)
        at = _put_field(text, at, _DISTANCE, steps[i]["metres"], _DECIMALS)
        last_row = row if kind == ARRIVE else steps[i + 1]["row"]
        at = put_line(text, put(text, at, _GEOMETRY), line, row, last_row, form)
        at = put_point(text, put(text, at, _INTERSECTION), line[row, 0], line[row, 1])
        at = _put_bearings(text, at, kind, before, after)
        at = put_point(text, put(text, at, _MANOEUVRE), line[row, 0], line[row, 1])
        at = _put_field(text, at, _BEFORE, float(before), 0)
        at = _put_field(text, at, _AFTER, float(after), 0)
        while words[word_at] != NEWLINE:
            at, word_at = put_byte(text, at, words[word_at]), word_at + 1
        word_at += 1
        if kind == ARRIVE:
            at = put_byte(text, put_byte(text, at, CLOSE), NEWLINE)
    return text[:at]


@step
def _put_bearings(text: Array, at: int, kind: int, before: int, after: int) -> int:
    """The roads by which the car comes and goes, each as it leads away from the junction."""
    if kind == DEPART:
        return put(text, _put_field(text, at, _BEARINGS, float(after), 0), _ONLY_OUT)
    at = _put_field(text, at, _BEARINGS, float((before + 180) % 360), 0)
    if kind == ARRIVE:
        return put(text, at, _ONLY_IN)
    return put(text, put_number(text, put_byte(text, at, COMMA), float(after), 0), _IN_AND_OUT)


@step
def _put_field(text: Array, at: int, name: Array, value: float, decimals: int) -> int:
    return put_number(text, put(text, at, name), value, decimals)
