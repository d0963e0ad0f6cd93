"""Limits well above real use, past which a request is refused at once. docs/reference/setup.md lists them."""

import numbers
from typing import Any

from ..errors import InputError

MAX_ROUTES = 1000
MAX_PATHS = 1_000_000
MAX_MATCHES = 1000
MAX_TEXT = 500
MAX_VIA = 25
MAX_TOUR_STOPS = 500
MAX_DOWNLOAD_KM2 = 10_000
MAX_DOWNLOAD_BYTES = 4 * 1024**3
MAX_CLIPPED_NODES = 60_000_000
MAX_UNPACKED_BYTES = 4 * 1024**3
MAX_TABLE_BYTES = 256 * 1024**2
# In a table of more pairs than this, trips that last into another hour are estimated.
MOST_PAIRS_TIMED_ALONG = 1000


def checked_count(name: str, value: Any, most: int) -> int:
    """`value` as an int from 1 to `most`."""
    whole = type(value) is int or (isinstance(value, numbers.Integral) and not isinstance(value, bool))
    if not whole or not 1 <= value <= most:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}.")
    return int(value)


def checked_text(name: str, value: Any) -> str:
    """`value` as text of a sane length that can be printed and saved."""
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {type(value).__name__}.")
    if len(value) > MAX_TEXT:
        raise InputError(f"{name} has {len(value):,} characters; the limit is {MAX_TEXT}. Shorten it.")
    return value.encode("utf-8", "replace").decode()
