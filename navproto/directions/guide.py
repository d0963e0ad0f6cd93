"""`Guide`: all that directions need to know of a city, worked out when it is built."""

from dataclasses import dataclass
from functools import cached_property

from ..base.arrays import Array
from ..network.roads import Roads
from .lanes import LaneSet
from .names import Sign
from .narrator import Narrator
from .speed_limits import SpeedLimits


@dataclass(frozen=True, eq=False)
class Guide:
    """A TURNING for each arc, an EDGE for each edge and a NAME for each street, and what they index."""

    turnings: Array
    edges: Array
    names: Array
    texts: list[str]
    signs: list[Sign]
    lanes: list[LaneSet]
    limits: SpeedLimits

    def narrator(self, roads: Roads, lang: str) -> Narrator:
        """The same one each time, since it remembers its phrases."""
        if lang not in self._narrators:
            self._narrators[lang] = Narrator(roads.streets, self.signs, self.lanes, lang, roads.manner.phrases)
        return self._narrators[lang]

    @cached_property
    def _narrators(self) -> dict[str, Narrator]:
        return {}
