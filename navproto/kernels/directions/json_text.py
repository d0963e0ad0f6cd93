"""Writing numbers and lines as JSON. Each writer puts bytes into `text` from `at` on, and returns where it stopped."""

import numpy as np

from ...base.arrays import Array
from ..jit import hot, kernel, step

# The forms of a line: GeoJSON, or Google's encoded polyline of so many decimals.
GEOJSON, POLYLINE, POLYLINE6 = 0, 5, 6
# No point takes more in any form, and no line more beyond its points.
POINT_BYTES, LINE_BYTES = 32, 80
DEGREE_DECIMALS = 7

NEWLINE, COMMA, OPEN, CLOSE = b"\n,[]"
_QUOTE, _BACKSLASH, _MINUS, _POINT, _ZERO, _END = b'"\\-.0}'
_TEN = np.uint64(10)


def constant(text: str) -> Array:
    return np.frombuffer(text.encode(), np.uint8)


_LINE_STRING = constant('{"type":"LineString","coordinates":[')


@kernel
def write_lines(line: Array, spans: Array, form: int) -> Array:
    """A row of text for each (first, last) span of the rows of (lon, lat)."""
    size = 0
    for i in range(len(spans)):
        size += LINE_BYTES + POINT_BYTES * (spans[i, 1] - spans[i, 0] + 1)
    text, at = np.empty(size, np.uint8), 0
    for i in range(len(spans)):
        at = put_line(text, at, line, spans[i, 0], spans[i, 1], form)
        at = put_byte(text, at, NEWLINE)
    return text[:at]


@step
def put_line(text: Array, at: int, line: Array, first: int, last: int, form: int) -> int:
    """A line of one row has that row twice."""
    if form != GEOJSON:
        return _put_polyline(text, at, line, first, last, 10.0**form)
    at = put(text, at, _LINE_STRING)
    for row in range(first, max(last, first + 1) + 1):
        at = put_point(text, at, line[min(row, last), 0], line[min(row, last), 1])
        at = put_byte(text, at, COMMA)
    return put_byte(text, put_byte(text, at - 1, CLOSE), _END)


@step
def _put_polyline(text: Array, at: int, line: Array, first: int, last: int, scale: float) -> int:
    at = put_byte(text, at, _QUOTE)
    lat = lon = 0
    for row in range(first, max(last, first + 1) + 1):
        next_lon, next_lat = round(line[min(row, last), 0] * scale), round(line[min(row, last), 1] * scale)
        at = _put_change(text, _put_change(text, at, next_lat - lat), next_lon - lon)
        lat, lon = next_lat, next_lon
    return put_byte(text, at, _QUOTE)


@hot
def _put_change(text: Array, at: int, change: int) -> int:
    bits = ~(change << 1) if change < 0 else change << 1
    while bits >= 32:
        at, bits = put_byte(text, at, (32 | bits & 31) + 63), bits >> 5
    if bits + 63 == _BACKSLASH:
        at = put_byte(text, at, _BACKSLASH)
    return put_byte(text, at, bits + 63)


@step
def put_point(text: Array, at: int, lon: float, lat: float) -> int:
    at = _put_decimal(text, put_byte(text, at, OPEN), lon, DEGREE_DECIMALS)
    at = _put_decimal(text, put_byte(text, at, COMMA), lat, DEGREE_DECIMALS)
    return put_byte(text, at, CLOSE)


@step
def put_number(text: Array, at: int, value: float, decimals: int) -> int:
    """Rounded, and without the zeros at its end. With no decimals it is an integer."""
    return _put_decimal(text, at, value, decimals)


@hot
def _put_decimal(text: Array, at: int, value: float, decimals: int) -> int:
    """It is inlined for a point, whose decimals are then a constant."""
    scaled = round(value * 10.0**decimals)
    if scaled < 0:
        at = put_byte(text, at, _MINUS)
    digits = np.uint64(abs(scaled))
    while decimals > 1 and not digits % _TEN:
        digits, decimals = digits // _TEN, decimals - 1
    # The digits come last first, and are then turned round.
    first, count = at, 0
    while digits or count <= decimals:
        at = put_byte(text, at, _ZERO + int(digits % _TEN))
        digits, count = digits // _TEN, count + 1
        if count == decimals:
            at = put_byte(text, at, _POINT)
    for i in range((at - first) // 2):
        text[first + i], text[at - 1 - i] = text[at - 1 - i], text[first + i]
    return at


@hot
def put_count(text: Array, at: int, count: int) -> int:
    """A whole number that is mostly under 1,000, such as a bearing. How many digits it has cannot be predicted."""
    if not 0 <= count < 1000:
        return put_number(text, at, float(count), 0)
    digits = np.uint64(count)
    put_byte(text, at, _ZERO + int(digits // _TEN // _TEN))
    at += count >= 100
    put_byte(text, at, _ZERO + int(digits // _TEN % _TEN))
    return put_byte(text, at + (count >= 10), _ZERO + int(digits % _TEN))


@hot
def put(text: Array, at: int, piece: Array) -> int:
    for i in range(len(piece)):
        text[np.uint64(at + i)] = piece[i]
    return at + len(piece)


@hot
def put_byte(text: Array, at: int, byte: int) -> int:
    text[np.uint64(at)] = byte  # an unsigned index is not tested for counting from the end
    return at + 1
