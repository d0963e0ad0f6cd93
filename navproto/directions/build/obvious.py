"""Whether a driver who is told nothing would take the right road."""

import numpy as np

from ...base.arrays import Array
from ...kernels.directions.layout import SLIGHT_DEGREES, STRAIGHT_DEGREES, same_road
from .arms import SERVICE_LEVEL
from .view import View, Way

# A road this near to dead ahead runs straight on, and one that bends more than the wider angle turns off.
AHEAD_DEGREES, WIDE_DEGREES = 30, 42
# Two roads are told apart by eye if one bends twice as much, and this much more. Less will do if it keeps its name.
_DISTINCT_DEGREES, _DISTINCT_NAMED_DEGREES = 20, 15
# A road that keeps its name or its rank may bend this far unannounced.
_GENTLE_DEGREES = 65
_RUNS_ON_DEGREES = 25
_NOISE_DEGREES = 2


def is_hard(view: View) -> Array:
    """A real turn where some other road runs straight on. It is always announced."""
    hard: Array = (view.taken.bend > WIDE_DEGREES) & view.sees(view.others.bend <= AHEAD_DEGREES)
    hard |= hidden_turn(view) != 0
    return hard


def hidden_turn(view: View) -> Array:
    """The angle of a hard turn that shows only from farther off, or only between carriageways. Otherwise 0."""
    own = view.taken.own_angles
    runs_on = (np.abs(view.others.own_angles) <= _RUNS_ON_DEGREES).any(axis=0)
    angles = own * (runs_on & (np.abs(own) > SLIGHT_DEGREES))
    return np.where(angles[:, 0] != 0, angles[:, 0], angles[:, 1])


def is_obvious(view: View) -> Array:
    """The way taken stands out from every other."""
    obvious: Array = ~view.sees(~_stands_out(view)) & ~is_hard(view) & ~_is_middle_branch(view)
    return obvious & ~_joins_through_road(view) & ~_enters_driveway(view)


def has_obvious_rival(view: View) -> Array:
    """The driver would rather take some other way."""
    return view.may_take(_outranks(view.came, view.others, view.taken))


def is_lesser(way: Way, than: Way) -> Array:
    much_lower = way.level - than.level >= 2
    lesser: Array = much_lower | _is_driveway(way, than) | (way.link & ~than.link & (than.level < SERVICE_LEVEL))
    return lesser


def _is_driveway(way: Way, beside: Way) -> Array:
    driveway: Array = (way.level >= SERVICE_LEVEL) & (beside.level < SERVICE_LEVEL)
    return driveway


def _is_middle_branch(view: View) -> Array:
    """With a like road close on either side, only its name can make one the way on."""
    taken, others = view.taken, view.others
    close = (np.abs(others.angle - taken.angle) <= AHEAD_DEGREES) & ~is_lesser(others, taken)
    flanked = view.may_take(close & (others.angle < taken.angle)) & view.may_take(close & (others.angle > taken.angle))
    middle: Array = flanked & (~taken.same_road | view.may_take(close & others.same_road))
    return middle


def _joins_through_road(view: View) -> Array:
    """The driver's own road ends at an angle on one that passes through."""
    taken, others = view.taken, view.others
    passes = same_road(others.arm, taken.arm) & (np.abs(np.abs(others.angle - taken.angle) - 180) <= WIDE_DEGREES)
    joins: Array = ~taken.same_road & ~taken.link & (taken.bend > AHEAD_DEGREES) & view.sees(passes)
    return joins


def _enters_driveway(view: View) -> Array:
    enters: Array = _is_driveway(view.taken, view.came) & (view.taken.bend > STRAIGHT_DEGREES) & view.has_choice
    return enters


def _stands_out(view: View) -> Array:
    taken, others = view.taken, view.others
    beats_closed = (taken.bend <= WIDE_DEGREES) & ((others.bend > taken.bend) | (taken.bend <= AHEAD_DEGREES))
    return _outranks(view.came, taken, others) | (beats_closed & ~view.open)


def _outranks(came: Way, way: Way, other: Way) -> Array:
    ranks_higher = _keeps_the_road(way, other) | _is_the_main_road(came, way, other)
    # Rank counts for nothing against a street that runs straight on while the way turns off.
    is_street = ~other.link & ~_is_driveway(other, way)
    is_outflanked = is_street & (other.bend <= STRAIGHT_DEGREES) & (way.bend > AHEAD_DEGREES)
    outranks: Array = _is_straighter(way, other) | (ranks_higher & ~is_outflanked)
    return outranks


def _is_straighter(way: Way, other: Way) -> Array:
    margin = np.where(way.same_road & ~other.same_road, _DISTINCT_NAMED_DEGREES, _DISTINCT_DEGREES)
    distinct = (other.bend > 2 * way.bend + _NOISE_DEGREES) & (other.bend > way.bend + margin)
    straighter: Array = distinct & (way.bend <= np.where(way.same_road, _GENTLE_DEGREES, SLIGHT_DEGREES))
    return straighter


def _keeps_the_road(way: Way, other: Way) -> Array:
    """Against a lower road of another name."""
    keeps = way.same_road & ~other.same_road & (way.level < other.level) & (way.link <= other.link)
    kept: Array = keeps & (way.bend <= WIDE_DEGREES) & (way.bend <= other.bend + _DISTINCT_NAMED_DEGREES)
    return kept


def _is_the_main_road(came: Way, way: Way, other: Way) -> Array:
    """Past a driveway it may bend at any angle, if it keeps its name."""
    is_main = is_lesser(other, way) & is_lesser(other, came) & (way.link <= came.link)
    is_main &= way.same_road | ~other.same_road | other.link | (way.bend < other.bend)
    main: Array = is_main & (way.bend <= np.where(way.same_road & _is_driveway(other, way), 180, SLIGHT_DEGREES))
    return main
