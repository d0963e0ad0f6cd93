"""What a driver sees on coming to a junction, for many turns at once."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...kernels.directions.layout import SLIGHT, STRAIGHT, modifier_of, same_number, same_road, turn_between
from .arms import TRUNK_LEVEL, Arms


class Way:
    """Arms of junctions, as seen from the arm that the driver came by. Each attribute is an array."""

    def __init__(self, arm: Array, came: Array) -> None:
        self.arm = arm
        self.angle: Array = turn_between(came["bearing"] + 180, arm["bearing"])
        self.bend: Array = np.abs(self.angle)
        # The same by each of its own sights, which make the last axis.
        self.own_angles: Array = turn_between(came["sights"] + 180, arm["sights"])
        self.level: Array = arm["level"]
        self.link: Array = arm["link"]
        self.ring: Array = arm["ring"]
        self.ferry: Array = arm["ferry"]
        self.inward: Array = arm["inward"]
        self.one_way: Array = arm["inward"] != arm["outward"]
        # A motorway or trunk road, and a link of one.
        self.highway: Array = (self.level <= TRUNK_LEVEL) & ~self.link
        self.ramp: Array = (self.level <= TRUNK_LEVEL) & self.link
        # Whether it is the road that the driver is on.
        self.same_road: Array = same_road(came, arm)
        self.same_number: Array = same_number(came, arm)


class View:
    """Turns at junctions with the same number of arms, from the arms `came` into the arms `taken`.

    The arrays of `came` and `taken` go by turn. Those of `others` have a row for each further arm, so that the
    two broadcast, and `.any(axis=0)` asks whether a junction has such an arm.
    """

    def __init__(self, arms: Arms, came: Array, taken: Array, others: Array, allowed: Array) -> None:
        came_arm, taken_arm = arms.table.take(came), arms.table.take(taken)
        self.came, self.taken = Way(came_arm, came_arm), Way(taken_arm, came_arm)
        self.others = Way(arms.table.take(others), came_arm)
        self.is_partner: Array = taken == came_arm["partner"]
        # The other carriageway of either road is no further road.
        self.seen: Array = (others != came_arm["partner"]) & (others != taken_arm["partner"])
        self.open: Array = self.seen & allowed
        self.has_choice: Array = self.open.any(axis=0)
        junction = arms.junction[came]
        self.circling: Array = arms.circling[junction]
        self.ring_exits: Array = arms.ring_exits[junction]

    def sees(self, such: Array) -> Array:
        """Whether there is such another road, be it closed or oncoming."""
        found: Array = np.any(self.seen & such, axis=0)
        return found

    def may_take(self, such: Array) -> Array:
        found: Array = np.any(self.open & such, axis=0)
        return found

    def angle_of(self, such: Array) -> Array:
        """The angle of the last such other arm, or failing that of the one taken."""
        angle = self.taken.angle
        for row, chosen in zip(self.others.angle, such, strict=True):
            angle = np.where(chosen, row, angle)
        return angle


class Verdict(NamedTuple):
    """What a rule calls the turns of a view to which it applies."""

    applies: Array
    kind: Array | int
    modifier: Array | int = STRAIGHT
    exits: Array | int = 0


def beside(angle: Array, main: Array) -> Array:
    """On its side of the main road, which may itself bend."""
    side = np.where(angle < main, -1, 1)
    modifier: Array = side * np.clip(side * modifier_of(angle), SLIGHT, None)
    return modifier
