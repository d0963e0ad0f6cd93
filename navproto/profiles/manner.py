"""`Manner`: how a traveller moves and is spoken to. A network keeps it, since queries need it."""

from typing import NamedTuple


class Words(NamedTuple):
    """For messages, as in "cars may not", "the car stops", "driving time", "the driven route" and "a long drive"."""

    travellers: str = "cars"
    traveller: str = "car"
    travelling: str = "driving"
    travelled: str = "driven"
    trip: str = "drive"
    out_of_reach: str = "{travellers} cannot reach {place}: it is a walk of {distance} from the entrance of its street."


class Manner(NamedTuple):
    """The defaults are a driver's."""

    words: Words = Words()
    # The table of phrases.toml whose steps take the place of a driver's, if any.
    phrases: str = ""
    # Whether directions give lanes and speed limits, and signposts and the ranks of roads.
    reads_lanes: bool = True
    reads_signs: bool = True
    # Whether turns that follow closely, as at a crossing, are told as what they come to.
    folds_corners: bool = False

    # A car needs a junction or a dead end to turn round. One who `turns_on_the_spot` does so between junctions too.
    needs_room_to_turn: bool = True
    turns_on_the_spot: bool = False
    # A path with no name that joins nothing else is left out if it is shorter than this.
    least_island_m: float = 0.0

    # The distances at which a turn is announced, and a stop is reached, as a share of a driver's.
    scale: float = 1.0
    # In m/s. Below a crawl, a receiver's drift looks like movement. A trace is seldom quicker than `brisk`.
    crawl: float = 4.0
    brisk: float = 15.0
    # Where fixes jump farther than the traveller moves, each jump ahead would drag the place along the route for good.
    # So it may slip back by this many times the usual jump.
    slip: float = 0.0
    # The route is left only for a way that is this far from it. A walker may take either pavement of a street.
    least_apart_m: float = 16.0


DRIVING = Manner()
CYCLING = Manner(
    words=Words("cyclists", "cyclist", "cycling", "ridden", "ride"),
    reads_lanes=False,
    folds_corners=True,
    needs_room_to_turn=False,
    least_island_m=300.0,
    scale=0.6,
    crawl=2.5,
    brisk=9.0,
    slip=4.0,
)
WALKING = Manner(
    words=Words(
        "walkers",
        "walker",
        "walking",
        "walked",
        "walk",
        "No way that is open to walkers leads to {place}: the route stops {distance} short of it.",
    ),
    phrases="walking",
    reads_lanes=False,
    reads_signs=False,
    folds_corners=True,
    needs_room_to_turn=False,
    turns_on_the_spot=True,
    least_island_m=300.0,
    scale=0.4,
    crawl=1.5,
    brisk=4.0,
    slip=4.0,
    least_apart_m=30.0,
)
