"""The kernels that write JSON, against Python's own reader and the polyline package."""

import json

import numpy as np
import polyline
import pytest

from navproto.kernels.directions.json_text import GEOJSON, LINE_BYTES, POINT_BYTES, POLYLINE, POLYLINE6, write_lines


@pytest.mark.parametrize("form", [GEOJSON, POLYLINE, POLYLINE6])
def test_lines_anywhere_on_the_globe(form):
    rng = np.random.default_rng(1)
    line = rng.uniform(-1, 1, (2000, 2)) * [180, 90] * 0.1 ** rng.integers(0, 8, (2000, 1))
    line[:5] = [(0, 0), (-180, -90), (180, 90), (-1e-9, 10.5), (-179.9999999, -0.0000001)]
    spans = [(0, 0), (0, 4), (3, 1999), (1999, 1999)]
    rows = write_lines(line, np.array(spans), form).tobytes().splitlines()
    assert b"\\\\" in rows[2] or form == GEOJSON
    for (first, last), row in zip(spans, rows, strict=True):
        points = line[first : last + 1] if last > first else line[[first, first]]
        if form == GEOJSON:
            assert json.loads(row) == {"type": "LineString", "coordinates": points.round(7).tolist()}
        else:
            assert json.loads(row) == polyline.encode(points.tolist(), form, geojson=True)
        assert len(row) < LINE_BYTES + POINT_BYTES * (last - first + 1)
