"""Which direction of a way a table's cell means: along its nodes, against them, both, or by the compass."""

import math
import re
from collections.abc import Collection
from typing import NamedTuple

from ...errors import InputError


class Direction(NamedTuple):
    """`sense` is 1 along a way's nodes, -1 against them and else 0. `heading` is in degrees from north, or NaN."""

    sense: int = 0
    heading: float = math.nan


BOTH, FORWARD, BACKWARD = Direction(), Direction(1), Direction(-1)
_WORDS = {
    BOTH: "both bothways bothdirections twoway 2way bidirectional all any * beide 양방향",
    FORWARD: "forward forwards fwd fw f ft fromto ab along with positive pos + +1 vorwärts hin 정방향",
    BACKWARD: "backward backwards bwd bw bck bkwd back reverse reversed rev tf tofrom ba against opposite negative neg "
    "-1 rückwärts rück 역방향",
}
_MEANINGS = {word: direction for direction, words in _WORDS.items() for word in words.split()}
_POINTS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_SHORT_POINTS = ("n", "ne", "e", "se", "s", "sw", "w", "nw")
_MEANINGS |= {
    point + ending: Direction(0, 45.0 * number)
    for points, endings in ((_POINTS, ("", "bound", "ward", "wards")), (_SHORT_POINTS, ("", "b", "bound")))
    for number, point in enumerate(points)
    for ending in endings
}
# Stands among a column's words if one way has both an F and a B. Otherwise B may well mean both.
F_AND_B = "f and b"
# These mean one thing only in a column that also has one of their opposites. Beside a 0, a 1 may be either direction.
_BESIDE = {
    "1": (FORWARD, {"-1"}),
    "-": (BACKWARD, {"+"}),
    "r": (BACKWARD, {"f"}),
    "t": (BACKWARD, {"f"}),
    "b": (BACKWARD, {F_AND_B}),
}
_TRUTHS = dict.fromkeys(["true", "yes", "y", "t", "1"], True) | dict.fromkeys(["false", "no", "n", "f", "0"], False)


def direction_word(cell: str) -> str:
    """The cell without what does not change its meaning: North-bound is northbound, and -1.0 is -1."""
    return re.sub(r"(?<=[0-9])[.,]0+$|(?<=[^\W\d])[\s_./>-]+|(?<=2)[ -]", "", cell.casefold().replace("−", "-"))


def named_direction(word: str, column: Collection[str]) -> Direction:
    """`column` holds all the words of the word's column. A blank means both directions."""
    if word == "b" and "t" in column:
        return BOTH  # Navigation maps write F, T and B for from, towards and both.
    if word in _BESIDE and not _BESIDE[word][1].isdisjoint(column):
        return _BESIDE[word][0]
    if word and word not in _MEANINGS:
        raise InputError(
            f"has the direction {word!r:.40}, which is not clear. Write forward or backward, by the order of the "
            "way's nodes; both; or a point of the compass, such as NB or eastbound."
        )
    return _MEANINGS.get(word, BOTH)


def flagged_direction(word: str, if_true: Direction) -> Direction:
    """For a column of yes and no, such as `is_forward` or `reversed`."""
    if word and word not in _TRUTHS:
        raise InputError(f"has the direction {word!r:.40}, which is not clear. Write true or false.")
    return Direction(if_true.sense if _TRUTHS[word] else -if_true.sense) if word else BOTH
