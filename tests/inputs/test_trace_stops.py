"""What reading leaves of a stop, and ids that may not tell a trip."""

import numpy as np
import pandas as pd
import pytest

from navproto.inputs.traces.reading import read_traces


def read(frame):
    with read_traces(frame, "UTC") as traces:
        return next(traces.chunks())


@pytest.mark.parametrize(("stop_s", "durations"), [(600, [1200]), (1800, [300, 300])])
def test_a_stop_keeps_its_time_or_ends_the_trip(stop_s, durations):
    seconds = np.arange(0, 601 + stop_s, 10)
    driven_s = np.minimum(seconds, 300) + np.maximum(seconds - 300 - stop_s, 0)
    trips = read(pd.DataFrame({"time": 1772435700 + seconds, "lat": 50 + 1e-4 * driven_s, "lon": 8.0}))
    assert (trips.time[trips.first[1:] - 1] - trips.time[trips.first[:-1]]).tolist() == durations


def test_an_order_number_that_numbers_the_rows_is_no_trip():
    assert read(pd.DataFrame({"order_no": range(9), "lat": 50 + 1e-3 * np.arange(9), "lon": 8.0})).size == 1


def test_a_route_with_no_vehicle_is_only_a_guess_at_the_trip(caplog):
    read(pd.DataFrame({"id": [1, 1, 2, 2], "route_id": 7, "lat": [50, 50.001] * 2, "lon": 8.0}))
    assert "'route_id' is the trip" in caplog.text
