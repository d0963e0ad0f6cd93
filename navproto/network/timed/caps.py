"""Upper bounds on access or speed that hold only at some hours."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array


class TimedCaps(NamedTuple):
    """While rule `rule[i]` is in force, item `at[i]` of some array is at most `most[i]`."""

    rule: Array
    at: Array
    most: Array

    def applied(self, values: Array, in_force: Collection[int] | None = None) -> Array:
        """By default, every rule is in force."""
        rows = slice(None) if in_force is None else np.isin(self.rule, list(in_force))
        limited = values.copy()
        np.minimum.at(limited, self.at[rows], self.most[rows].astype(values.dtype))
        return limited


def joined(caps: TimedCaps, more: TimedCaps, first_rule: int = 0) -> TimedCaps:
    """The rules of `more` are numbered on from `first_rule`."""
    more = more._replace(rule=more.rule + first_rule)
    return TimedCaps(*(np.append(one, other).astype(one.dtype) for one, other in zip(caps, more, strict=True)))
