"""Whether a match lies in the town and postcode that were typed with it."""

from functools import cached_property

import numpy as np

from ..base.geo import distance_m
from .gazetteer import Gazetteer, area_key
from .readings import Context
from .vocabulary import romanise

NEARBY_AREA = 0.1
OTHER_POSTCODE = 0.1
OTHER_AREA = 0.3
UNKNOWN_WORDS = 0.6
_PER_UNKNOWN_WORD = 0.1
# Worse than a typo, since the word may belong to the name.
CROWDED = 1.0


class Surroundings:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._areas = gazetteer.areas
        self._postcodes = set(gazetteer.postcodes)
        self._postal_regions = {code[:2] for code in gazetteer.postcodes}

    def may_be_house_number(self, context: Context) -> bool:
        """Whether digits were taken for a postcode that the city is not known to have."""
        return any(code.isdecimal() and code not in self._postcodes for code in context.postcodes)

    def judge(self, context: Context, lat: float, lon: float, town: str, postcode: str) -> tuple[float, list[str]]:
        """The penalty, and what could not be confirmed. `town` and `postcode` are the match's own tags."""
        penalty, doubts = 0.0, []
        for key in context.areas:
            areas = self._areas[key]
            if area_key(town) == key or (not town and self.nearest_settlement(lat, lon) == areas[0][0]):
                continue
            if any(distance_m(lat, lon, area[1], area[2]) <= area[3] for area in areas):
                penalty += NEARBY_AREA
            else:
                penalty += OTHER_AREA
                doubts.append(f"not in {areas[0][0]}")
        for code in context.postcodes:
            if not romanise(postcode).startswith(code):
                penalty += OTHER_POSTCODE * (1 if postcode else 0.5)
                if self._postal_regions and code[:2] not in self._postal_regions:
                    penalty += OTHER_AREA
                    doubts.append(f"postcode {code.upper()} is not known here")
        if context.unknown:
            penalty += UNKNOWN_WORDS + _PER_UNKNOWN_WORD * len(context.unknown) + CROWDED * context.crowded
            doubts.append(f"'{' '.join(context.unknown)}' is not known here and was ignored")
        return penalty, doubts

    @cached_property
    def _settlements(self) -> list[tuple[str, float, float, float]]:
        return sorted({tuple(area[:4]) for areas in self._areas.values() for area in areas if area[4]})

    def nearest_settlement(self, lat: float, lon: float) -> str:
        """A city reaches farther than a village, so distances count by the root of each one's radius."""
        if not self._settlements:
            return ""
        names, lats, lons, radii = zip(*self._settlements, strict=True)
        return str(names[np.argmin(distance_m(np.array(lats), np.array(lons), lat, lon) / np.sqrt(radii))])
