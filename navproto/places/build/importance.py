"""How likely a place is to be the one meant, among those of its name."""

import math
import re

from ...base.geo import METRES_PER_DEGREE
from ...osm.extract import Feature
from ..kinds import kinds

_ANY_PLACE = 2.0

_WIKIPEDIA, _WIKIDATA, _AIRLINES, _CAPITAL = 1.5, 0.75, 1.5, 1.0
# Ten times this radius adds `_PER_TENFOLD_SIZE`.
_SMALL_M, _PER_TENFOLD_SIZE, _MOST_FOR_SIZE = 50.0, 1.5, 2.5
# Size alone never makes a landmark.
_MOST_FOR_MERE_LAND = 1.4
_MOST_FOR_POPULATION = 1.5


def importance_of(feature: Feature, kind_names: tuple[str, ...]) -> float:
    tags = feature.tags
    kind = kinds().by_name[kind_names[0]] if kind_names else None
    importance = kind.importance if kind else _ANY_PLACE
    if kind and not kind.radius_m:  # a church or an inn may be a sight as well
        sights = (kinds().by_name[name].importance for name in kind_names if kinds().has_sight([name]))
        importance = max(importance, max(sights, default=0.0))
    if "brand" not in tags:  # a branch is often linked to the article on its chain
        fame = _WIKIPEDIA if "wikipedia" in tags else _WIKIDATA * ("wikidata" in tags)
        # Nearly every town has an article, so there it says less than the population.
        importance += fame / 2 if kind and kind.radius_m else fame
    importance += _AIRLINES * ("iata" in tags) + _CAPITAL * (tags.get("capital") in ("yes", "2", "3", "4"))
    if not (kind and kind.radius_m):
        tenfolds = math.log10(max(box_radius_m(feature) / _SMALL_M, 1.0))
        return importance + min(_PER_TENFOLD_SIZE * tenfolds, _MOST_FOR_SIZE if kind else _MOST_FOR_MERE_LAND)
    people = re.match(r"[1-9][0-9]{0,8}", re.sub(r"[\s.,~]", "", tags.get("population", "")))
    if people and kind.population:
        tenfolds = math.log10(int(people[0]) / kind.population)
        importance += max(-_MOST_FOR_POPULATION, min(tenfolds, _MOST_FOR_POPULATION))
    return importance


def box_radius_m(feature: Feature) -> float:
    if feature.box is None:
        return 0.0
    west, south, east, north = feature.box
    across = (east - west) * math.cos(math.radians(feature.lat))
    return math.hypot(north - south, across) * METRES_PER_DEGREE / 2
