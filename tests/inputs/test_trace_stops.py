"""What reading leaves of a stop, and of the rows' own numbers."""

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
