"""Times in columns and as single values."""

import datetime
import random
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from navproto import InputError
from navproto.base.clock import checked_departure, on_clock
from navproto.inputs.formats import open_table
from navproto.inputs.roles import Layout, spellings
from navproto.inputs.times import TimeReader, column_seconds
from navproto.inputs.traces.given import unix_seconds

ZONE = "Europe/Berlin"
TIMES = Layout(spellings("time", "date"), bool, "times.")
DATES = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%Y", "%a, %B %d, %Y",
         "%a %d/%m/%Y", "%Y년 %m월 %d일"]  # fmt: skip
CLOCKS = ["%H:%M", "%H:%M:%S", "%H.%M", "%Hh%M", "%I:%M %p", "%I:%M:%S%p", "%H:%M:%S.%f", "%H:%M%z", "%H.%M.%S"]


def both_ways(source):
    """The Unix seconds of a table's rows, read as a column and one by one."""
    table = open_table(source, TIMES)
    times = TimeReader(table, ZONE)
    by_column = np.concatenate([times.seconds(block) for block in table.blocks(numbers=["time"])]).tolist()
    return by_column, [on_clock(times.departure(record), ZONE).timestamp() for record in table.records()]


@pytest.mark.parametrize("date", DATES)
def test_every_reader_takes_every_spelling(date):
    rng = random.Random(date)
    moments = [
        datetime.datetime(2026, rng.randint(1, 12), rng.randint(13, 24), rng.randrange(24), rng.randrange(60))
        for _ in CLOCKS
    ]
    moments = [moment.replace(tzinfo=ZoneInfo(ZONE)) for moment in moments]
    days, clocks = [m.strftime(date) for m in moments], [m.strftime(c) for m, c in zip(moments, CLOCKS, strict=True)]
    texts, expected = [f"{d} {c}" for d, c in zip(days, clocks, strict=True)], [m.timestamp() for m in moments]
    assert [on_clock(checked_departure(text), ZONE).timestamp() for text in texts] == expected
    assert [unix_seconds([text], ZONE)[0] for text in texts] == expected
    assert both_ways(pd.DataFrame({"time": texts})) == (expected, expected)
    assert both_ways(pd.DataFrame({"date": days, "time": clocks})) == (expected, expected)


MORNING = datetime.datetime(2026, 3, 2, 8, 15, tzinfo=ZoneInfo(ZONE)).timestamp()


@pytest.mark.parametrize("day", [20260302, "260302", 46083, datetime.date(2026, 3, 2), pd.Timestamp("2026-03-02")])
@pytest.mark.parametrize(
    "clock", [81500, "081500", "0815", 815, 0.34375, datetime.time(8, 15), pd.Timedelta("8h15m"), "8:15 am"], ids=str
)
def test_a_date_and_a_time_in_two_columns(day, clock):
    assert both_ways(pd.DataFrame({"date": [day], "time": [clock]})) == ([MORNING], [MORNING])


@pytest.mark.parametrize("number", [MORNING, int(MORNING) * 1000, str(int(MORNING)), 20260302081500, 46083.34375])
def test_numbers(number):
    assert on_clock(checked_departure(number), ZONE).timestamp() == MORNING
    assert column_seconds([number, float(number) + 1e-4], "it", ZONE)[0] == MORNING


@pytest.mark.parametrize("seconds", [[0, 5, 10, 15], [0.0, 0.5, 70.25], [100, 160, 220, 280]])
def test_elapsed_seconds_are_not_taken_for_digits(seconds):
    for frame in (pd.DataFrame({"time": seconds}), pd.DataFrame({"time": seconds, "date": "2026-03-02"})):
        table = open_table(frame, TIMES)
        assert TimeReader(table, ZONE).seconds(next(table.blocks())).tolist() == seconds


def test_one_date_settles_its_column():
    expected = [MORNING, MORNING + 23 * 86400]
    assert both_ways(pd.DataFrame({"time": ["02/03/2026 8:15", "25/03/2026 8:15"]})) == (expected, expected)
    assert both_ways(pd.DataFrame({"date": ["3/2/2026", "3/25/2026"], "time": "8:15"})) == (expected, expected)
    with pytest.raises(InputError, match="ambiguous"):
        both_ways(pd.DataFrame({"time": ["02/03/2026 8:15", "03/03/2026 8:15"]}))


def test_a_header_may_say_utc():
    assert both_ways(pd.DataFrame({"Time (UTC)": ["2026-03-02 07:15"]})) == ([MORNING], [MORNING])


def test_the_night_that_the_clocks_go_back():
    seconds = column_seconds(["2026-10-25 02:59:50", "2026-10-25 02:00:00", "2026-10-25 02:00:10"], "it", ZONE)
    assert np.diff(seconds).tolist() == [10, 10]


@pytest.mark.parametrize("seed", range(10))
def test_rows_of_fixes_have_the_times_that_a_column_has(seed):
    rng = random.Random(seed)
    start = rng.choice([MORNING, datetime.datetime(2026, 10, 25, 0, 50, tzinfo=datetime.UTC).timestamp()])
    unix = (start + np.cumsum(rng.choices(range(1, 90), k=30))).tolist()
    local = [datetime.datetime.fromtimestamp(time, ZoneInfo(ZONE)).replace(tzinfo=None, fold=0) for time in unix]
    days = [(time - datetime.datetime(1899, 12, 30)) / datetime.timedelta(1) for time in local]
    for times in (unix, local, list(map(str, local)), days, [1000 * time for time in unix]):
        assert unix_seconds(times, ZONE).tolist() == column_seconds(times, "it", ZONE).tolist() == unix


@pytest.mark.parametrize("date", ["26-03-02", "25/03/26", "26.03.02"])
def test_a_year_that_may_come_first_is_refused_or_warned_of(date, caplog):
    with pytest.raises(InputError, match="year may come first"):
        checked_departure(f"{date} 08:15")
    by_column, by_row = both_ways(pd.DataFrame({"time": [f"{date} 08:15"]}))
    assert by_column == by_row
    assert caplog.text.count(f"a guess that the date {date}") == 1


@pytest.mark.parametrize("days", [["260326", "270326", "280326"], ["260326", "260327", "260328"]])
def test_six_digit_dates_of_a_column_have_one_order(days):
    expected = [MORNING + 86400 * later for later in (24, 25, 26)]
    assert both_ways(pd.DataFrame({"date": days, "time": "08:15"})) == (expected, expected)


@pytest.mark.parametrize("numbers", [[0, 1800, 3600], [0, 0.25, 0.5]])
def test_small_numbers_beside_a_date_are_a_guess(numbers, caplog):
    both_ways(pd.DataFrame({"date": "2026-03-02", "time": numbers}))
    assert "a guess that the times" in caplog.text
    table = open_table(pd.DataFrame({"date": "2026-03-02", "time (s)": numbers}), TIMES)
    assert TimeReader(table, ZONE).seconds(next(table.blocks())).tolist() == numbers


@pytest.mark.parametrize(("other", "month"), [("03.25.2026", 3), ("25.03.2026", 4), ("05.06.2026", 4)])
def test_dots_put_the_day_first_unless_the_column_shows_otherwise(other, month):
    for seconds in both_ways(pd.DataFrame({"time": ["03.04.2026 12:00", f"{other} 12:00"]})):
        assert datetime.datetime.fromtimestamp(seconds[0], ZoneInfo(ZONE)).month == month
