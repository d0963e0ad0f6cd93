"""All that a drive remembers from one fix to the next. No part of it is ever changed."""

import math
import zlib
from typing import NamedTuple

from ..base.arrays import Array
from ..inputs.traces.trips import FIRST_DATED_S, LATEST_S
from ..routing.leg import Path
from .course import Course


class Receiver(NamedTuple):
    """The last fix that was used, and what the fixes so far have shown.

    `time` is NaN before the first. `offset_m` and `jolt_m` are as in `Sighting`. The velocity is smoothed, in m/s.
    `refused` fixes have come since that jump too far, and for `lost_s` none has been near a road.
    `gap_s` is the time that usually passes between two, and so many have been `used`.
    """

    lat: float = 0.0
    lon: float = 0.0
    time: float = math.nan
    gap_s: float = 1.0
    east: float = 0.0
    north: float = 0.0
    speed: float = 0.0
    offset_m: float = 8.0
    jolt_m: float = 5.0
    refused: int = 0
    lost_s: float = 0.0
    used: int = 0


class Branch(NamedTuple):
    """Another way to the end of the leg. It begins on entry `first` of the track, and follows that for `shared` edges.

    It leaves the route `fork_m` along it.
    """

    path: Path
    first: int
    shared: int
    fork_m: float

    @property
    def key(self) -> int:
        """The same from fix to fix."""
        return zlib.crc32(self.path.edges[self.shared :].tobytes())


class Choices(NamedTuple):
    """The branches, with those just passed, which the car may yet turn out to have taken.

    Near forks were last looked for `route_m` along the route. All routes were at this `time`, under the `costs` of a
    `Situation`.
    """

    branches: tuple[Branch, ...] = ()
    route_m: float = -math.inf
    time: float = -math.inf
    costs: int = 0


class Spoken(NamedTuple):
    """The next of the course's spoken steps, and how many of its three cues are past.

    A quicker way was last on offer at `quicker_time`. `blocked` is whether a closure with no way round has been told.
    """

    step: int = 0
    cues: int = 0
    quicker_time: float = -math.inf
    blocked: bool = False


class State(NamedTuple):
    """`guesses` are the tracker's, and the first is the car's place on the route. It has `reached` so many stops.

    `clock_shift_s` turns a fix's time with no date into Unix seconds; it is NaN where the hour is not known.
    """

    course: Course
    guesses: Array
    receiver: Receiver = Receiver()
    choices: Choices = Choices()
    spoken: Spoken = Spoken()
    reached: int = 0
    clock_shift_s: float = math.nan

    @property
    def place(self) -> tuple[int, float, float]:
        """The car's entry of the track, the metres along that edge, and the metres along the route."""
        _, index, at_m, route_m = self.guesses.item(0)[:4]
        return index, at_m, route_m

    def moment(self, time: float) -> float:
        """In Unix seconds, for a fix's time or with NaN for the start; NaN if the hour is not known."""
        if math.isnan(time):
            return self.clock_shift_s
        return time if time >= FIRST_DATED_S else min(time + self.clock_shift_s, LATEST_S)

    @property
    def next_step(self) -> int:
        """Its index among the route's steps."""
        return self.course.spoken[-1 if self.has_arrived else self.spoken.step]

    @property
    def has_arrived(self) -> bool:
        return self.reached == len(self.course.legs)
