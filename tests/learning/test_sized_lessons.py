"""A network for any size has roads that the usual one may not drive. Lessons must come through that whole."""

import numpy as np
import pandas as pd
import pytest
from maps import at, two_ways_round

ROUND_M = [(-200, 0), (0, 0), (0, 300), (600, 300), (600, 0), (800, 0)]
START = 1_772_539_200


def slow_drives(kmh):
    corners = np.array(ROUND_M, float)
    driven_m = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    metres = np.arange(0, driven_m[-1], 40)
    points = [at(x, y) for x, y in zip(*(np.interp(metres, driven_m, axis) for axis in corners.T), strict=True)]
    rows = [
        (trip, START + 3600 * trip + 3.6 * m / kmh, *point)
        for trip in range(40)
        for m, point in zip(metres, points, strict=True)
    ]
    return pd.DataFrame(rows, columns=["trip_id", "time", "lat", "lon"])


@pytest.mark.parametrize("mode", ["car", "truck"])
def test_a_modes_lessons_hold_for_every_size(new_map, mode):
    m = two_ways_round(new_map, maxheight="3")
    city, ends = m.load(), (m.points["s"], m.points["t"])
    city.learn(slow_drives(12), mode=mode)
    for optimize in ("time", "usual"):
        high = city.routes(*ends, mode=mode, height_m=3.5, weight_t=5, optimize=optimize)[0]
        assert (high.distance_m, high.duration_s) == pytest.approx((1600, 480), rel=0.15)
    low = city.routes(*ends, mode=mode, height_m=2.5, optimize="distance")[0]
    assert low.distance_m == pytest.approx(1000, abs=2)
    assert low.duration_s < 480
