"""What a drive tells its caller after each fix."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from ..base.geo import Point
from ..directions.route import Route
from ..directions.steps import Step
from .state import Branch

ON_ROUTE, OFF_ROAD, ARRIVED, SWITCHED, REROUTED = "on route", "off road", "arrived", "switched", "rerouted"


@dataclass(frozen=True, eq=False)
class Choice:
    """Another way on. It leaves the route after `fork_m`, and takes `extra_s` longer: negative if it is quicker."""

    fork_m: float
    extra_s: float
    _branch: Branch = field(repr=False)
    _make_route: Callable[[], Route] = field(repr=False)

    @cached_property
    def route(self) -> Route:
        """From where the car is, through the stops that remain."""
        return self._make_route()


def key_of(choice: Choice) -> int:
    return choice._branch.key


@dataclass(frozen=True, eq=False)
class Progress:
    """`status` is "on route", "off road" or "arrived"; or for one update "switched" (to a choice) or "rerouted".

    `position` is the (lat, lon) on the `route`, and `step` the next manoeuvre. `say` is to be spoken now.
    Off the road, the rest is as it was when the car was last seen on the route. On a road that leads nowhere, which
    counts as off the road, the route begins on the nearest that does.
    """

    status: str
    route: Route
    position: Point
    step: Step
    to_step_m: float
    remaining_m: float
    remaining_s: float
    say: str | None
    choices: list[Choice]
    speed_limit_kmh: float | None
