"""What can only be said of a route beside the others of its trip."""

import datetime
from collections.abc import Sequence
from functools import cached_property

from ..base.arrays import Array
from ..places.place import Place
from ..profiles.flags import FERRY, MOTORWAY, TOLL
from ..routing.leg import Leg
from .guide import Guide
from .story import Story

_USES = {"uses tolls": TOLL, "uses motorway": MOTORWAY, "uses ferry": FERRY}


class Comparison:
    """`stops` are the places that the legs lead to. Without `units`, they are the city's own.

    Routes that were given rather than `searched` for are best at nothing.
    """

    def __init__(
        self,
        routes: Sequence[Sequence[Leg]],
        stops: Sequence[Place],
        guide: Guide,
        depart: datetime.datetime | None = None,
        lang: str = "en",
        units: str | None = None,
        *,
        searched: bool = True,
    ) -> None:
        self._searched = searched
        self.routes, self._stops, self._guide, self.depart, self._lang = routes, stops, guide, depart, lang
        self._metric = routes[0][0].metric
        self.units = units or ("mi" if self._metric.network.roads.region.miles else "km")

    @cached_property
    def story(self) -> Story:
        narrator = self._guide.narrator(self._metric.network.roads, self._lang)
        return Story(self.routes, self._stops, self._guide, narrator)

    @cached_property
    def durations_s(self) -> list[float]:
        return [sum([leg.duration_s for leg in legs]) for legs in self.routes]

    @cached_property
    def distances_m(self) -> list[float]:
        return [sum([leg.distance_m for leg in legs]) for legs in self.routes]

    @cached_property
    def turns(self) -> list[int]:
        return [sum([chapter.turns for chapter in chapters]) for chapters in self.story.chapters]

    def overlap(self, index: int) -> float:
        if not index or not self.distances_m[index]:
            return 1.0
        return min(sum([chapter.shared_m for chapter in self.story.chapters[index]]) / self.distances_m[index], 1.0)

    def metres_where(self, index: int, chosen: Array) -> float:
        """How far a route drives on the chosen segments."""
        return sum(leg.metres_on(chosen) for leg in self.routes[index])

    @cached_property
    def familiar_shares(self) -> list[float | None]:
        familiar = self._metric.familiar
        return [
            None if familiar is None else min(self.metres_where(i, familiar) / (total_m or 1), 1.0)
            for i, total_m in enumerate(self.distances_m)
        ]

    @cached_property
    def _winners(self) -> dict[str, int]:
        """A route on its own is only called what it is known to be best at."""
        metric = self._metric
        if not self._searched:
            return {}
        winners = {"usual": 0} if metric.preferences.optimize == "usual" else {}
        if len(self.routes) == 1:
            return winners if winners or metric.penalised else {"fastest" if metric.is_time else "shortest": 0}
        contests: dict[str, Sequence[float]] = {
            "fastest": self.durations_s,
            "shortest": self.distances_m,
            "fewest turns": self.turns,
        }
        if any(self.familiar_shares):
            contests["most familiar"] = [-(share or 0) for share in self.familiar_shares]
        return winners | {badge: values.index(min(values)) for badge, values in contests.items()}

    def badges(self, index: int) -> list[str]:
        flags = 0
        for chapter in self.story.chapters[index]:
            flags |= chapter.flags
        best_at = [badge for badge, winner in self._winners.items() if winner == index]
        return best_at + [badge for badge, flag in _USES.items() if flags & flag]

    @cached_property
    def summaries(self) -> list[str]:
        story = self.story
        return [story.narrator.summary(roads) for roads in story.main_roads(story.chapters)]
