"""Which junction a road's lane markings are for, and which lanes lead into each of its turns."""

import functools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...base.arrays import Array
from ...kernels.directions.layout import CIRCLE, MERGE, ROUNDABOUT, SILENT, SLIGHT_DEGREES, U_TURN, turn_between
from ...kernels.roads.edges import is_backward, reverse, segment_of
from ...network.network import Network
from ...network.roads import Roads
from ...osm.extract import Extract
from ...osm.highways import ROAD_LEVELS
from ...profiles.access import DIRECTIONS
from ...profiles.lanes import Markings, read_markings
from ...profiles.profile import Profile
from ..lanes import LaneSet
from .arms import SERVICE_LEVEL, Arms
from .arrows import Branch, arrows_of, point_arrows, valid_lanes

# The nodes of one junction, its stop line among them, lie within this of each other.
_JUNCTION_M = 40.0
_MOST_NODES = 6
_INDICATIONS = {
    "through": "straight",
    "reverse": "uturn",
    "merge_to_left": "slight left",
    "merge_to_right": "slight right",
}


def lanes_by_arc(
    profile: Profile, extract: Extract, network: Network, arms: Arms, turnings: Array
) -> tuple[Array, list[LaneSet]]:
    """For each arc, the index of its lanes in the list. Number 0 has none."""
    markings = _markings(profile, extract, network.roads) if profile.manner.reads_lanes else {}
    approaches = _Approaches(network, arms, turnings, markings)
    numbers: dict[tuple[Markings, tuple[bool, ...]], int] = {((), ()): 0}
    by_arc = np.zeros(len(turnings), np.int32)
    for edge in approaches.markings:
        for came, taken, valid in approaches.turns_marked_on(edge):
            lanes = approaches.markings[edge], tuple(valid)
            by_arc[approaches.arcs(came)[taken]] = numbers.setdefault(lanes, len(numbers))
    return by_arc, [list(zip(map(_indications, markings), valid, strict=True)) for markings, valid in numbers]


def _indications(arrows: tuple[str, ...]) -> list[str]:
    return [_INDICATIONS.get(arrow) or arrow.replace("_", " ") for arrow in arrows]


def _markings(profile: Profile, extract: Extract, roads: Roads) -> dict[int, Markings]:
    """By edge, for those with the tag. They are empty where it cannot be used."""

    @functools.cache
    def read(tag_set: int, direction: str, is_one_way: bool, keeps_left: bool) -> Markings:
        return read_markings(
            profile, extract.tag_sets[tag_set], direction, is_one_way=is_one_way, keeps_left=keeps_left
        )

    keys = [("turn:lanes", f"turn:lanes{direction}") for direction in DIRECTIONS]
    is_tagged = np.array([[plain in tags or own in tags for plain, own in keys] for tags in extract.tag_sets])
    return {
        edge: read(
            roads.tag_set.item(segment_of(edge)),
            DIRECTIONS[is_backward(edge)],
            not roads.is_open.item(reverse(edge)),
            roads.keeps_left.item(segment_of(edge)),
        )
        for edge in np.flatnonzero(is_tagged[roads.tag_set].ravel() & roads.is_open).tolist()
    }


class _Approaches:
    """The edges that have markings, and the turns that follow them."""

    def __init__(self, network: Network, arms: Arms, turnings: Array, markings: dict[int, Markings]) -> None:
        self._network, self._roads, self.markings = network, network.roads, markings
        self._bearing, self._level = arms.table["bearing"], arms.table["level"]
        self._kind, self._modifier = turnings["kind"], turnings["modifier"]
        self.arcs, self._branches = functools.cache(self._arcs_from), functools.cache(self._branches_from)

    def turns_marked_on(self, edge: int) -> Iterator[tuple[int, int, list[bool]]]:
        """The two edges of each turn that an edge's markings are for, and by lane whether it leads into that.

        Arrows that find no road at the edge's end are for a later node of the junction, such as the far carriageway.
        """
        markings = self.markings[edge]
        if not markings or not self._ends_at_its_junction(edge):
            return
        arrows, metres = arrows_of(markings), 0.0
        for _ in range(_MOST_NODES):
            pointing = point_arrows(arrows, self._branches(edge))
            yield from self._turns(edge, markings, pointing)
            arrows -= {arrow for arrow, branch in pointing.items() if arrow != "through" and not branch.minor}
            onward = self._onward(edge)
            if onward is None or onward in self.markings or arrows <= {"through"}:
                return
            edge, metres = onward, metres + self._roads.edge_m.item(onward)
            if metres > _JUNCTION_M:
                return

    def _turns(
        self, edge: int, markings: Markings, pointing: dict[str, Branch]
    ) -> Iterator[tuple[int, int, list[bool]]]:
        branches = {branch.edge: branch for branch in self._branches(edge)}
        has_street = any(not branch.minor and not branch.obvious for branch in branches.values())
        for taken, (arc, *_) in self.arcs(edge).items():
            if self._kind.item(arc) == ROUNDABOUT:
                yield edge, taken, [False] * len(markings)
            elif taken not in branches:
                inner = len(markings) - 1 if self._roads.keeps_left.item(segment_of(edge)) else 0
                side = "right" if self._roads.keeps_left.item(segment_of(edge)) else "left"
                if has_street or taken != reverse(edge):
                    yield edge, taken, [i == inner and side in lane for i, lane in enumerate(markings)]
            elif len(branches) > 1 or not branches[taken].obvious:
                yield edge, taken, valid_lanes(markings, pointing, branches[taken])

    def _ends_at_its_junction(self, edge: int) -> bool:
        """Markings run on past side roads, to where they end.

        Two junctions in a row may have the same ones. The first then ends a way, and has a main road for each arrow.
        """
        markings, later, metres = self.markings[edge], [edge], 0.0
        while (onward := self._onward(later[-1])) is not None and self.markings.get(onward) == markings:
            later.append(onward)
            metres += self._roads.edge_m.item(onward)
            if metres > _JUNCTION_M or len(later) > _MOST_NODES:
                break
        else:
            if len(later) == 1:
                return True
            # An arrow that finds a street further on is not meant for this one.
            here, *further = (self._turning_into(one, SERVICE_LEVEL) for one in later)
            if here and here.isdisjoint(set().union(*further)):
                return True
        way, next_way = self._roads.osm_way[[segment_of(edge), segment_of(later[1])]]
        turns = arrows_of(markings) - {"through"}
        return bool(way != next_way and turns and turns == self._turning_into(edge, ROAD_LEVELS["tertiary"] + 1))

    def _turning_into(self, edge: int, level: int) -> set[str]:
        """The turning arrows that point to a road above this level."""
        pointing = point_arrows(arrows_of(self.markings[edge]), self._branches(edge))
        return {arrow for arrow, branch in pointing.items() if self._level.item(branch.edge) < level} - {"through"}

    def _onward(self, edge: int) -> int | None:
        """The edge that carries the road on."""
        ahead = [one for one in self._branches(edge) if one.obvious or abs(one.angle) <= SLIGHT_DEGREES]
        return min(ahead, key=lambda one: (not one.obvious, abs(one.angle))).edge if ahead else None

    def _arcs_from(self, edge: int) -> dict[int, list[int]]:
        """By the edge that they lead into."""
        network, arcs = self._network, defaultdict(list)
        for node in network.nodes_of(edge):
            for head, arc in network.turns_from(node):
                arcs[network.edge.item(head)].append(arc)
        return arcs

    def _branches_from(self, edge: int) -> list[Branch]:
        """All the ways on but U-turns."""
        heading = self._bearing.item(reverse(edge)) + 180
        return [
            Branch(
                taken,
                turn_between(heading, self._bearing.item(taken)),
                self._kind.item(arc) in (SILENT, MERGE, CIRCLE),
                self._level.item(taken) >= SERVICE_LEVEL > self._level.item(edge),
            )
            for taken, (arc, *_) in self.arcs(edge).items()
            if self._modifier.item(arc) != U_TURN
        ]
