"""One trip as one route, however broken its trace."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..directions.comparison import Comparison
from ..directions.lines import joined_line
from ..directions.route import Route
from ..inputs.traces.trips import Trips
from ..kernels.matching.layout import MATCHED, NO_ROUTE, Model
from ..kernels.roads.edges import segment_of
from ..network.network import Network
from ..network.snap_flags import CAN_LEAVE
from .matcher import Matcher
from .matches import Matches
from .reasons import left_out, status_counts

_MOST_BREAKS_NAMED, _MOST_TRIES = 5, 4
# In metres, beyond what the time between two fixes allows.
_LONGEST_WAY_ROUND = 6000.0


class MatchedRoute(Route):
    """The route that a trace took. `unmatched` lists the indices of the fixes that were left out."""

    def __init__(self, comparison: Comparison, unmatched: list[int], warnings: list[str]) -> None:
        super().__init__(comparison, 0)
        self.unmatched, self.warnings = unmatched, warnings
        # Drawn without working out the steps, which would take longer than the match.
        self._line = joined_line(comparison.roads, comparison.routes[0])

    @property
    def geometry(self) -> dict[str, Any]:
        """A GeoJSON LineString, so in (lon, lat)."""
        return {"type": "LineString", "coordinates": self._line.tolist()}

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"unmatched": list(self.unmatched), "warnings": list(self.warnings)}


class Whole(NamedTuple):
    """`pieces` are those of the `matches` that make up the route: none, if there is no route."""

    pieces: Array
    matches: Matches
    unmatched: list[int]
    warnings: list[str]


def match_unbroken(matcher: Matcher, trip: Trips, model: Model, matches: Matches) -> Matches:
    """Match a trip again whose `matches` are broken: go round however slowly, and keep to the fixes."""
    model = model._replace(
        break_cost=_LONGEST_WAY_ROUND,
        haste=0.0,
        gap_m=math.inf,
        least_weight=2 * model.least_weight,
        weight_per_m=2 * model.weight_per_m,
    )
    dropped = np.zeros(len(trip.lat), np.bool_)
    for tries in range(_MOST_TRIES):
        stranded = _stranded(matcher.network, matches)
        if tries and not len(stranded):
            break
        dropped[stranded] = True
        matches = matcher.match(trip._replace(lat=np.where(dropped, np.nan, trip.lat)), model)
        matches.fixes["status"][dropped] = NO_ROUTE
        if len(matches.pieces) == 1:
            break
    return matches


def _stranded(network: Network, matches: Matches) -> Array:
    """The fixes in mid-trip that lie on local, private or cut-off roads next to a break. They lead into a trap."""
    matched = np.flatnonzero(matches.fixes["piece"] >= 0)
    edges = matches.edges[matches.fixes["step"][matched]]
    through = (network.twin[edges] == edges) & (network.snap_flags[segment_of(edges)] & CAN_LEAVE != 0)
    stretch = np.cumsum(through)  # the same for all the fixes from one on a through road to the next
    broken = stretch[np.flatnonzero(np.diff(matches.drive_of_fix[matched]))]
    in_mid_trip = (stretch > 0) & (stretch < np.count_nonzero(through))
    stranded: Array = matched[~through & in_mid_trip & np.isin(stretch, broken)]
    return stranded


def match_whole(matcher: Matcher, trip: Trips, index: Array) -> Whole:
    """If even the unbroken model breaks, the drive with most fixes is the route. Fix i is called `index[i]`."""
    matches, warnings = matcher.match(trip), []
    pieces, kept = matches.pieces, matches.fixes["piece"] >= 0
    if len(pieces) != 1 and len(matches.trip_of_drive) != 1:
        breaks = _breaks(matches)
        matches = match_unbroken(matcher, trip, matcher.model, matches)
        if not len(matches.pieces):
            return Whole(matches.pieces, matches, [], [])
        drive_of_fix = matches.drive_of_fix
        longest = np.bincount(drive_of_fix + 1)[1:].argmax()
        pieces, kept = matches.pieces[matches.drive_of_piece == longest], drive_of_fix == longest
        on_route = np.flatnonzero(kept)
        warnings += _guesses([index[pair] for pair in breaks if on_route[0] <= pair[0] < on_route[-1]])
    if np.count_nonzero(kept) == len(kept):
        return Whole(pieces, matches, [], warnings)
    statuses = matches.fixes["status"]
    warnings.append(left_out(status_counts(np.where(kept | (statuses != MATCHED), statuses, NO_ROUTE))))
    return Whole(pieces, matches, np.sort(index[~kept]).tolist(), warnings)


def _breaks(matches: Matches) -> list[list[int]]:
    """The last fix of each drive, with the first of the next."""
    drive = matches.drive_of_fix
    pairs = itertools.pairwise(np.flatnonzero(drive >= 0).tolist())
    return [[before, after] for before, after in pairs if drive[before] != drive[after]]


def _guesses(breaks: list[Array]) -> list[str]:
    named = ", ".join(f"{before} and {after}" for before, after in breaks[:_MOST_BREAKS_NAMED])
    more = ", ..." * (len(breaks) > _MOST_BREAKS_NAMED)
    warning = f"The route is a guess between fixes {named}{more}: the trace has a gap, or leaves the legal roads."
    return [warning] if breaks else []
