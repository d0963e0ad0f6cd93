"""Which days are public holidays in a map's part of its country, by the holidays library."""

import datetime
import functools
from collections.abc import Sequence
from typing import NamedTuple


class Verdict(NamedTuple):
    """Whether a day is a holiday all over the map, and whether it may be one in some part of it."""

    surely: bool
    possibly: bool


NOT_KNOWN = Verdict(surely=False, possibly=True)


def subdivision_names(country: str) -> dict[str, str]:
    """The code of each state or province that has a calendar, by its names and by that code."""
    import holidays

    try:
        calendar = holidays.country_holidays(country)
    except NotImplementedError:
        return {}
    return {code: code for code in calendar.subdivisions} | dict(calendar.subdivisions_aliases)


def is_holiday(day: datetime.date, country: str, subdivisions: Sequence[str]) -> Verdict:
    """With no subdivisions, the map may lie in any."""
    everywhere, somewhere = _holidays_of(day.year, country, tuple(subdivisions))
    return Verdict(day in everywhere, day in somewhere) if somewhere else NOT_KNOWN


@functools.lru_cache(32)
def _holidays_of(
    year: int, country: str, subdivisions: tuple[str, ...]
) -> tuple[set[datetime.date], set[datetime.date]]:
    """Those of all the subdivisions, and those of any. Both are empty if the library lacks the country or year."""
    import holidays

    try:
        national = holidays.country_holidays(country)
    except NotImplementedError:
        return set(), set()
    known: list[str | None] = [code for code in subdivisions if code in national.subdivisions]
    parts = known or [None, *national.subdivisions]
    public = [set(holidays.country_holidays(country, part, year)) for part in parts]
    # These hold only in some of a region's towns, as the Assumption does in Bavaria.
    local = {holidays.CATHOLIC} & set(national.supported_categories)
    in_some_towns = [
        holidays.country_holidays(country, part, year, categories=kind) for part in parts for kind in local
    ]
    return set.intersection(*public), set().union(*public, *in_some_towns)
