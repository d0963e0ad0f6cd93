"""The time limits of a reach."""

from collections.abc import Iterable
from typing import Any

from ..errors import InputError

DEFAULT_MINUTES = (5, 10, 15)


def checked_minutes(given: Any, most_limits: int = 30, most_minutes: int = 1440) -> list[float]:
    """One limit or several, or text with commas, as a rising list. Whole numbers become ints."""
    items = given.replace(";", ",").split(",") if isinstance(given, str) else given
    try:
        limits = sorted({float(item) for item in (items if isinstance(items, Iterable) else [items])})
    except (TypeError, ValueError, OverflowError):
        limits = []
    if not 0 < len(limits) <= most_limits or not all(0 < limit <= most_minutes for limit in limits):
        raise InputError(
            f"minutes must be 1 to {most_limits} numbers above 0 and up to {most_minutes}, such as 5,10,15, "
            f"not {given!r:.60}."
        )
    return [int(limit) if limit.is_integer() else limit for limit in limits]
