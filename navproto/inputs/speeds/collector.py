"""Gathering a traffic table's cells, a block at a time, into `SpeedRows`."""

from array import array
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...base.arrays import Array
from ...base.progress import log
from .cells import is_blank, kmh_of, named_roads, seconds_of, turns_nodes_round
from .coded import Coded
from .columns import DIRECTION_ROLES
from .rows import WHOLE_HOUR, SpeedRows
from .timings import STAMP_ROLES, WEEK_ROLES, is_history, timings

ROWS_AT_ONCE = 1 << 14


class Collector:
    """`units` has the roles that the table has, each with the unit that its header states, or ""."""

    def __init__(self, name: str, units: Mapping[str, str]) -> None:
        def coded(*roles: str) -> Coded:
            return Coded(role for role in roles if role in units)

        self._name, self._units, self._lines = name, units, array("i")
        self._roads = coded("way", "from_node", "to_node", "key", "length", *DIRECTION_ROLES)
        self._speeds, self._seconds = coded("speed", "speed_unit"), coded("travel_time")
        self._weeks, self._stamps, self._records = coded(*WEEK_ROLES), coded(*STAMP_ROLES), coded("unedited")
        # The roles that `rows` found no use for.
        self.unused: list[str] = []
        self._has_parts = False

    def add(self, lines: Sequence[int], cells: Mapping[str, Sequence[str]]) -> None:
        self._lines.extend(lines)
        for column in (self._roads, self._speeds, self._seconds, self._weeks, self._stamps, self._records):
            column.add(cells, len(lines))

    def rows(self, time_zone: str = "UTC") -> SpeedRows:
        line, units = np.frombuffer(self._lines, np.intc), self._units
        is_turned = turns_nodes_round(self._roads)
        if "direction" in units and "from_node" in units and not is_turned:
            self.unused.append("direction")
        roads = named_roads(self._roads, is_turned, units.get("length", ""), self._where)
        kmh = self._figures(self._speeds, lambda cells: kmh_of(cells, units["speed"]), "speed")
        seconds = self._figures(self._seconds, lambda cells: seconds_of(cells, units["travel_time"]), "travel_time")
        is_empty = np.isnan(kmh) & np.isnan(seconds)
        kept: Array | slice = ~is_empty if is_empty.any() else slice(None)

        stamps = self._stamps if self._stamps.roles and is_history(self._roads.codes, self._stamps.codes) else None
        if stamps is None:
            self.unused += self._stamps.roles
        zones = "UTC" if units.get("time") == "utc" else time_zone, time_zone
        timing, minutes = timings(self._weeks, stamps, kept, line[kept], self._name, zones)
        self._has_parts = bool((minutes % WHOLE_HOUR).any())
        records = [cells.get("unedited", "") for cells in self._records.distinct()]
        return SpeedRows(
            self._name,
            line[kept],
            kmh[kept],
            seconds[kept],
            self._roads.codes[kept],
            timing,
            self._records.codes[kept],
            roads,
            minutes,
            [] if all(map(is_blank, records)) else records,
            tuple(line[is_empty].tolist()),
            [],
        )

    def explain(self) -> None:
        """Tells the user what `rows` made of times that are not whole hours of the week."""
        if self._has_parts:
            is_dated = not set(self._stamps.roles) <= set(self.unused)
            log.warning(
                "Note: speeds are kept by the hour. %sA road's rows in %s that fall in one hour are averaged by travel "
                "time, and hold for all of it; a 0 among them closes the road for the hour.",
                "A date stands for its weekday, in every week. " * is_dated,
                self._name,
            )

    def _figures(self, column: Coded, parse: Callable[[dict[str, str]], float], role: str) -> Array:
        if role not in column.roles:
            return np.broadcast_to(np.nan, len(self._lines))
        figures: Array = np.fromiter(column.parsed(parse, self._where), float)[column.codes]
        return figures

    def _where(self, row: int) -> str:
        return f"Line {self._lines[row]} of {self._name}"
