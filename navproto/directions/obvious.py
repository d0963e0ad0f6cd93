"""Whether a driver who is told nothing would take the right road."""

import numpy as np

from ..base.arrays import Array
from .arms import SERVICE_LEVEL
from .view import View, Way

# A road this near to dead ahead runs straight on, and one that bends more than the wider angle is a turn.
AHEAD_DEGREES, WIDE_DEGREES = 30, 42
# Two roads are told apart by eye if one bends twice as much, and this much more.
_DISTINCT_DEGREES = 25
# A road that keeps its name may bend this much more than another, and still be the one to follow.
_LEEWAY_DEGREES = 10
_GENTLE_DEGREES = 60


def is_hard(view: View) -> Array:
    """A real turn where some other road runs straight on. It is always announced."""
    hard: Array = (view.taken.bend > WIDE_DEGREES) & view.sees(view.others.bend <= AHEAD_DEGREES)
    return hard


def is_obvious(view: View) -> Array:
    """The way taken stands out from every other."""
    return ~view.sees(~_stands_out(view)) & ~is_hard(view)


def has_obvious_rival(view: View) -> Array:
    """The driver would rather take some other way."""
    return view.may_take(_outranks(view.came, view.others, view.taken))


def is_lesser(way: Way, than: Way) -> Array:
    much_lower = way.level - than.level >= 2
    is_service = (way.level >= SERVICE_LEVEL) & (than.level < SERVICE_LEVEL)
    lesser: Array = much_lower | is_service | (way.link & ~than.link & (than.level < SERVICE_LEVEL))
    return lesser


def _stands_out(view: View) -> Array:
    taken, others = view.taken, view.others
    beats_closed = (taken.bend <= WIDE_DEGREES) | is_lesser(others, taken)
    beats_closed |= (taken.bend <= _GENTLE_DEGREES) & (others.bend > taken.bend + _DISTINCT_DEGREES)
    return np.where(view.open, _outranks(view.came, taken, others), beats_closed)


def _outranks(came: Way, way: Way, other: Way) -> Array:
    outranks: Array = (
        _is_straighter(came, way, other) | _keeps_the_road(way, other) | _is_the_main_road(came, way, other)
    )
    return outranks


def _is_straighter(came: Way, way: Way, other: Way) -> Array:
    """Unless it is the driver's own road that turns away."""
    distinct = (other.bend > 2 * way.bend) & (other.bend > way.bend + _DISTINCT_DEGREES)
    turns_away = other.same_road & ~way.same_road & (other.level == came.level) & (other.link == came.link)
    straighter: Array = distinct & (way.bend <= WIDE_DEGREES) & ~turns_away
    return straighter


def _keeps_the_road(way: Way, other: Way) -> Array:
    keeps = way.same_road & ~other.same_road & ~is_lesser(way, other)
    kept: Array = keeps & (way.bend <= WIDE_DEGREES) & (way.bend <= other.bend + _LEEWAY_DEGREES)
    return kept


def _is_the_main_road(came: Way, way: Way, other: Way) -> Array:
    """It may bend far if it keeps its name."""
    is_main = is_lesser(other, way) & is_lesser(other, came)
    main: Array = is_main & ((way.bend <= _GENTLE_DEGREES) | (way.same_road & (way.level == came.level)))
    return main
