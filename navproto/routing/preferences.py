"""What the driver asks for, in terms of one city's roads."""

from dataclasses import dataclass

from ..profiles.flags import FERRY, MOTORWAY, TOLL, UNPAVED

FLAG_OF_AVOIDABLE = {"motorway": MOTORWAY, "toll": TOLL, "ferry": FERRY, "unpaved": UNPAVED}


@dataclass(frozen=True)
class Preferences:
    """`familiar` holds segments, and is None where no familiar roads were given."""

    optimize: str = "time"
    avoid: tuple[str, ...] = ()
    avoid_streets: frozenset[int] = frozenset()
    familiar: frozenset[int] | None = None


NO_PREFERENCES = Preferences()
