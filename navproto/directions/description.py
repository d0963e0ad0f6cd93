"""`Description`: what is drawn and said of one route, as a plain record."""

from operator import itemgetter
from typing import Any, NamedTuple

from ..base.arrays import Array
from ..kernels.directions.step_figures import KEYS, put_figures
from ..kernels.settled import settled
from .lanes import copied
from .steps import Step

_put_figures, _lanes_of = settled(put_figures), itemgetter("lanes")


class RidingShares(NamedTuple):
    """Of a route's length. All are None unless it is a cyclist's. A ferry counts for none."""

    cycleway_share: float | None = None
    quiet_share: float | None = None
    busy_share: float | None = None
    pushing_share: float | None = None


class Description(NamedTuple):
    """`line` has rows of (lon, lat), and `line_m` the metres from the start to each.

    By step: `steps` has a STEP record, and `words` what `Narrator.step` gives.
    """

    line: Array
    line_m: Array
    osm_nodes: Array
    steps: Array
    words: list[dict[str, Any]]
    summary: str
    turns: int
    overlap: float
    badges: list[str]
    riding: RidingShares

    def metres_to_steps(self) -> list[float]:
        """By step: how far along the route it is."""
        metres: list[float] = self.line_m[self.steps["point"]].tolist()
        return metres

    def step_dicts(self) -> list[dict[str, Any]]:
        steps = list(map(dict.copy, self.words))
        assert len(steps) == len(self.steps)
        _put_figures(id(steps), id(KEYS), self.steps)
        for step in filter(_lanes_of, steps):
            step["lanes"] = copied(step["lanes"])
        return steps

    def step(self, index: int) -> Step:
        record = self.steps[index]
        figures: dict[str, Any] = {"distance_m": record["metres"].item(), "duration_s": record["seconds"].item()}
        figures |= {"location": (record["lat"].item(), record["lon"].item()), "geometry_index": record["point"].item()}
        if lanes := self.words[index]["lanes"]:
            figures["lanes"] = copied(lanes)
        return Step(**self.words[index] | figures)
