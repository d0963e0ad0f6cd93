"""`Profile`: all that the builder knows of one mode of travel. The rest of this folder reads tags by it."""

import enum
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ..osm.extract import Tags
from .access import Access, access_by_value
from .manner import DRIVING, Manner

if TYPE_CHECKING:
    from .ways import Road


class Speed(NamedTuple):
    """Traffic averages `pace` times the limit, or times `usual_kmh` where no limit is known."""

    usual_kmh: float
    pace: float


class OtherWay(NamedTuple):
    """A way that is no road has the access `untagged`, unless one of the `keys` says otherwise.

    A tag that gives less than `least` closes it.
    """

    keys: tuple[str, ...]
    least: Access
    untagged: Access = Access.CLOSED


class Barriers(NamedTuple):
    """Values of `barrier`, `kerb` and `bollard`. Any other barrier is closed unless an access tag opens it."""

    # These are passed after a wait of `gate_s`, unless they are locked or closed by an access tag.
    gates: Collection[str]
    gate_s: float
    # These are passed with no wait.
    openings: Collection[str]
    low_kerbs: Collection[str]
    # The holder of a key can move these. Private access helps with no other obstacle.
    movable: Collection[str]
    movable_bollards: Collection[str]


class TurnCosts(NamedTuple):
    """The seconds lost at a junction."""

    # On an empty road. A turn's time is that of a right angle, and grows with the square of the angle.
    signal_s: float
    kerb_side_turn_s: float
    crossing_turn_s: float
    give_way_s: float
    u_turn_s: float
    # What other traffic adds in a town, by day and outside the rush. They add up.
    town_main_road_s: float
    town_main_roads_meet_s: float
    town_crossroads_s: float
    town_first_signal_s: float
    town_turn_s: float
    town_u_turn_s: float
    # Turning round in the road is a last resort: a detour of this long is better. It is no part of a route's time.
    u_turn_penalty_s: float
    # Nor is this, which is that of the tightest turn. A right angle has a tenth of it.
    tight_turn_penalty_s: float = 0.0
    # Nor this, which is what a right angle is worth to one who likes a simple route.
    any_turn_penalty_s: float = 0.0

    @property
    def has_town_delays(self) -> bool:
        return any(seconds for name, seconds in self._asdict().items() if name.startswith("town_"))

    @property
    def shuns_turns(self) -> bool:
        return self.tight_turn_penalty_s > 0 or self.any_turn_penalty_s > 0


NO_TURN_COSTS = TurnCosts(*[0.0] * len(TurnCosts._fields))


class TrafficEffect(enum.Enum):
    """What the speeds of a traffic table do to a mode's own. With any effect, the table's closures hold."""

    NONE = enum.auto()
    SLOWS = enum.auto()
    REPLACES = enum.auto()


@dataclass(frozen=True, eq=False)
class Profile:
    """Every tuple of keys has the most specific first."""

    name: str
    # Whether it reads every way and node of a map. If not, it reads the streets, which every source holds,
    # and those of their nodes that have one of the `node_keys`.
    uses_paths: bool
    node_keys: frozenset[str]

    # The kinds of traffic that it is, as access values and turn restrictions name them.
    vehicles: tuple[str, ...]
    access_keys: tuple[str, ...]
    # With none, it goes both ways on every road.
    oneway_keys: tuple[str, ...]
    toll_keys: tuple[str, ...]
    obeys_turn_restrictions: bool
    needs_car_ferry: bool
    # In metres, tonnes and counts, by the names that conditions use. It fits any limit on a measure that is left out.
    size: Mapping[str, float]
    # By key, the values that close a way whatever its access tags say.
    impassable: Mapping[str, Collection[str]]
    # By key and value, the access of a road that has no access tag.
    implied_access: Mapping[str, Mapping[str, Access]]
    # The values of `highway` and of `smoothness` that carry no through traffic.
    minor_roads: Collection[str]
    barely_passable: Collection[str]
    # By `highway`. A way that is neither a road nor listed here is closed.
    other_ways: Mapping[str, OtherWay]
    barriers: Barriers

    # By road class; every class needs one.
    speeds: Mapping[str, Speed]
    # The road class of a way that is no road, by its `highway`; and that of any which is not listed.
    class_of_other_way: Mapping[str, str]
    fallback_class: str
    maxspeed_keys: tuple[str, ...]
    # By key and value, the most km/h that it averages on such a way.
    rough_kmh: Mapping[str, Mapping[str, float]]
    turn_costs: TurnCosts

    # The flags of the segments that snapping shuns, because nobody stops there.
    no_stopping: int
    manner: Manner = DRIVING
    # The flags that mean nothing to it, so that its segments never have them.
    ignored_flags: int = 0
    # The values of `highway` that go by the name of the street beside them, and those whose areas are cut across.
    pavements: Collection[str] = ()
    squares: Collection[str] = ()

    # How many times its seconds a way counts when routes are chosen, from its tags and one of the DIRECTIONS.
    # It is at least 1, and no part of any time that is reported. With none, the best route is the fastest.
    cost_factor: Callable[[Tags, str], float] | None = None
    # It takes the place of `read_road`, where tables alone cannot say what a way is like.
    own_reading: "Callable[[Tags], Road] | None" = None
    # The values of access tags that only this mode knows.
    own_access_values: Mapping[str, Access] = field(default_factory=dict)

    # Whether a request may give the vehicle's own size.
    takes_size: bool = False
    # Whether it reads every form of limit on size, and not only those that could bar a car.
    is_sized: bool = False
    # If so, the profile that it was made from, for which the map's turn restrictions were drawn.
    unsized: "Profile | None" = None
    # Smaller kinds of traffic: what forbids them forbids it, but what lets them in does not let it in.
    lesser_vehicles: tuple[str, ...] = ()
    top_kmh: float = math.inf
    traffic: TrafficEffect = TrafficEffect.NONE

    @cached_property
    def access_of_value(self) -> Mapping[str, Access]:
        return {**access_by_value(self.vehicles), **self.own_access_values}
