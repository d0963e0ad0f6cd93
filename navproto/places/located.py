"""A place typed with where it is: "Rosebank, Mill Lane", "Tesco High Street", "parking near the station"."""

from collections.abc import Callable, Iterator

import numpy as np

from ..base.arrays import Array
from ..base.geo import distance_m
from .cjk import is_cjk
from .place import Match, own_streets
from .readings import Context
from .records import LOCALITY, NONE, PLACE, STREET
from .sites import Sites
from .streets import Junctions
from .surroundings import CROWDED, UNKNOWN_WORDS
from .tokens import Token, squash
from .versions import Version
from .vocabulary import vocabulary

ExactMatches = Callable[[Version], list[Match]]

_LOCATED = 0.05
_BESIDE = 0.05
_ONLY_CLOSE = 0.45
_AT_ADDRESS_M = 60.0
_BY_STREET_M = 150.0
_AT_PLACE_M = 400.0
_CLOSE_M = 1000.0
_MOST_LANDMARKS = 60


class Located:
    def __init__(self, sites: Sites, junctions_of: Junctions, named: ExactMatches, anything: ExactMatches) -> None:
        """`named` matches tokens that are all one name or kind, and `anything` those with an address and town too."""
        self._sites, self._junctions_of, self._named, self._anything = sites, junctions_of, named, anything

    def matches(self, version: Version) -> Iterator[Match]:
        tokens, around = version
        if len(tokens) > 2 and tokens[0].is_number and not around.dropped:  # a flat of a named building
            yield from self.matches(Version(tokens[1:], around._replace(dropped=(tokens[0].text,))))
        for cut in range(1, len(tokens)):
            if tokens[cut].gap == "" and tokens[cut].text.isascii() and tokens[cut - 1].text.isascii():
                continue
            orders = [(tokens[:cut], tokens[cut:], 0.0)]
            if tokens[cut].gap == "," or is_cjk(tokens[cut].text):
                orders.append((tokens[cut:], tokens[:cut], _BESIDE))
            for what, where, penalty in orders:
                for wanted in [] if squash(where).isdecimal() else self._wanted(what):
                    for match in self._at(wanted, where, around):
                        yield match.doubted(penalty)

    def _wanted(self, tokens: list[Token]) -> list[Match]:
        """Kinds and brands, and one match with a `site`, whose `members` are all the namesakes."""
        if squash(tokens).isdecimal() or squash(tokens) in self._sites.data.areas:
            return []
        sorts = self._sites.data.sites["sort"]
        found = [match for match in self._named(Version(tokens, Context())) if not match.place.note]
        groups = [match for match in found if match.members]
        singles = tuple(
            match.site for match in found if match.site != NONE and sorts[match.site] not in (STREET, LOCALITY)
        )
        return [*groups, found[0]._replace(members=singles, site=singles[0])] if singles else groups

    def _at(self, wanted: Match, where: list[Token], around: Context) -> Iterator[Match]:
        words = vocabulary()
        says_near = len(where) > 1 and not words.nearness.isdisjoint((where[0].text, where[-1].text))
        if says_near:
            where = where[1:] if where[0].text in words.nearness else where[:-1]
        landmarks = self._anything(Version(where, around))
        while not landmarks and len(where) > 1 and where[0].text in words.links:
            where = where[1:]
            landmarks = self._anything(Version(where, around))
        # A town that the map does not know counts against both readings alike.
        landmarks = sorted(
            (m for m in landmarks if m.penalty < CROWDED + UNKNOWN_WORDS), key=lambda match: match.penalty
        )
        for landmark in landmarks[:_MOST_LANDMARKS]:
            if len(landmark.members) == 1:
                yield from self._by(wanted, self._sites.site_match(landmark.members[0]), says_near=says_near)
            elif not landmark.members:
                yield from self._by(wanted, landmark, says_near=says_near)

    def _by(self, wanted: Match, landmark: Match, *, says_near: bool) -> Iterator[Match]:
        members = np.array([site for site in wanted.members if site != landmark.site])
        if not len(members) or (landmark.place.kind in ("locality", "postcode") and not says_near):
            return
        metres, reach_m = self._metres(members, landmark)
        penalty, doubt = _LOCATED + _BESIDE * bool(metres.min()), ""
        if metres.min() > reach_m and not says_near:
            if landmark.place.kind == "address" or metres.min() > _CLOSE_M:
                return
            penalty, doubt = _ONLY_CLOSE, f"it is about {metres.min():,.0f} m from {landmark.name}"
        closest = members[metres == metres.min()].tolist()
        if wanted.site != NONE or len(closest) == 1:
            found = [self._sites.site_match(site) for site in closest]
        else:
            found = [wanted._replace(members=tuple(closest))]
        for match in found:
            yield match.doubted(landmark.penalty + penalty, doubt, landmark.place.note)

    def _metres(self, members: Array, landmark: Match) -> tuple[Array, float]:
        """How far each is from the landmark, 0 being on its street, and how far still counts as at it."""
        rows, place = self._sites.data.sites[members], landmark.place
        metres = distance_m(rows["lat"], rows["lon"], place.lat, place.lon)
        if landmark.site == NONE:
            return metres, _AT_ADDRESS_M + float(rows["radius_m"][metres.argmin()])
        site = self._sites.data.site(landmark.site)
        if site.sort != STREET:
            return metres, site.radius_m + (_AT_PLACE_M if site.sort != PLACE else _AT_PLACE_M / 2)
        within = metres <= site.radius_m + _CLOSE_M
        on_street = within & (rows["street"] == site.street)
        if within.any() and not on_street.any():
            first, stop = self._sites.data.first_house[site.street : site.street + 2]
            houses = self._sites.data.houses[first:stop]
            junctions = self._junctions_of(list(own_streets(place)))
            lat, lon = np.append(junctions[:, 0], houses["lat"]), np.append(junctions[:, 1], houses["lon"])
            for i in np.flatnonzero(within):
                metres[i] = np.min(distance_m(lat, lon, rows["lat"][i], rows["lon"][i]), initial=metres[i])
        return np.where(on_street, 0.0, metres), _BY_STREET_M
