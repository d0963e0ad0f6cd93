"""`Matrix`: the times and distances between many places."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Array
from ..base.geo import ATTRIBUTION
from ..base.limits import MOST_PAIRS_TIMED_ALONG
from ..base.progress import log
from ..base.units import distance
from ..directions.notices import FERRY_WAIT
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError
from ..inputs.place_lists import listed_places
from ..network.snap import Spot
from .located import PLACE_COLUMNS, Located, locate
from .messages import check_no_stops
from .pairs import Stops
from .planned_pairs import note_farthest
from .travel_table import Block, TravelTable, found

if TYPE_CHECKING:
    import pandas

# A matrix in memory takes 16 bytes a pair.
MOST_PAIRS = 400_000_000
_PAIRS_NAMED = 3


class Matrix:
    """A row for each of the `origins` and a column for each of the `destinations`; NaN where there is no route.

    `warnings` name the places that were not found or are in doubt, and say how many pairs have no route.
    """

    def __init__(
        self, origins: list[Any], destinations: list[Any], block: Block, warnings: list[str], places: list[list[Any]]
    ) -> None:
        self.origins, self.destinations, self.warnings, self._places = origins, destinations, warnings, places
        self.duration_s: NDArray[np.float64] = block.seconds
        self.distance_m: NDArray[np.float64] = block.metres

    @cached_property
    def places(self) -> "pandas.DataFrame":
        """A row for each place, origins first: its `role`, its `name` in the matrix, how it was `given`, what it
        was `taken_for`, that one's `kind`, `lat` and `lon`, its `snap_m` from the road, and any `note`.
        """
        import pandas

        frame = pandas.DataFrame(self._places, columns=list(PLACE_COLUMNS))
        frame = frame.astype(dict.fromkeys(["lat", "lon", "snap_m"], float))
        frame.attrs["attribution"] = ATTRIBUTION
        return frame

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each pair: `origin`, `destination`, `duration_s` and `distance_m`."""
        import pandas

        rows, columns = np.indices(self.duration_s.shape).reshape(2, -1)
        frame = pandas.DataFrame(
            {
                "origin": pandas.Series(self.origins).array.take(rows),
                "destination": pandas.Series(self.destinations).array.take(columns),
                "duration_s": self.duration_s.ravel(),
                "distance_m": self.distance_m.ravel(),
            }
        )
        frame.attrs["attribution"] = ATTRIBUTION
        return frame

    def __repr__(self) -> str:
        missing = _pairs(int(np.isnan(self.duration_s).sum()))
        return f"<Matrix: {len(self.origins):,} by {len(self.destinations):,} places; no route for {missing}>"


class Question:
    """The places of a matrix, looked up and put on their roads. Without `destinations`, the origins are those too."""

    def __init__(self, engine: Engine, request: Request, origins: Any, destinations: Any, crs: object) -> None:
        check_no_stops(request, "A matrix")
        request = request.for_tables(1 if destinations is None else 2)
        self._engine = engine
        self.conditions: Conditions = engine.conditions(request)
        self.request, self.warnings = request, list(self.conditions.notes)
        self.roles = ("Place", "Place") if destinations is None else ("Origin", "Destination")
        self.sides = [self._locate(origins, crs, self.roles[0])]
        if destinations is not None:
            self.sides.append(self._locate(destinations, crs, self.roles[1]))
        self.origin_labels, self.destination_labels = ([one.listed.label for one in self.sides[i]] for i in (0, -1))
        self.origins: Stops = [one.stop for one in self.sides[0]]
        self.destinations: Stops = [one.stop for one in self.sides[-1]]

    def table(self) -> TravelTable:
        return TravelTable(self._engine.planner(self.request, self.conditions), self.destinations, count_ferries=True)

    def _locate(self, given: Any, crs: object, role: str) -> list[Located]:
        listed = listed_places(given, crs, lambda: self._engine.finder.words, self.request.columns)
        located = list(locate(self._engine, self.conditions, listed, online=self.request.online))
        self.warnings += (warning for one in located for warning in one.warnings(role))
        return located


class Shortfall:
    """Notes the pairs of a table that have no route, none at every hour, one that stops short or one by ferry.

    It also counts those whose times are estimated.
    """

    def __init__(self, question: Question) -> None:
        self._question, self._rows_seen = question, 0
        self._found: tuple[Array, Array] = found(question.origins), found(question.destinations)
        self._moved = dict[int, Spot](), dict[int, Spot]()
        self._missing = self._part_time = self._by_ferry = self._estimated = self._in_doubt = self._kept_apart = 0
        self._examples: list[str] = []

    def add(self, block: Block) -> Block:
        first, self._rows_seen = self._rows_seen, self._rows_seen + len(block.seconds)
        missing = np.isnan(block.seconds) & self._found[0][first : self._rows_seen, None] & self._found[1]
        self._missing += int(np.count_nonzero(missing))
        self._part_time += block.part_time
        self._by_ferry += block.by_ferry
        self._estimated += block.estimated
        self._in_doubt += block.in_doubt
        self._kept_apart += block.kept_apart
        for row, spot in block.moved_origins.items():
            note_farthest(self._moved[0], first + row, spot)
        for column, spot in block.moved_destinations.items():
            note_farthest(self._moved[1], column, spot)
        origins, destinations = self._question.origin_labels, self._question.destination_labels
        for pair in np.flatnonzero(missing)[: _PAIRS_NAMED - len(self._examples)].tolist():
            row, column = divmod(pair, len(destinations))
            self._examples.append(f"{origins[first + row]!r:.80} to {destinations[column]!r:.80}")
        return block

    def places(self) -> list[list[Any]]:
        """The rows of `Matrix.places`."""
        question = self._question
        sides = [[one._replace(notes=list(one.notes)) for one in side] for side in question.sides]
        for side, index, note in self._stand_ins():
            sides[side % len(sides)][index].notes.append(note[0].upper() + note[1:])
        return [one.row(role) for role, side in zip(question.roles, sides, strict=False) for one in side]

    def _stand_ins(self) -> Iterator[tuple[int, int, str]]:
        """The side and index of each place whose trips use another road, and a note that says so."""
        when = " then" * bool(self._question.conditions.depart)
        for side, (way, verb) in enumerate((("from", "start"), ("to", "stop"))):
            for index, spot in sorted(self._moved[side].items()):
                instead = f"trips {verb} on another road, {distance(spot.snap_m, 'km')} away"
                yield side, index, f"no legal route leads all the way {way} it{when}, so {instead}."

    def warnings(self) -> Iterator[str]:
        question = self._question
        labels = question.origin_labels, question.destination_labels
        for side, index, note in self._stand_ins():
            yield f"{question.roles[side]} {labels[side][index]!r:.80}: {note}"
        if self._missing:
            yield f"No legal route joins {_pairs(self._missing)}: {_some(self._examples, self._missing)}."
        if self._part_time:
            yield f"No route is legal at every hour for {_pairs(self._part_time)}. Give a departure time to be sure."
        if self._by_ferry:
            yield f"The route takes a ferry for {_pairs(self._by_ferry)}. {FERRY_WAIT}"
        yield from estimate_warnings(self._estimated, self._in_doubt, self._kept_apart)


def estimate_warnings(estimated: int, in_doubt: int, kept_apart: int) -> Iterator[str]:
    """For these counts of a `Block`."""
    remedy = f"A matrix of up to {_pairs(MOST_PAIRS_TIMED_ALONG)} times each route along its length."
    if estimated:
        yield f"The times of {_pairs(estimated)} are estimated, as they last into another hour. {remedy}"
    if in_doubt:
        yield (
            f"A road that closes on the way may cut off {_pairs(in_doubt)} of those. "
            "They are timed as if it stayed open."
        )
    if kept_apart:
        yield (
            f"{_pairs(kept_apart)} that have no route, or use another road at an end, may get through: "
            f"a road opens or closes while they are under way. {remedy}"
        )


def _pairs(count: int) -> str:
    return f"{count:,} pair{'s' * (count != 1)}"


def _some(examples: Sequence[str], count: int) -> str:
    return ", ".join(examples) + " and others" * (count > len(examples))


def travel_matrix(engine: Engine, request: Request, origins: Any, destinations: Any, crs: object) -> Matrix:
    question = Question(engine, request, origins, destinations, crs)
    if (pairs := len(question.origin_labels) * len(question.destination_labels)) > MOST_PAIRS:
        raise InputError(f"A matrix has {pairs:,} pairs; the limit is {MOST_PAIRS:,}. `navproto matrix` has none.")
    shortfall = Shortfall(question)
    block = shortfall.add(question.table().rows(question.origins))
    if lost := question.origins.count(None) + (destinations is not None) * question.destinations.count(None):
        log.warning("%d of the matrix's places could not be used. Its `warnings` say why.", lost)
    warnings = [*question.warnings, *shortfall.warnings()]
    return Matrix(question.origin_labels, question.destination_labels, block, warnings, shortfall.places())
