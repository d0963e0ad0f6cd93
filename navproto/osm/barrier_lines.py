"""Barriers that are mapped as ways. Where one crosses a road, the node that they share takes its tags."""

from .extract import Tags
from .selectors import Selector

# These are put across a road to control its traffic.
ROADBLOCKS = (
    "gate", "lift_gate", "swing_gate", "sliding_gate", "bollard", "block", "chain", "cycle_barrier", "bus_trap",
    "height_restrictor", "debris", "log",
)  # fmt: skip
# These also run beside roads. Where one crosses a road, it often has a gate that nobody has mapped.
ENCLOSURES = ("fence", "wall", "hedge", "jersey_barrier", "guard_rail")
BARRIER_LINES: Selector = {"barrier": (*ROADBLOCKS, *ENCLOSURES)}

# A tag of our own: the node's barrier is that of a way through it.
ON_LINE = "navproto:barrier_line"

# A line's width is its thickness, and its name is that of what it encloses.
_NOT_OF_THE_CROSSING = ("width", "name", "addr:")


def crossing_tags(line: Tags) -> Tags:
    return {key: value for key, value in line.items() if not key.startswith(_NOT_OF_THE_CROSSING)} | {ON_LINE: "yes"}
