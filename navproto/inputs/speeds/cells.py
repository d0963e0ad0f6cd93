"""The roads and figures in a traffic table's cells. An error's message follows the words "Line 3 of the file"."""

import math
import re
from collections.abc import Callable
from operator import itemgetter

import numpy as np

from ...base.geo import KM_PER_MILE
from ...errors import InputError
from ..synonyms import UNITS
from ..text_tables import parse_id, parse_number
from .coded import Coded
from .directions import BACKWARD, BOTH, F_AND_B, FORWARD, Direction, direction_word, flagged_direction, named_direction
from .rows import LAYOUT, MAX_KMH, NamedRoads

_BLANKS = ("", "-", "nan", "na", "n/a", "#n/a", "<na>", "none", "null")
_ROAD = np.dtype(list(zip(NamedRoads._fields, ["?", "i8", "i8", "i8", "f8", "i1", "f8"], strict=True)))
_KMH_PER_UNIT = {"": 1.0, "km/h": 1.0, "mph": KM_PER_MILE, "m/s": 3.6, "knots": 1.852}
_SECONDS_PER_UNIT = {"": 1.0, "s": 1.0, "min": 60.0, "ms": 0.001}


def turns_nodes_round(roads: Coded) -> bool:
    """Whether one pair of nodes comes with two directions. Otherwise the nodes' order is the direction already."""
    if "direction" not in roads.roles or "from_node" not in roads.roles:
        return False
    first: dict[tuple[str, str], str] = {}
    words = (((cells["from_node"], cells["to_node"]), direction_word(cells["direction"])) for cells in roads.distinct())
    return any(first.setdefault(nodes, word) != word for nodes, word in words if word)


def named_roads(roads: Coded, is_turned: bool, length_unit: str, where: Callable[[int], str]) -> NamedRoads:
    """If the table `is_turned`, backward means from the second node to the first."""
    words = _direction_words(roads)

    def road(cells: dict[str, str]) -> tuple[object, ...]:
        length_m = (_number(cells.get("length", "")) or math.nan) * (1000 if length_unit == "km" else 1)
        if cells.get("way") or "from_node" not in cells:
            [way] = _ids(cells["way"].removeprefix("way/"))
            return True, way, way, -1, length_m, *_direction(cells, words)
        nodes, key = _ids(cells["from_node"], cells["to_node"]), parse_id(cells["key"]) if "key" in cells else None
        if is_turned and cells["direction"]:
            if not (sense := _direction(cells, words).sense):
                raise InputError(
                    f"has the direction {cells['direction']!r:.40} for two nodes. "
                    "Write forward or backward, or give the nodes in the order in which they are driven."
                )
            nodes = nodes[::sense]
        return False, *nodes, -1 if key is None else key, length_m, *BOTH

    table = np.fromiter(roads.parsed(road, where), _ROAD)
    return NamedRoads(*(table[field] for field in NamedRoads._fields))


def kmh_of(cells: dict[str, str], unit: str) -> float:
    """`unit` is the one in the header. A column of units counts only where the header has none."""
    if not unit and (stated := cells.get("speed_unit")):
        unit = UNITS.get(stated.casefold(), stated)
    if unit not in _KMH_PER_UNIT:
        raise InputError(f"has a speed in {unit!r:.40}. Give it in km/h, mph or m/s.")
    speed = _number(cells["speed"])
    if speed is None or speed < 0 or 0 < speed < 0.001 or speed * _KMH_PER_UNIT[unit] > MAX_KMH:
        raise InputError(f"has the speed {cells['speed']!r:.40}; it must be 0 to {MAX_KMH} km/h. {LAYOUT}")
    return speed * _KMH_PER_UNIT[unit]


def seconds_of(cells: dict[str, str], unit: str) -> float:
    cell = cells["travel_time"]
    time = math.inf if cell == "inf" else _number(cell)
    if time is None or time < 0 or unit not in _SECONDS_PER_UNIT:
        raise InputError(f"has the travel time {f'{cell} {unit}'.strip()!r:.40}. Give it in seconds.")
    return time * _SECONDS_PER_UNIT[unit]


def is_blank(cell: str) -> bool:
    return cell.casefold() in _BLANKS


def _direction_words(roads: Coded) -> set[str]:
    if "direction" not in roads.roles:
        return set()
    ids = ("from_node", "to_node") if "from_node" in roads.roles else ("way",)
    used = {(itemgetter(*ids)(cells), direction_word(cells["direction"])) for cells in roads.distinct()}
    return {word for _, word in used} | {F_AND_B for way, word in used if word == "b" and (way, "f") in used}


def _direction(cells: dict[str, str], words: set[str]) -> Direction:
    if "direction" in cells:
        return named_direction(direction_word(cells["direction"]), words)
    for role, if_true in (("is_forward", FORWARD), ("is_backward", BACKWARD)):
        if role in cells:
            return flagged_direction(direction_word(cells[role]), if_true)
    degrees = _number(cell := cells.get("heading", ""))
    if degrees is None:
        return named_direction(direction_word(cell), ())
    if degrees < 0 or degrees > 360:
        raise InputError(f"has the heading {cell!r:.40}; it must be 0 to 360 degrees from north.")
    return Direction(0, degrees)


def _ids(*cells: str) -> list[int]:
    ids = []
    for cell in cells:
        is_plain = len(cell) < 19 and cell.removeprefix("-").isdecimal()
        # The graph has made-up nodes, beside barriers, whose ids are longer than any of OSM's.
        is_made_up = not is_plain and re.fullmatch(r"-4[0-9]{18}", cell)
        osm_id = int(cell) if is_plain or is_made_up else parse_id(cell)
        if osm_id is None:
            rounded = re.fullmatch(r"[\d.,]+e\+?\d+", cell, re.IGNORECASE)
            advice = (
                "A spreadsheet has rounded it: format the column as text and export it again." if rounded else LAYOUT
            )
            raise InputError(f"has {', '.join(cells)!r:.80} where an OSM id belongs. {advice}")
        ids.append(osm_id)
    return ids


def _number(cell: str) -> float | None:
    """NaN for a blank, and None for what is no number."""
    if cell.replace(".", "", 1).isdecimal():
        return float(cell)
    return math.nan if is_blank(cell) else parse_number(cell)
