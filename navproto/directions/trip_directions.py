"""The lines, steps and shares of all the routes of a trip, from one call of the kernel."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.records import end_to_end, packer
from ..kernels.directions.assembly import Known, assemble
from ..kernels.directions.lines import LEG
from ..kernels.directions.summaries import main_roads
from ..kernels.roads.timing import EDGE_TIME
from ..kernels.settled import settled
from ..network.roads import Roads
from ..places.place import Place
from ..routing.leg import Leg
from .guide import Guide
from .lines import joined, leg_fields, shapes_of
from .narrator import Narrator, is_bare_number

_assemble, _main_roads, _as_legs = settled(assemble), settled(main_roads), packer(LEG)
_INDEX = np.dtype(np.int32)


class LegPart(NamedTuple):
    """One leg's slices of the trip's arrays."""

    rows: slice
    steps: slice
    stretches: slice


class TripDirections:
    """`stops` are the places that the legs lead to. The arrays are as in `Assembled`."""

    def __init__(
        self,
        routes: Sequence[Sequence[Leg]],
        stops: Sequence[Place],
        roads: Roads,
        edge_flags: Array,
        guide: Guide,
        narrator: Narrator,
    ) -> None:
        self.guide, self.narrator, self._stops = guide, narrator, stops
        table, edges, arcs, times = [], [], [], []
        for number, route in enumerate(routes):
            for leg, stop in zip(route, stops, strict=True):
                table.append(leg_fields(leg, number, stop.lon, stop.lat))
                edges.append(leg.path.edges)
                arcs.append(leg.path.arcs)
                times.append(leg.times)
        known = Known(guide.turnings, guide.edges, guide.names, edge_flags, roads.riding, roads.manner.folds_corners)
        legs = _as_legs(table), end_to_end(edges, _INDEX), end_to_end(arcs, _INDEX), end_to_end(times, EDGE_TIME)
        self.line, self.row_m, self.nodes, self.steps, self.passages, self._stretches, starts, self.totals = _assemble(
            shapes_of(roads), known, *legs
        )
        self._starts: list[list[int]] = starts.tolist()

    @cached_property
    def parts(self) -> list[list[LegPart]]:
        """By route and leg."""
        parts = [LegPart(*map(slice, starts, stops)) for starts, stops in itertools.pairwise(self._starts)]
        return [parts[first : first + len(self._stops)] for first in range(0, len(parts), len(self._stops))]

    def line_of(self, parts: Sequence[LegPart]) -> Array:
        """Rows of (lon, lat), with each stop once."""
        return joined([self.line[part.rows] for part in parts])

    def metres_along(self, parts: Sequence[LegPart]) -> Array:
        """From the start to each row of that line."""
        by_leg = [self.row_m[part.rows] for part in parts]
        for i in range(1, len(by_leg)):
            by_leg[i] = by_leg[i] + by_leg[i - 1][-1]
        return joined(by_leg)

    def main_roads(self, rivals: Sequence[Sequence[LegPart]]) -> list[list[str]]:
        """One or two roads that name each of these runs of legs, and tell it from the others."""
        spans = np.array([(parts[0].stretches.start, parts[-1].stretches.stop) for parts in rivals], np.int64)
        return [
            self.titles(texts, slice(parts[0].steps.start, parts[-1].steps.stop))
            for parts, texts in zip(rivals, _main_roads(self._stretches, spans).tolist(), strict=True)
        ]

    def titles(self, texts: Sequence[int], steps: slice) -> list[str]:
        """Of the two main roads of these steps, as the kernel gives them."""
        titles = [self.guide.texts[text] for text in texts if text]
        if not any(map(is_bare_number, titles)):
            return titles
        return list(dict.fromkeys([self.narrator.title(title, self._streets(steps)) for title in titles]))

    def _streets(self, span: slice) -> Iterator[int]:
        """Those of the steps, the longest step first."""
        steps = self.steps[span]
        yield from (steps["road"][np.argsort(-steps["metres"])] // 2).tolist()

    def words(self) -> list[dict[str, Any]]:
        """By step, as `Narrator.step` has them."""
        narrator, words = self.narrator, self.narrator.steps(self.steps)
        for (_, stop_of_steps, _), stop in zip(self._starts[1:], itertools.cycle(self._stops)):
            words[stop_of_steps - 1] = narrator.arriving(words[stop_of_steps - 1], stop.label)
        return words
