"""`Sizing`: what it takes to fit a network to any size of vehicle, with no map and no build."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..base.arrays import Array
from ..kernels.roads.nearest import Grid
from ..osm.extract import Tags
from ..profiles.sized import limits_in
from .timed.caps import TimedCaps
from .timed.rules import TimedRules
from .walkways import WalkwayMap


class Limited(NamedTuple):
    """The parts of a map whose tags depend on a vehicle's size.

    Segment `segments[i]` has `way_tags[tags_of_segment[i]]`, and junction `gates[i]` has `gate_tags[i]`.
    A restriction has its tags, a kind that it has for some size, and the sequences of edges which that kind bans.
    """

    segments: Array
    tags_of_segment: Array
    way_tags: list[Tags]
    gates: Array
    gate_tags: list[Tags]
    restrictions: list[tuple[Tags, str, list[tuple[int, ...]]]]


class Unsplit(NamedTuple):
    """The turns that some size may take, before their split into layers. The rest is as in `Layers`.

    `completing` pairs each sequence of edges that is banned at some hour or size with the turns that end it.
    """

    tail: Array
    head: Array
    arcs: Array
    twin: Array
    through: Array
    completing: list[tuple[tuple[int, ...], list[int]]]


@dataclass(frozen=True, eq=False)
class Sizing:
    """All but `limited` is as for a vehicle that no limit bars. The arrays are those of `Roads`.

    `timed`, `timed_gates` and `timed_bans` have the timed rules of all that is not limited, as in `MapCaps`.
    """

    limited: Limited
    access: Array
    kmh: Array
    limit_kmh: Array
    flags: Array
    gate: Array
    turns: Unsplit
    timed: TimedRules
    timed_gates: TimedCaps
    timed_bans: list[tuple[int, tuple[int, ...]]]
    grid: Grid
    walkways: WalkwayMap

    @cached_property
    def limits(self) -> frozenset[tuple[str, str]]:
        """Each distinct tag that tells sizes apart."""
        limited = self.limited
        of_turns = (tags for tags, _, _ in limited.restrictions)
        return frozenset().union(*map(limits_in, (*limited.way_tags, *limited.gate_tags, *of_turns)))
