"""Google's encoded polylines, which OSRM's clients read."""

import numpy as np

from ...base.arrays import Array
from ..jit import kernel

# No coordinate of six decimals takes more.
_CHARACTERS_PER_ROW = 12


@kernel
def encode_polylines(line: Array, spans: Array, scale: float) -> Array:
    """ASCII for each (first, last) span of the rows of (lon, lat), with a space after each.

    A span of one row has that row twice.
    """
    size = 0
    for i in range(len(spans)):
        size += _CHARACTERS_PER_ROW * (spans[i, 1] - spans[i, 0] + 2) + 1
    text, at = np.empty(size, np.uint8), 0
    for i in range(len(spans)):
        first, last = spans[i, 0], spans[i, 1]
        lat = lon = 0
        for row in range(first, max(last, first + 1) + 1):
            next_lon, next_lat = round(line[min(row, last), 0] * scale), round(line[min(row, last), 1] * scale)
            for change in (next_lat - lat, next_lon - lon):
                bits = ~(change << 1) if change < 0 else change << 1
                while bits >= 32:
                    text[at] = (32 | bits & 31) + 63
                    at, bits = at + 1, bits >> 5
                text[at] = bits + 63
                at += 1
            lat, lon = next_lat, next_lon
        text[at] = 32
        at += 1
    return text[:at]
