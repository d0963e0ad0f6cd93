"""`Matrix`: the times and distances between many places."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Array
from ..base.geo import ATTRIBUTION
from ..base.progress import log
from ..base.units import distance
from ..directions.notices import FERRY_WAIT, place_doubts
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError, NavprotoError
from ..inputs.place_lists import PlaceList, listed_places
from ..network.snap import Spot
from ..routing.stops import Stop, on_road
from .messages import check_no_stops, in_one_line
from .pairs import Stops
from .travel_table import Block, TravelTable, found, note_farthest

if TYPE_CHECKING:
    import pandas

# A matrix in memory takes 16 bytes a pair.
MOST_PAIRS = 400_000_000
_PAIRS_NAMED = 3


class Matrix:
    """A row for each of the `origins` and a column for each of the `destinations`; NaN where there is no route.

    `warnings` name the places that were not found or are in doubt, and say how many pairs have no route.
    """

    def __init__(self, origins: list[Any], destinations: list[Any], block: Block, warnings: list[str]) -> None:
        self.origins, self.destinations, self.warnings = origins, destinations, warnings
        self.duration_s: NDArray[np.float64] = block.seconds
        self.distance_m: NDArray[np.float64] = block.metres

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
        self._engine = engine
        self.conditions: Conditions = engine.conditions(request)
        self.request, self.warnings = request, list(self.conditions.notes)
        self.roles = ("Place", "Place") if destinations is None else ("Origin", "Destination")
        self.origin_labels, self.origins = self._locate(origins, crs, self.roles[0])
        self.destination_labels, self.destinations = (
            (self.origin_labels, self.origins)
            if destinations is None
            else self._locate(destinations, crs, self.roles[1])
        )

    def table(self) -> TravelTable:
        return TravelTable(self._engine.planner(self.request, self.conditions), self.destinations, count_ferries=True)

    def _locate(self, given: Any, crs: object, role: str) -> tuple[list[Any], Stops]:
        listed: PlaceList = listed_places(given, crs, lambda: self._engine.finder.words)
        metric, stops = self._engine.metric(self.conditions), list[Stop | None]()
        for label, value in zip(*listed, strict=True):
            stop = None
            try:
                if isinstance(value, InputError):
                    raise value
                stop = on_road(metric, self._engine.place(value, online=self.request.online))
                for doubt in place_doubts(stop.place, stop.spot):
                    self.warnings.append(f"{role} {label!r:.80}: {doubt}")
            except NavprotoError as error:
                self.warnings.append(f"{role} {label!r:.80} has no routes: {in_one_line(error)}")
            stops.append(stop)
        return listed.labels, stops


class Shortfall:
    """Notes the pairs of a table that have no route, none at every hour, one that stops short or one by ferry."""

    def __init__(self, question: Question) -> None:
        self._question, self._rows_seen = question, 0
        self._found: tuple[Array, Array] = found(question.origins), found(question.destinations)
        self._moved = dict[int, Spot](), dict[int, Spot]()
        self._missing = self._part_time = self._by_ferry = 0
        self._examples: list[str] = []

    def add(self, block: Block) -> Block:
        first, self._rows_seen = self._rows_seen, self._rows_seen + len(block.seconds)
        missing = np.isnan(block.seconds) & self._found[0][first : self._rows_seen, None] & self._found[1]
        self._missing += int(np.count_nonzero(missing))
        self._part_time += block.part_time
        self._by_ferry += block.by_ferry
        for row, spot in block.moved_origins.items():
            note_farthest(self._moved[0], first + row, spot)
        for column, spot in block.moved_destinations.items():
            note_farthest(self._moved[1], column, spot)
        origins, destinations = self._question.origin_labels, self._question.destination_labels
        for pair in np.flatnonzero(missing)[: _PAIRS_NAMED - len(self._examples)].tolist():
            row, column = divmod(pair, len(destinations))
            self._examples.append(f"{origins[first + row]!r:.80} to {destinations[column]!r:.80}")
        return block

    def warnings(self) -> Iterator[str]:
        question = self._question
        labels, when = (question.origin_labels, question.destination_labels), " then" * bool(question.conditions.depart)
        for side, (way, verb) in enumerate((("from", "start"), ("to", "stop"))):
            for index, spot in sorted(self._moved[side].items()):
                yield (
                    f"{question.roles[side]} {labels[side][index]!r:.80}: no legal route leads all the way {way} it"
                    f"{when}, so trips {verb} on another road, {distance(spot.snap_m, 'km')} away."
                )
        if self._missing:
            yield f"No legal route joins {_pairs(self._missing)}: {_some(self._examples, self._missing)}."
        if self._part_time:
            yield f"No route is legal at every hour for {_pairs(self._part_time)}. Give a departure time to be sure."
        if self._by_ferry:
            yield f"The route takes a ferry for {_pairs(self._by_ferry)}. {FERRY_WAIT}"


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
    return Matrix(
        question.origin_labels, question.destination_labels, block, [*question.warnings, *shortfall.warnings()]
    )
