"""The named choices of a query. Light enough for `--help` to import."""

from collections.abc import Iterable
from typing import Any

from ..errors import InputError

MODES = ("car", "bicycle", "foot", "truck")
DEFAULT_MODE = MODES[0]
METHODS = ("alternatives", "tmps", "lawler", "exact")
OBJECTIVES = ("time", "distance", "usual")
UNITS = ("km", "mi")
LANGUAGES = ("en", "ko", "de")
AVOIDABLE = ("motorway", "toll", "ferry", "unpaved")

_PLURALS = {"motorways": "motorway", "tolls": "toll", "ferries": "ferry"}


def checked_choice(name: str, value: Any, choices: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {name} {value!r:.60}. Choose from: {', '.join(choices)}.")
    return value


def checked_mode(value: object) -> str:
    return checked_choice("mode", value, MODES)


def checked_avoid(items: Iterable[Any]) -> tuple[str, ...]:
    """Each item may itself be a list with commas."""
    words = {word.strip().lower() for item in items for word in str(item).split(",")} - {""}
    kinds = {checked_choice("kind of road to avoid", _PLURALS.get(word, word), AVOIDABLE) for word in words}
    return tuple(sorted(kinds))
