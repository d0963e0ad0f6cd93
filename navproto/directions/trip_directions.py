"""The lines, steps and shares of all the routes of a trip, from one call of the kernel."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..kernels.directions.assembly import WORDING, Known, assemble
from ..kernels.directions.lines import LEG
from ..network.roads import Roads
from ..places.place import Place
from ..profiles.riding import Riding
from ..routing.leg import Leg
from .guide import Guide
from .lines import joined, leg_fields, shapes_of
from .narrator import Narrator
from .pushing import with_pushing
from .summaries import main_roads


class LegPart(NamedTuple):
    """One leg's slices of the trip's arrays, and its sums. `flags` are those of any road that it drives."""

    rows: slice
    nodes: slice
    steps: slice
    stretches: slice
    turns: int
    flags: int
    shared_m: float
    stop: Place


class TripDirections:
    """`stops` are the places that the legs lead to. `parts` go by route and leg, and `steps` are STEP records."""

    def __init__(
        self, routes: Sequence[Sequence[Leg]], stops: Sequence[Place], roads: Roads, guide: Guide, narrator: Narrator
    ) -> None:
        self.guide, self.narrator = guide, narrator
        legs = [leg for route in routes for leg in route]
        table = [
            leg_fields(leg, number, stop.lon, stop.lat)
            for number, route in enumerate(routes)
            for leg, stop in zip(route, stops, strict=True)
        ]
        self._drawing, self._assembled = assemble(
            shapes_of(roads),
            Known(guide.turnings, guide.edges, guide.names, roads.flags, roads.manner.folds_corners),
            np.array(table, LEG),
            np.concatenate([leg.path.edges for leg in legs]),
            np.concatenate([leg.path.arcs for leg in legs]),
            # Joined as numbers, since NumPy is slow to join records.
            np.concatenate([leg.times.view(np.float64) for leg in legs]).view(legs[0].times.dtype),
        )
        parts = []
        row = node = step = stretch = 0
        for (rows, nodes, steps, stretches, *sums), stop in zip(
            self._assembled.totals.tolist(), itertools.cycle(stops)
        ):
            slices = slice(row, rows), slice(node, nodes), slice(step, steps), slice(stretch, stretches)
            parts.append(LegPart(*slices, sums[0], sums[1], sums[2], stop))
            row, node, step, stretch = rows, nodes, steps, stretches
        self.parts = [parts[first : first + len(stops)] for first in range(0, len(parts), len(stops))]
        self.line: Array = self._drawing.line
        self.steps: Array = self._assembled.steps[:step]
        self.passages: Array = self._assembled.passages
        if len(roads.riding) and roads.riding[self.passages["edge"]].max() >= Riding.PUSHING:
            self._tell_of_pushing(roads.riding)

    def _tell_of_pushing(self, riding: Array) -> None:
        by_leg, count = [], 0
        for parts in self.parts:
            for i, part in enumerate(parts):
                by_leg.append(with_pushing(self.steps[part.steps], self.passages, self.line, riding, self.guide.edges))
                parts[i], count = part._replace(steps=slice(count, count + len(by_leg[-1]))), count + len(by_leg[-1])
        self.steps = np.concatenate(by_leg, dtype=self.steps.dtype)

    def line_of(self, parts: Sequence[LegPart]) -> Array:
        """Rows of (lon, lat), with each stop once."""
        return joined([self.line[part.rows] for part in parts])

    def metres_along(self, parts: Sequence[LegPart]) -> Array:
        """From the start to each row of that line."""
        by_leg = [self._drawing.row_m[part.rows] for part in parts]
        for i in range(1, len(by_leg)):
            by_leg[i] = by_leg[i] + by_leg[i - 1][-1]
        return joined(by_leg)

    def osm_nodes(self, parts: Sequence[LegPart]) -> Array:
        ids: Array = self._drawing.nodes[parts[0].nodes]
        for part in parts[1:]:
            more = self._drawing.nodes[part.nodes]
            # A stop on a node ends one leg and begins the next.
            ids = np.append(ids, more[1:] if np.array_equal(more[:1], ids[-1:]) else more)
        return ids

    def main_roads(self, rivals: Sequence[Sequence[LegPart]]) -> list[list[str]]:
        """One or two roads that name each of these runs of legs, and tell it from the others."""
        return [
            list(dict.fromkeys([self.narrator.title(self.guide.texts[text], self._streets(parts)) for text in roads]))
            for parts, roads in zip(rivals, main_roads(map(self._weights, rivals)), strict=True)
        ]

    def _streets(self, parts: Sequence[LegPart]) -> Iterator[int]:
        """Those of the steps, the longest step first."""
        steps = self.steps[parts[0].steps.start : parts[-1].steps.stop]
        yield from (steps["road"][np.argsort(-steps["metres"])] // 2).tolist()

    def _weights(self, parts: Sequence[LegPart]) -> dict[int, float]:
        span, assembled = slice(parts[0].stretches.start, parts[-1].stretches.stop), self._assembled
        stretches = zip(assembled.stretch_text[span].tolist(), assembled.stretch_weight[span].tolist(), strict=True)
        if len(parts) == 1:
            return dict(stretches)
        weights: dict[int, float] = {}
        for text, weight in stretches:
            weights[text] = weights.get(text, 0.0) + weight
        return weights

    @cached_property
    def words(self) -> list[dict[str, Any]]:
        """By step, as `Narrator.step` has them."""
        columns = [self.steps[name].tolist() for name in WORDING]
        words = list(map(self.narrator.step, *columns))
        modifiers = columns[WORDING.index("modifier")]
        for parts in self.parts:
            for part in parts:
                last = part.steps.stop - 1
                words[last] = words[last] | {"instruction": self.narrator.arrival(modifiers[last], part.stop.label)}
        return words

    @cached_property
    def rounded(self) -> list[tuple[float, float, float, float, int]]:
        """By step, as in `Description`."""
        steps = self.steps
        columns = steps["metres"].round(2), steps["seconds"].round(2), steps["lat"], steps["lon"], steps["point"]
        return list(zip(*[column.tolist() for column in columns], strict=True))
