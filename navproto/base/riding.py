"""What a way is like for a cyclist."""

from enum import IntEnum


class Riding(IntEnum):
    """In one direction. A CYCLEWAY may be a way of its own, a track or a painted lane.

    NONE is a ferry, or a way that is closed. Where tags depend on the time, the highest of these holds.
    """

    NONE = 0
    CYCLEWAY = 1
    QUIET = 2
    BUSY = 3
    PUSHING = 4
    CARRYING = 5
