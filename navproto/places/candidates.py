"""Listing the places that a text fits, each with what tells it from the others."""

import re
from collections.abc import Sequence

from ..errors import AmbiguousPlaceError
from .place import Place

MOST_LISTED = 10

_AFTER_THE_PIN = re.compile(r"(@-?[0-9.]+,-?[0-9.]+) +- [^@]*$")


def listed(place: Place) -> str:
    """Its line in a list: "Old Mill @52.10000,-1.20000 - museum, Easton"."""
    details = ", ".join(filter(None, [place.category, place.district]))
    return f"{place.label} - {details or place.kind}"


def label_in(line: str) -> str:
    """A whole line of a list may be pasted back."""
    return _AFTER_THE_PIN.sub(r"\1", line)


def ambiguity(text: str, candidates: Sequence[Place], total: int, reason: str = "") -> AmbiguousPlaceError:
    """Its message has one line before those of the candidates."""
    lines = [f"{text!r} fits {total:,} places{reason and ', and '}{reason}. Give one of these:"]
    lines += (" ".join(listed(place).split()) for place in candidates)
    if total > len(candidates):
        lines.append(f"... and {total - len(candidates)} more")
    return AmbiguousPlaceError("\n  ".join(lines), text, candidates)


def lines_of(error: AmbiguousPlaceError) -> list[str]:
    """One for each candidate."""
    return [line.strip() for line in str(error).split("\n")[1 : 1 + len(error.candidates)]]


def with_distances(error: AmbiguousPlaceError, metres: list[float], in_words: list[str]) -> AmbiguousPlaceError:
    lines = str(error).split("\n")
    for i, words in enumerate(in_words, 1):
        lines[i] += f", {words}"
    measured = AmbiguousPlaceError("\n".join(lines), error.text, error.candidates)
    measured.distances_m = metres
    return measured
