"""Turn-by-turn directions. Types and modifiers are OSRM's."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import Point, bearing, turn_angle
from ..kernels.roads.edges import reverse, segment_of
from ..network.delays import HAIRPIN_DEGREES
from ..osm.profile import FERRY, LINK_ROAD, LOCAL, MOTORWAY, ROUNDABOUT
from ..routing.leg import Leg

_STRAIGHT_DEGREES, _SLIGHT_DEGREES, _SHARP_DEGREES = 25, 50, 130
# Another road this close in direction makes a fork.
_FORK_DEGREES = 40
# A name that lasts less than this is a junction's or a bridge's, and is not announced.
_BRIEF_M = 40.0
_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")


@dataclass(frozen=True)
class Step:
    """A manoeuvre at `location` (lat, lon), and the drive from there to the next one."""

    type: str
    modifier: str | None
    name: str
    exit: int | None
    instruction: str
    distance_m: float
    duration_s: float
    location: Point

    def to_dict(self) -> dict[str, Any]:
        return {
            "instruction": self.instruction,
            "type": self.type,
            "modifier": self.modifier,
            "name": self.name,
            "exit": self.exit,
            "distance_m": round(self.distance_m, 2),
            "duration_s": round(self.duration_s, 2),
            "location": list(self.location),
        }


class PlacedStep(NamedTuple):
    """A step, the first and last rows of the leg's line that it covers, and the bearings before and after."""

    step: Step
    rows: tuple[int, int]
    bearings: tuple[int, int]


class _Manoeuvre(NamedTuple):
    """At the start of the leg's edge `at`."""

    at: int
    type: str
    modifier: str | None
    name: str
    exit: int | None = None

    @property
    def is_turn(self) -> bool:
        return self.type not in ("depart", "new name", "merge", "notification") and self.modifier != "straight"


class Walk:
    """A leg's edges, with what is needed to describe the junctions between them."""

    def __init__(self, leg: Leg) -> None:
        self.leg, self.network = leg, leg.metric.network
        self.roads = roads = self.network.roads
        edges = leg.edges
        self.edges: list[int] = edges.tolist()
        self.metres: list[float] = leg.metres.tolist()
        self.flags: list[int] = roads.flags[segment_of(edges)].tolist()
        self.names = [roads.street_name(street) for street in roads.street[segment_of(edges)].tolist()]
        self.setting_off: list[float] = np.nan_to_num(roads.bearing[edges]).tolist()
        self.coming_in: list[float] = np.nan_to_num((roads.bearing[reverse(edges)] + 180) % 360).tolist()
        angles = turn_angle(roads.bearing[reverse(edges[:-1])] + 180, roads.bearing[edges[1:]])
        self.angles: list[float] = [0.0, *np.nan_to_num(angles).tolist()]
        self.degrees: list[int] = [0, *roads.degree[roads.head[edges[:-1]]].tolist()]

    @cached_property
    def manoeuvres(self) -> list[_Manoeuvre]:
        found = [_Manoeuvre(0, "depart", None, self._name_ahead(0))]
        at = 1
        while at < len(self.edges):
            if self.flags[at] & ROUNDABOUT:
                manoeuvre, at = self._roundabout(at)
                found.append(manoeuvre)
            elif action := self._junction(at, found[-1].name):
                found.append(_Manoeuvre(at, *action, self._name_ahead(at)))
            at += 1
        return found

    def _name_ahead(self, at: int) -> str:
        """A ramp or a brief stretch goes by the name of the road that it runs on into."""
        start, travelled = at, 0.0
        while at + 1 < len(self.edges) and not self.flags[at + 1] & ROUNDABOUT:
            travelled += self.metres[at]
            on_ramp = self.flags[at] & LINK_ROAD and not self.names[at]
            if not on_ramp and (travelled >= _BRIEF_M or abs(self.angles[at + 1]) > _SLIGHT_DEGREES):
                break
            at += 1
        return self.names[at] or self.names[start]

    def _roundabout(self, entry: int) -> tuple[_Manoeuvre, int]:
        """The manoeuvre, and the edge that leaves the roundabout."""
        roads, at, exits = self.roads, entry, 0
        while at < len(self.edges) and self.flags[at] & ROUNDABOUT:
            others = (edge for edge in roads.edges_leaving(roads.head[self.edges[at]]) if roads.kmh[edge] > 0)
            at += 1
            taken = self.edges[at : at + 1]
            exits += any(
                not roads.flags[segment_of(e)] & ROUNDABOUT and (e in taken or not roads.flags[segment_of(e)] & LOCAL)
                for e in others
            )
        if at == len(self.edges):
            return _Manoeuvre(entry, "roundabout", None, self.names[entry]), at
        modifier = _modifier(turn_angle(self.coming_in[entry - 1], self.setting_off[at]))
        return _Manoeuvre(entry, "roundabout", modifier, self._name_ahead(at), exits), at

    def _junction(self, at: int, current_name: str) -> tuple[str, str] | None:
        """The type and modifier, or None if the driver just carries on."""
        angle, before, after = self.angles[at], self.flags[at - 1], self.flags[at]
        if self.edges[at] == reverse(self.edges[at - 1]) or (abs(angle) >= HAIRPIN_DEGREES and self.degrees[at] > 2):
            return "turn", "uturn"
        if (before ^ after) & FERRY:
            return "notification", "straight"
        if before & ROUNDABOUT:  # the trip began on it
            return "exit roundabout", _modifier(angle)
        stays = bool(self.names[at]) and self.names[at] == self.names[at - 1]
        on_streets = not (before | after) & (LINK_ROAD | MOTORWAY)
        if stays and on_streets and abs(angle) <= _STRAIGHT_DEGREES and self.names[at] == current_name:
            return None
        rivals = self._rival_angles(at) if self.degrees[at] > 2 else []
        fork = min((rival for rival in rivals if abs(rival - angle) < _FORK_DEGREES), key=abs, default=None)
        side = _modifier(angle) if fork is None else "slight left" if angle < fork else "slight right"
        if after & LINK_ROAD and not before & LINK_ROAD and self.degrees[at] > 2:
            if self._is_fast(at - 1):
                return "off ramp", side
            if self._leads_to_fast_road(at):
                return "on ramp", side
        if before & LINK_ROAD and not after & LINK_ROAD and self._is_fast(at) and abs(angle) < _SLIGHT_DEGREES:
            return "merge", "straight"
        renamed = self.names[at] not in ("", current_name) and self._name_ahead(at) != current_name
        if (
            fork is not None
            and abs(angle) < _SLIGHT_DEGREES
            and not (stays and not before & LINK_ROAD and self._is_only_namesake(at))
        ):
            return "fork", side
        is_obvious = all(abs(rival) > abs(angle) for rival in rivals)
        turns = self.degrees[at] > 2 and abs(angle) > (_SLIGHT_DEGREES if is_obvious else _STRAIGHT_DEGREES)
        road_bends = stays and is_obvious and self._is_only_namesake(at)
        if turns and not road_bends:
            return "continue" if stays else "turn", _modifier(angle)
        return ("new name", "straight") if renamed else None

    def _rivals(self, at: int) -> list[int]:
        """The other legal ways on that a driver could take for this one."""
        roads, edge = self.roads, self.edges[at]
        others = {self.network.edge.item(node) for node, _ in self.network.turns_from(self.edges[at - 1])}
        lowest = roads.level.item(segment_of(edge)) + 1
        return [
            other
            for other in others - {edge, reverse(self.edges[at - 1])}
            if roads.level.item(segment_of(other)) <= lowest
            and not roads.flags.item(segment_of(other)) & (LOCAL | LINK_ROAD) & ~self.flags[at]
        ]

    def _rival_angles(self, at: int) -> list[float]:
        return [turn_angle(self.coming_in[at - 1], self.roads.bearing.item(edge)) for edge in self._rivals(at)]

    def _is_only_namesake(self, at: int) -> bool:
        roads = self.roads
        return all(
            roads.street_name(roads.street.item(segment_of(edge))) != self.names[at] for edge in self._rivals(at)
        )

    def _is_fast(self, at: int) -> bool:
        return bool(self.flags[at] & MOTORWAY or self.roads.level.item(segment_of(self.edges[at])) <= 1)

    def _leads_to_fast_road(self, at: int) -> bool:
        while at + 1 < len(self.edges) and self.flags[at] & LINK_ROAD:
            at += 1
        return self._is_fast(at)


def _modifier(angle: float) -> str:
    size, side = abs(angle), "right" if angle > 0 else "left"
    if size <= _STRAIGHT_DEGREES:
        return "straight"
    return f"slight {side}" if size <= _SLIGHT_DEGREES else side if size <= _SHARP_DEGREES else f"sharp {side}"


def _ordinal(number: int) -> str:
    return f"{number}{'th' if 10 < number % 100 < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def _instruction(manoeuvre: _Manoeuvre, heading: float, boards_ferry: bool) -> str:
    _, kind, modifier, name, exit_number = manoeuvre
    side = (modifier or "").rpartition(" ")[2]
    on_side = "" if side == "straight" else f" on the {side}"
    if modifier == "uturn":
        return "Make a U-turn" + (f" onto {name}" if name else "")
    action, preposition = {
        "depart": (f"Head {_COMPASS[round(heading / 45) % 8]}", "on"),
        "turn": (f"Turn {modifier}", "onto"),
        "continue": (f"Turn {modifier}", "to stay on"),
        "new name": ("Continue", "onto"),
        "fork": (f"Keep {side}", "onto"),
        "merge": ("Merge", "onto"),
        "on ramp": (f"Take the ramp{on_side}", "to"),
        "off ramp": (f"Take the exit{on_side}", "to"),
        "exit roundabout": ("Leave the roundabout", "onto"),
        "notification": ("Take the ferry", "called") if boards_ferry else ("Leave the ferry", "onto"),
        "roundabout": (f"At the roundabout, take the {_ordinal(exit_number)} exit", "onto")
        if exit_number
        else ("Enter the roundabout", "at"),
    }[kind]
    return f"{action} {preposition} {name}" if name else action


def _heading(line: Array) -> float:
    """From the first row of (lon, lat) to the next that differs."""
    (lon, lat), (next_lon, next_lat) = line[0], line[(line != line[0]).any(axis=1).argmax()]
    return float(bearing(lat, lon, next_lat, next_lon))


def leg_steps(walk: Walk, destination: str) -> list[PlacedStep]:
    """From `depart` to `arrive`. They sum to the leg's distance and time."""
    leg, manoeuvres = walk.leg, walk.manoeuvres
    line, rows = leg.line
    # A leg begins and ends part-way along an edge, where that edge's own bearings do not apply.
    setting_off = [_heading(line), *walk.setting_off[1:]]
    arriving = (_heading(line[::-1]) + 180) % 360
    starts = [manoeuvre.at for manoeuvre in manoeuvres]
    metres = np.add.reduceat(leg.metres, starts).tolist()
    seconds = np.add.reduceat(leg.seconds, starts).tolist()
    last_row = len(line) - 1
    steps = []
    for i, span in enumerate(itertools.pairwise([*rows[starts].tolist(), last_row])):
        at, kind, modifier, name, exit_number = manoeuvres[i]
        text = _instruction(manoeuvres[i], setting_off[at], bool(walk.flags[at] & FERRY))
        before = round(walk.coming_in[at - 1]) % 360 if at else 0
        step = Step(kind, modifier, name, exit_number, text, metres[i], seconds[i], _location(line, span[0]))
        steps.append(PlacedStep(step, span, (before, round(setting_off[at]) % 360)))
    arrival = Step("arrive", None, walk.names[-1], None, f"Arrive at {destination}", 0.0, 0.0, _location(line, -1))
    return [*steps, PlacedStep(arrival, (last_row, last_row), (round(arriving) % 360, 0))]


def _location(line: Array, row: int) -> Point:
    return line.item(row, 1), line.item(row, 0)
