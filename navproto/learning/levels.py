"""Factors on the times of groups of edges, which shrink towards 1 where there is little to go by."""

import numpy as np

from ..base.arrays import Array
from ..routing.experience import ANY_HOUR, HOURS

LEAST_FACTOR, MOST_FACTOR = 0.1, 30.0
# The variance of one pass's log time, and how many standard errors make a difference plain.
_PASS_VARIANCE, _PLAIN = 0.36, 4.0


def hour_likeness(other_workday: float, other_day: float, next_hour: float) -> Array:
    """How much a pass in one hour of the week tells about each other hour."""
    day, hour = np.divmod(np.arange(ANY_HOUR), 24)
    same_kind = (day[:, None] < 5) == (day < 5)
    days = np.where(day[:, None] == day, 1.0, np.where(same_kind, other_workday, other_day))
    apart = np.abs(hour[:, None] - hour)
    likeness = np.zeros((HOURS, HOURS))
    likeness[:ANY_HOUR, :ANY_HOUR] = days * next_hour ** np.minimum(apart, 24 - apart)
    return likeness


class Level:
    """A factor for each group of edges, and with a `likeness` for each hour too. Group -1 is the edges without one.

    The factor 1 counts as much as `prior` trips, or fewer where the trips plainly say otherwise.
    """

    def __init__(self, group: Array, prior: float, likeness: Array | None = None) -> None:
        self.group, self._prior, self._likeness = group, prior, likeness
        self.factors = np.ones((group.max() + 2, 1 if likeness is None else HOURS))

    def cells(self, edge: Array, hour: Array) -> Array:
        """Positions in `factors.flat`."""
        cells: Array = self.group[edge] % len(self.factors)
        return cells if self._likeness is None else cells * HOURS + hour

    def refit(self, sums: Array, noise: float) -> None:
        """From the trips, seconds taken and seconds predicted of each cell. `noise` scales the prior."""
        trips, taken_s, predicted_s = sums.reshape(3, *self.factors.shape)
        predicted_s = predicted_s / self.factors
        if self._likeness is not None:
            trips, taken_s, predicted_s = (sum_ @ self._likeness for sum_ in (trips, taken_s, predicted_s))
        ratio = np.divide(taken_s, predicted_s, out=np.ones_like(taken_s), where=predicted_s > 0)
        chance = _PLAIN**2 * noise * _PASS_VARIANCE / np.maximum(trips, 1e-9)
        beyond_chance = np.maximum(np.log(ratio.clip(LEAST_FACTOR)) ** 2 - chance, 0)
        prior = noise / (1 / self._prior + beyond_chance / _PASS_VARIANCE)
        self.factors = ((trips * ratio + prior) / (trips + prior)).clip(LEAST_FACTOR, MOST_FACTOR)
        self.factors[-1] = 1
