"""Which road each arrow on the lanes points to, at one junction."""

import itertools
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...kernels.directions.layout import SLIGHT_DEGREES, STRAIGHT_DEGREES
from ...profiles.lanes import ARROW_DEGREES, Markings

# The branches of a fork are at most this far apart. The main one leans to a side from the smaller angle on.
_FORK_DEGREES, _LEANING_DEGREES = 60, 5
# What speaks against a reading, in degrees of misfit: an arrow with no road, with a driveway, or with a shared one.
_UNSERVED, _MINOR, _SHARED = 150, 45, 30
# More ways on than this cannot be told apart by arrows.
_MOST_BRANCHES = 6


class Branch(NamedTuple):
    """A legal way on. The `obvious` one needs no words, and a `minor` one is a service road."""

    edge: int
    angle: int
    obvious: bool
    minor: bool


def arrows_of(markings: Markings) -> set[str]:
    """A lane with no arrow leads straight on."""
    return {"through" if arrow == "none" else arrow for lane in markings for arrow in lane} & ARROW_DEGREES.keys()


def point_arrows(arrows: Collection[str], branches: Sequence[Branch]) -> dict[str, Branch]:
    """The reading that fits the angles best and keeps the arrows in order. It leaves out those with no road here."""
    if len(branches) > _MOST_BRANCHES:
        return {}
    ordered = sorted(arrows, key=ARROW_DEGREES.__getitem__)
    options = [[*(one for one in branches if _fits(arrow, one, branches, arrows)), None] for arrow in ordered]
    readings = (
        {arrow: branch for arrow, branch in zip(ordered, chosen, strict=True) if branch}
        for chosen in itertools.product(*options)
    )
    return min(filter(_is_in_order, readings), key=_misfit)


def valid_lanes(markings: Markings, pointing: dict[str, Branch], branch: Branch) -> list[bool]:
    """By lane. Where no arrow points to a side, an unmarked lane at that edge of the road turns there."""
    arrows = {arrow for arrow, target in pointing.items() if target == branch}
    if "through" in arrows:
        arrows.add("none")
    valid = [not arrows.isdisjoint(lane) for lane in markings]
    side, outermost = ("right", -1) if branch.angle > 0 else ("left", 0)
    is_a_turn = abs(branch.angle) > STRAIGHT_DEGREES and not arrows
    if is_a_turn and markings[outermost] == ("none",) and not any(side in arrow for arrow in arrows_of(markings)):
        valid[outermost] = True
    return valid


def _fits(arrow: str, branch: Branch, branches: Sequence[Branch], arrows: Collection[str]) -> bool:
    if arrow == "through":
        return branch.obvious or abs(branch.angle) <= SLIGHT_DEGREES
    side = 1 if ARROW_DEGREES[arrow] > 0 else -1
    if side * branch.angle > STRAIGHT_DEGREES:
        return True
    # Ramps part at a few degrees, so only their order tells them apart.
    forks = any(0 < side * (branch.angle - other.angle) <= _FORK_DEGREES for other in branches if not other.minor)
    least = _LEANING_DEGREES if branch.obvious and "through" in arrows else -SLIGHT_DEGREES
    return forks and side * branch.angle > least


def _is_in_order(reading: dict[str, Branch]) -> bool:
    """Only arrows to the same side may share a road."""
    return all(
        one.angle < other.angle or (one == other and ARROW_DEGREES[left] * ARROW_DEGREES[right] > 0)
        for (left, one), (right, other) in itertools.pairwise(reading.items())
    )


def _misfit(reading: dict[str, Branch]) -> int:
    total = _SHARED * (len(reading) - len(set(reading.values()))) - _UNSERVED * len(reading)
    for arrow, branch in reading.items():
        is_meant = arrow == "through" and branch.obvious
        total += _MINOR * branch.minor + (0 if is_meant else abs(ARROW_DEGREES[arrow] - branch.angle))
    return total
