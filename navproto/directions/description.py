"""`Description`: what is drawn and said of one route, as a plain record."""

from typing import Any, NamedTuple

from ..base.arrays import Array
from ..base.records import fields_of
from ..kernels.directions.steps import STEP
from .lanes import copied
from .steps import Step

_FIGURES = fields_of(STEP, "point", "shown_m", "shown_s", "lat", "lon")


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
        for step, (point, metres, seconds, lat, lon) in zip(
            steps, _FIGURES.iter_unpack(self.steps.tobytes()), strict=True
        ):
            step["distance_m"], step["duration_s"] = metres, seconds
            step["location"], step["geometry_index"] = [lat, lon], point
            if step["lanes"]:
                step["lanes"] = copied(step["lanes"])
        return steps

    def step(self, index: int) -> Step:
        record = self.steps[index]
        figures: dict[str, Any] = {"distance_m": record["metres"].item(), "duration_s": record["seconds"].item()}
        figures |= {"location": (record["lat"].item(), record["lon"].item()), "geometry_index": record["point"].item()}
        if lanes := self.words[index]["lanes"]:
            figures["lanes"] = copied(lanes)
        return Step(**self.words[index] | figures)
