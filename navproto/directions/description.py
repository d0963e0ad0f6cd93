"""`Description`: what is drawn and said of one route, as a plain record."""

from typing import Any, NamedTuple

from ..base.arrays import Array
from .lanes import copied
from .steps import Step


class Description(NamedTuple):
    """`line` has rows of (lon, lat), and `line_m` the metres from the start to each.

    By step: `steps` has a STEP record, `words` what `Narrator.step` gives, and `rounded` the figures of its JSON:
    metres, seconds, lat, lon and its place on the line.
    """

    line: Array
    line_m: Array
    osm_nodes: Array
    steps: Array
    words: list[dict[str, Any]]
    rounded: list[tuple[float, float, float, float, int]]
    summary: str
    turns: int
    overlap: float
    badges: list[str]

    def step_dicts(self) -> list[dict[str, Any]]:
        steps = list(map(dict.copy, self.words))
        for step, (metres, seconds, lat, lon, point) in zip(steps, self.rounded, strict=True):
            step["distance_m"], step["duration_s"] = metres, seconds
            step["location"], step["geometry_index"] = [lat, lon], point
            if step["lanes"]:
                step["lanes"] = copied(step["lanes"])
        return steps

    def step(self, index: int) -> Step:
        (_, _, lat, lon, point), record = self.rounded[index], self.steps[index]
        figures: dict[str, Any] = {"distance_m": record["metres"].item(), "duration_s": record["seconds"].item()}
        figures |= {"location": (lat, lon), "geometry_index": point}
        if lanes := self.words[index]["lanes"]:
            figures["lanes"] = copied(lanes)
        return Step(**self.words[index] | figures)
