"""The lines, steps and shares of all the routes of a trip, from one call of the kernel."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..kernels.directions.assembly import LAT, LENGTH, MODIFIER, ROW, SECONDS, Known, assemble
from ..places.place import Place
from ..routing.leg import Leg, joined, shapes_of
from .guide import Guide
from .narrator import Narrator
from .steps import Step
from .summaries import main_roads


class Chapter(NamedTuple):
    """One leg's slices of a story's arrays, and its sums. `flags` are those of any road that it drives."""

    rows: slice
    nodes: slice
    steps: slice
    stretches: slice
    turns: int
    flags: int
    shared_m: float
    stop: Place


class Story:
    """`stops` are the places that the legs lead to. `chapters` go by route and leg."""

    def __init__(
        self, routes: Sequence[Sequence[Leg]], stops: Sequence[Place], guide: Guide, narrator: Narrator
    ) -> None:
        self._texts, self.narrator = guide.texts, narrator
        legs = [leg for route in routes for leg in route]
        roads, speeds = legs[0].metric.network.roads, legs[0].metric.speeds
        table = np.array([_row(leg, *divmod(i, len(stops)), stops) for i, leg in enumerate(legs)], np.float64)
        self.line, self._nodes, self.told = assemble(
            shapes_of(roads),
            Known(guide.turnings, guide.edges, guide.names, roads.flags, speeds.edge_s, speeds.turn_s),
            table,
            np.concatenate([leg.course.edges for leg in legs]),
            np.concatenate([leg.course.arcs for leg in legs]),
        )
        for leg, distance_m in zip(legs, table[:, LENGTH].tolist(), strict=True):
            leg.distance_m = distance_m  # which spares it the sum
        chapters = []
        row = node = step = stretch = 0
        for i, (totals, shared_m) in enumerate(
            zip(self.told.totals.tolist(), self.told.shared_m.tolist(), strict=True)
        ):
            rows, nodes, steps, stretches, turns, flags = totals
            parts = slice(row, rows), slice(node, nodes), slice(step, steps), slice(stretch, stretches)
            chapters.append(Chapter(*parts, turns, flags, shared_m, stops[i % len(stops)]))
            row, node, step, stretch = rows, nodes, steps, stretches
        self.chapters = [chapters[first : first + len(stops)] for first in range(0, len(chapters), len(stops))]
        self.step_table: Array = self.told.steps[:step]
        self.figures: Array = self.told.figures[:step]

    def line_of(self, chapters: Sequence[Chapter]) -> Array:
        """Rows of (lon, lat), with each stop once."""
        return joined([self.line[chapter.rows] for chapter in chapters])

    def osm_nodes(self, index: int) -> list[int]:
        ids: list[int] = []
        for chapter in self.chapters[index]:
            more = self._nodes[chapter.nodes].tolist()
            if not ids:
                ids = more
            else:  # a stop on a node ends one leg and begins the next
                ids += more[1:] if more[:1] == ids[-1:] else more
        return ids

    def main_roads(self, rivals: Iterable[Sequence[Chapter]]) -> list[list[str]]:
        """One or two roads that name each of these runs of legs, and tell it from the others."""
        return [[self._texts[text] for text in roads] for roads in main_roads(map(self._weights, rivals))]

    def _weights(self, chapters: Sequence[Chapter]) -> dict[int, float]:
        span = slice(chapters[0].stretches.start, chapters[-1].stretches.stop)
        stretches = zip(self.told.stretch_text[span].tolist(), self.told.stretch_weight[span].tolist(), strict=True)
        if len(chapters) == 1:
            return dict(stretches)
        weights: dict[int, float] = {}
        for text, weight in stretches:
            weights[text] = weights.get(text, 0.0) + weight
        return weights

    @cached_property
    def words(self) -> list[dict[str, Any]]:
        """By step, as `Narrator.step` has them."""
        words = list(map(self.narrator.step, *self.step_table[:, :ROW].T.tolist()))
        for chapters in self.chapters:
            for chapter in chapters:
                last = chapter.steps.stop - 1
                arrival = self.narrator.arrival(self.step_table.item(last, MODIFIER), chapter.stop.label)
                words[last] = words[last] | {"instruction": arrival}
        return words

    @cached_property
    def _rounded(self) -> list[list[float]]:
        """The metres and the seconds, by step."""
        columns: list[list[float]] = self.figures[:, : SECONDS + 1].round(2).T.tolist()
        return columns

    def step_dicts(self, index: int) -> list[dict[str, Any]]:
        span, (metres, seconds) = self._steps_of(index), self._rounded
        steps = list(map(dict.copy, self.words[span]))
        locations = self.figures[span, LAT:].tolist()
        for step, distance_m, duration_s, location in zip(steps, metres[span], seconds[span], locations, strict=True):
            step["distance_m"], step["duration_s"], step["location"] = distance_m, duration_s, location
        return steps

    def steps(self, index: int) -> list[Step]:
        span = self._steps_of(index)
        steps = []
        for words, (metres, seconds, lat, lon) in zip(self.words[span], self.figures[span].tolist(), strict=True):
            figures: dict[str, Any] = {"distance_m": metres, "duration_s": seconds, "location": (lat, lon)}
            steps.append(Step(**words | figures))
        return steps

    def _steps_of(self, index: int) -> slice:
        return slice(self.chapters[index][0].steps.start, self.chapters[index][-1].steps.stop)


def _row(leg: Leg, route: int, number: int, stops: Sequence[Place]) -> tuple[float, ...]:
    """Its row of the kernel's table of legs."""
    (edges, _, start_m, stop_m), (start, stop), place = leg.course, leg.spots, stops[number]
    ends = start_m, 0.0, start.lon, start.lat, stop.lon, stop.lat
    return route, len(edges), stop_m, *leg.end_seconds(), place.lon, place.lat, *ends
