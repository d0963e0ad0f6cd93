"""A drive's state as a client keeps it between fixes. Nothing in it is trusted: kernels check no bounds."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from ..base.limits import MAX_TEXT, MAX_VIA
from ..base.options import MODES
from ..directions.route import stops_of
from ..errors import InputError
from ..inputs.traces.trips import LATEST_S
from ..kernels.navigation.layout import GUESS, MOST_GUESSES, OFF_ROUTE
from ..navigation.branches import as_branch
from ..navigation.checks import is_a_walk
from ..navigation.course import Course
from ..navigation.situation import MOST_CHOICES, Situation
from ..navigation.state import Branch, Choices, Receiver, Spoken, State
from ..network.network import Network
from ..network.snap import with_junction
from ..places.place import Place
from ..routing.leg import Path
from .models import CostQuery

_MOST_EDGES = 20_000
_ROUNDING_M = 0.01

Index = Annotated[int, Field(ge=0, lt=2**31)]
Metres = Annotated[float, Field(ge=-1e8, le=1e8)]
Amount = Annotated[float, Field(ge=0, le=LATEST_S)]
Lat = Annotated[float, Field(ge=-90, le=90)]
Lon = Annotated[float, Field(ge=-180, le=180)]
Small = Annotated[float, Field(ge=0.01, le=1000)]
Velocity = Annotated[float, Field(ge=-1e4, le=1e4)]
Seconds = Annotated[float, Field(ge=-LATEST_S, le=LATEST_S)]


class DriveOptions(CostQuery):
    # Each field is the `Request` field of its name.
    k: int = Field(MOST_CHOICES + 1, ge=1, le=100)
    units: Literal["km", "mi"] | None = None
    lang: Literal["en", "ko", "de"] = "en"


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class _Walk(_Part):
    node: Index
    arcs: list[Index] = Field(max_length=_MOST_EDGES)
    start_m: Amount
    stop_m: Amount


class _Leg(_Walk):
    stop: tuple[Annotated[str, Field(max_length=MAX_TEXT)], Lat, Lon]


class _Branch(_Walk):
    first: Index


class KeptState(_Part):
    """To be sent back as it came. The tuples are those of navigation/state.py, with null for what is not finite."""

    roads: int
    options: DriveOptions
    legs: list[_Leg] = Field(min_length=1, max_length=MAX_VIA + 1)
    guesses: list[tuple[Index, int, Amount, Metres, Amount, Metres, Metres, Amount, Amount]] = Field(
        min_length=1, max_length=MOST_GUESSES
    )
    receiver: tuple[Lat, Lon, Amount | None, Small, Velocity, Velocity, Velocity, Small, Small, Index, Amount, Index]
    branches: list[_Branch] = Field(max_length=2 * MOST_CHOICES)
    renewed: tuple[Metres | None, Amount | None, int]
    spoken: tuple[Index, Index, Amount | None, bool]
    reached: Index
    clock_shift_s: Seconds | None


def packed(network: Network, state: State, options: DriveOptions) -> dict[str, Any]:
    """The fields of a `KeptState`, for orjson, which writes null for what is not finite."""
    course = state.course
    stops = [(place.label[:MAX_TEXT], place.lat, place.lon) for place in stops_of(course.route)]
    return {
        "roads": _fingerprint(network),
        "options": options.model_dump(exclude_defaults=True),
        "legs": [_walk(leg.path) | {"stop": stop} for leg, stop in zip(course.legs, stops, strict=True)],
        "guesses": state.guesses.tolist(),
        "receiver": tuple(state.receiver),
        "branches": [_walk(branch.path) | {"first": branch.first} for branch in state.choices.branches],
        "renewed": state.choices[1:],
        "spoken": tuple(state.spoken),
        "reached": state.reached,
        "clock_shift_s": state.clock_shift_s,
    }


def unpacked(now: Situation, kept: KeptState) -> State:
    """Its route is timed as of `now`."""
    network = now.network
    _require(kept.roads == _fingerprint(network))
    paths = [_path(network, leg) for leg in kept.legs]
    legs = [now.leg(path) for path in paths]
    legs = [leg._replace(spots=(leg.spots[0], with_junction(now.roads, leg.spots[1]))) for leg in legs]
    course = Course(now.route(legs, [Place(*leg.stop, "coordinates") for leg in kept.legs]))

    _require(kept.guesses[0][1] != OFF_ROUTE and kept.reached <= len(legs) and kept.spoken[0] < len(course.spoken))
    for node, index, at_m, *_ in kept.guesses:
        _require(node < len(network.edge) and OFF_ROUTE <= index < len(course.track))
        _require(at_m <= network.length_of_node.item(node) + _ROUNDING_M)
        if index != OFF_ROUTE:
            own_node, _, _, from_m, to_m, _ = course.track.item(index)
            _require(node == own_node and from_m - _ROUNDING_M <= at_m <= to_m + _ROUNDING_M)
    lat, lon, time, *motion = kept.receiver
    route_m, renewed_time, costs = kept.renewed
    step, cues, quicker_time, blocked = kept.spoken
    branches = tuple(_branch(network, course, branch) for branch in kept.branches)
    return State(
        course,
        np.array(kept.guesses, GUESS),
        Receiver._make([lat, lon, _or(time, math.nan), *motion]),
        Choices(branches, _or(route_m, -math.inf), _or(renewed_time, -math.inf), costs),
        Spoken(step, cues, _or(quicker_time, -math.inf), blocked),
        kept.reached,
        _or(kept.clock_shift_s, math.nan),
    )


def _fingerprint(network: Network) -> int:
    """It tells a state from before the map was built again, and from that of another mode."""
    sizes = len(network.turn_s) * 1_000_003 + len(network.roads.lat)
    return (sizes + network.roads.numbering + (MODES.index(network.profile) << 44)) % 2**48


def _walk(path: Path) -> dict[str, Any]:
    return {"node": path.nodes.item(0), "arcs": path.arcs, "start_m": path.start_m, "stop_m": path.stop_m}


def _path(network: Network, walk: _Walk) -> Path:
    _require(walk.node < len(network.edge) and max(walk.arcs, default=-1) < len(network.turn_s))
    arcs = np.array(walk.arcs, np.int32)
    nodes = np.append(np.int32(walk.node), network.graph.out.links["node"][arcs])
    path = Path(nodes, network.edge.take(nodes), arcs, walk.start_m, walk.stop_m)
    _require(is_a_walk(network, path))
    return path


def _branch(network: Network, course: Course, kept: _Branch) -> Branch:
    _require(kept.first < len(course.track))
    branch = as_branch(course, kept.first, _path(network, kept))
    if branch is None:
        raise _unfit()
    return branch


def _or(value: float | None, default: float) -> float:
    return default if value is None else value


def _require(holds: bool) -> None:
    if not holds:
        raise _unfit()


def _unfit() -> InputError:
    return InputError("This drive's state is damaged, or is from another map or mode. Start the drive again.")
