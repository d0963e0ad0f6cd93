"""Ordering the matches of one text, and telling whether the first is sure."""

from .candidates import MOST_LISTED
from .named_after import after_their_namesakes, is_landmark
from .place import Match, at_entrance, metres_apart, own_streets
from .records import LOCALITY, NONE, PLACE, STATION, STREET, Gazetteer, Site
from .sites import NAMESAKE
from .streets import Junctions

# Two thirds of a point of importance.
TIE = 0.004

_SAME_PLACE_M = {"address": 150.0, "place": 400.0}
_APART_M, _ELSEWHERE_M = 300.0, 500.0
_SAME_DOOR_M = 100.0
_WORTH_A_REMARK = 2.0
_MOST_RANKED, _MOST_COMPARED = 1000, 50


class Ranking:
    def __init__(self, gazetteer: Gazetteer, junctions_of: Junctions) -> None:
        self._data, self._junctions_of = gazetteer, junctions_of

    def best_first(self, matches: list[Match]) -> list[Match]:
        if len(matches) < 2:
            return matches
        return self.distinct(self._without_sections(after_their_namesakes(self._data, matches)))

    def distinct(self, matches: list[Match]) -> list[Match]:
        """Best first, without those that repeat a better one of the same name close by."""
        kept: list[Match] = []
        seen: dict[tuple[str, int], list[Match]] = {}
        for match in sorted(matches, key=lambda m: (m.penalty, m.place.label, m.place.lat))[:_MOST_RANKED]:
            sort = self._sort(match)
            namesakes = seen.setdefault(
                (match.name, sort if sort in (LOCALITY, STATION) else bool(match.members) - 1), []
            )
            limit_m = _SAME_PLACE_M.get(match.place.kind, _APART_M)
            if all(
                metres_apart(match.place, other.place) > limit_m or self._is_other_landmark(other, match)
                for other in namesakes
            ):
                namesakes.append(match)
                kept.append(match)
        return kept

    def apart(self, one: Match, other: Match, margin_m: float = _APART_M) -> bool:
        """Whether they are two destinations. A part of a place is none, nor a street within a town of its name."""
        if one.members or other.members:
            return one.site not in other.members and other.site not in one.members
        sites = [site for site in (self._site(one), self._site(other)) if site]
        if len(sites) == 2 and sites[0].sort == sites[1].sort != PLACE:
            # Two villages are two, though each lies within the other's circle.
            same_locality = sites[0].sort == LOCALITY and sites[0].kinds != sites[1].kinds
            reach_m = min(site.radius_m for site in sites) * same_locality
        else:
            reach_m = max((site.radius_m for site in sites), default=0.0)
        between_m = min(
            metres_apart(one.place, other.place), metres_apart(at_entrance(one.place), at_entrance(other.place))
        )
        return between_m > margin_m + reach_m

    def rivals(self, best: Match, others: list[Match]) -> list[Match]:
        """Of the namesakes that could well have been meant: the next that is elsewhere, and the next landmark."""
        close = [
            match
            for match in others[:_MOST_COMPARED]
            if match.penalty <= best.penalty + NAMESAKE and match.place.approximate <= best.place.approximate
        ]
        elsewhere = next((one for one in close if self._is_notable(one) and self.apart(best, one, _ELSEWHERE_M)), None)
        landmark = next((one for one in close if self._is_other_landmark(best, one)), None)
        return list(filter(None, [elsewhere] if landmark == elsewhere else [elsewhere, landmark]))

    def _is_notable(self, match: Match) -> bool:
        site = self._site(match)
        return (
            bool(match.members) or site is None or site.importance >= _WORTH_A_REMARK or is_landmark(self._data, site)
        )

    def _is_other_landmark(self, best: Match, match: Match) -> bool:
        """Whether the match is a sight or station that a trip to the better one would miss."""
        site = self._site(match)
        if site is None or best.members or match.place.category == best.place.category:
            return False
        between_m = metres_apart(at_entrance(best.place), at_entrance(match.place))
        return is_landmark(self._data, site) and between_m > _SAME_DOOR_M + site.radius_m

    def _site(self, match: Match) -> Site | None:
        return None if match.site == NONE else self._data.site(match.site)

    def _sort(self, match: Match) -> int:
        return NONE if match.site == NONE else int(self._data.sites["sort"].item(match.site))

    def _without_sections(self, matches: list[Match]) -> list[Match]:
        """A bridge or underpass may share its street's second name. The street then ranks first."""
        least = min((match.penalty for match in matches), default=0.0)
        tied = {own_streets(m.place) for m in matches if m.penalty <= least + TIE and self._sort(m) == STREET}
        if not 1 < len(tied) <= MOST_LISTED:
            return matches
        junctions = {streets: set(map(tuple, self._junctions_of(list(streets)).tolist())) for streets in tied}
        main = max(junctions.values(), key=len)
        sections = {streets for streets, own in junctions.items() if 2 * len(own) < len(main) and own & main}
        return [m._replace(penalty=m.penalty + 2 * TIE) if own_streets(m.place) in sections else m for m in matches]
