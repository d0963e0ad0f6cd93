"""Departure times."""

import datetime

import numpy as np
import pandas as pd
import pytest

from navproto import InputError
from navproto.base.clock import checked_departure, on_clock

MORNING = "2026-03-02T08:15:00+01:00"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        *(
            (text, MORNING)
            for text in ("2026-03-02 08:15", " 2026/3/2  8:15 AM", "2026. 3. 2. 8:15", "2026-03-02T07:15Z")
        ),
        (datetime.datetime(2026, 3, 2, 8, 15), MORNING),
        (pd.Timestamp("2026-03-02 02:15", tz="America/New_York"), MORNING),
        (np.datetime64("2026-03-02T08:15"), MORNING),
        ("2.3.2026 08:15", MORNING),
        *((text, "2026-03-25T08:15:00+01:00") for text in ("25/03/2026 8:15", "3/25/2026 8:15 am")),
        ("2026-07-02 5pm", "2026-07-02T17:00:00+02:00"),
        ("2026-03-29 02:30", "2026-03-29T03:30:00+02:00"),  # the clocks skip that hour
    ],
)
def test_on_the_citys_clock(given, expected):
    assert on_clock(checked_departure(given), "Europe/Berlin").isoformat() == expected


def test_now_and_today_are_the_citys():
    now, early = (on_clock(checked_departure(text), "Pacific/Kiritimati") for text in ("NOW", "0:05"))
    assert abs(now - datetime.datetime.now(datetime.UTC)).total_seconds() < 60
    assert (early.time(), abs(now - early).days) == (datetime.time(0, 5), 0)


@pytest.mark.parametrize(
    "given", ["", "soon", "25:00", "8", "2026-03-02", "2026-02-30 08:00", 8.15, pd.NaT, "0001-01-01 00:00"]
)
def test_nonsense_is_refused(given):
    with pytest.raises(InputError, match="not a departure time"):
        checked_departure(given)


def test_an_ambiguous_date_is_called_so():
    with pytest.raises(InputError, match="ambiguous"):
        checked_departure("02/03/2026 08:15")


def test_the_arrival_counts_real_time_across_a_change_of_the_clocks(helsinki):
    [route] = helsinki.routes("Fredrikinkatu 30", "Kirkkokatu 18", 1, depart="2026-03-29 02:59")
    assert route.arrive.isoformat().startswith("2026-03-29T04:0")
