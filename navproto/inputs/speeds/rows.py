"""A traffic table as arrays. What rows repeat, a road or a time, is held once and numbered."""

from typing import NamedTuple

from ...base.arrays import Array

MAX_KMH = 400
WHOLE_HOUR = 60
LAYOUT = "Each row is from_node,to_node,km/h or way_id,km/h."


class NamedRoads(NamedTuple):
    """By road: the way `start`, or the stretch from the node `start` to the node `end`.

    A `key` (else -1) or a `length_m` (else NaN) names an edge of a graph.
    `sense` and `heading` are a way's `Direction`.
    """

    is_way: Array
    start: Array
    end: Array
    key: Array
    length_m: Array
    sense: Array
    heading: Array

    def ids(self, road: int) -> str:
        return str(self.start[road]) if self.is_way[road] else f"{self.start[road]} to {self.end[road]}"


class SpeedRows(NamedTuple):
    """The rows that have a speed or a travel time. `blank` has the line numbers of the others."""

    name: str
    # By row. A figure that is not given is NaN. `road`, `timing` and `record` are indices into what follows.
    line: Array
    kmh: Array
    seconds: Array
    road: Array
    timing: Array
    record: Array
    roads: NamedRoads
    # By timing and hour of the week: how many of its minutes are meant.
    minutes: Array
    # The texts of `unedited`, which edges of `to_networkx` carry; empty if no row has one.
    records: list[str]
    blank: tuple[int, ...]
    doubts: list[str]
