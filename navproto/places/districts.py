"""Which part of town a place is in, to tell it from its namesakes."""

from dataclasses import replace

import numpy as np

from ..base.geo import distance_m
from .kinds import kinds
from .place import Match, Place
from .records import LOCALITY, NONE, Gazetteer


class Districts:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._data = gazetteer
        regions = [i for i, own in enumerate(gazetteer.kind_sets) if kinds().region_m(own)]
        self._sites = np.flatnonzero(gazetteer.sites["sort"] == LOCALITY)
        self._is_region = np.isin(gazetteer.sites["kinds"][self._sites], regions)
        self._lat, self._lon, self._radius_m = (gazetteer.sites[key][self._sites] for key in ("lat", "lon", "radius_m"))

    def described(self, match: Match) -> Place:
        """The match's place with its district: that of its address, else the nearest around it, else its town."""
        place = match.place
        if place.district or place.kind == "coordinates":
            return place
        site = None if match.site == NONE else self._data.site(match.site)
        own_radius_m = site.radius_m if site and site.sort == LOCALITY else 0.0
        town = self._data.texts[site.town] if site else ""
        return replace(place, district=self._around(place, own_radius_m) or town or None)

    def _around(self, place: Place, own_radius_m: float) -> str:
        """A locality lies only in a larger one, and a county is the last resort."""
        metres = distance_m(self._lat, self._lon, place.lat, place.lon)
        reaching = np.flatnonzero((metres <= self._radius_m) & (self._radius_m > own_radius_m))
        if not len(reaching):
            return ""
        nearest = reaching[np.lexsort((metres[reaching], self._is_region[reaching]))[0]]
        return self._data.labels[self._data.entity_of(self._sites[nearest])]
