"""Seasons in a condition, put as months."""

import re

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# In the northern hemisphere, counting from 0.
_FIRST_MONTH = {"spring": 2, "summer": 5, "autumn": 8, "fall": 8, "winter": 11}
_SEASON = rf"\b(?:{'|'.join(_FIRST_MONTH)})\b"
_RUN = re.compile(rf"(?i){_SEASON}(?: ?[-;,] ?{_SEASON})*")


def with_months(text: str, lat: float, margin: int) -> str:
    """A season is its three months at that latitude, and `margin` more at either end."""

    def months(run: re.Match[str]) -> str:
        held: set[int] = set()
        for span in re.split("[;,]", run[0].lower()):
            starts = [_FIRST_MONTH[season.strip()] + 6 * (lat < 0) for season in span.split("-")]
            count = (starts[-1] - starts[0]) % 12 + 3
            held |= {(starts[0] + step) % 12 for step in range(-margin, count + margin)}
        return ",".join(_MONTHS[month] for month in sorted(held))

    return _RUN.sub(months, text)
