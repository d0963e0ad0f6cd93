"""A path, road, stop or station that bears the name of something else comes after it."""

from .importance import STREET_IMPORTANCE
from .kinds import kinds
from .names import read_name, roles_of
from .place import Match, metres_apart
from .records import LOCALITY, NONE, PLACE, STATION, STOP, STREET, Gazetteer, Site
from .sites import NAMESAKE, PER_IMPORTANCE
from .tokens import tokenise
from .vocabulary import TYPE

# A place of any kind is a landmark from this importance, and a street or district gives its name to a station.
_WELL_KNOWN = 3.5
_WORTH_A_STATION = 3.0
_FORECOURT_M, _BESIDE_M, _LEADS_THERE_M = 400.0, 1000.0, 3000.0
# A road that reaches farther than this from its middle gave its name, and did not take it.
_SHORT_ROAD_M = 600.0
_MOST_COMPARED = 50


def is_landmark(gazetteer: Gazetteer, site: Site) -> bool:
    """A station or a sight."""
    if site.sort != PLACE:
        return site.sort == STATION
    return site.importance >= _WELL_KNOWN or kinds().has_sight(gazetteer.kind_sets[site.kinds])


def after_their_namesakes(gazetteer: Gazetteer, matches: list[Match]) -> list[Match]:
    """Roads are settled first, so that one which is named after a station cannot put that station back."""
    least = min(match.penalty for match in matches)
    close = [i for i, match in enumerate(matches) if match.penalty <= least + NAMESAKE and match.site != NONE]
    close = sorted(close, key=lambda i: matches[i].penalty)[:_MOST_COMPARED]
    sites, ranked = {i: gazetteer.site(matches[i].site) for i in close}, list(matches)
    givers = dict(sites)
    for sort in (STREET, STATION, STOP):
        for i in (i for i in close if sites[i].sort == sort):
            match, site = ranked[i], sites[i]
            penalties = [
                ranked[other].penalty
                for other, giver in givers.items()
                if _is_named_after(gazetteer, match, site, giver, metres_apart(match.place, ranked[other].place))
            ]
            if penalties:
                after = max(penalties) if sort == STREET else min(penalties)
                ranked[i] = match._replace(penalty=max(match.penalty, after + PER_IMPORTANCE))
                del givers[i]
    return ranked


def _is_named_after(gazetteer: Gazetteer, match: Match, site: Site, giver: Site, metres: float) -> bool:
    # A town's station may lie well outside it.
    metres -= giver.radius_m * (2 if giver.sort == LOCALITY else 1)
    is_sight = giver.sort == PLACE and is_landmark(gazetteer, giver)
    if site.sort == STREET:
        # A plaque may as well be named after the street that it stands in.
        if not (giver.sort == STATION or (is_sight and giver.importance >= 2)):
            return False
        if site.importance < STREET_IMPORTANCE:
            return is_sight or metres <= _BESIDE_M
        is_short = site.radius_m <= _SHORT_ROAD_M
        return is_short and metres <= (_LEADS_THERE_M if is_sight else _FORECOURT_M) and not _has_street_word(match)
    if giver.sort in (STATION, STOP) or metres > _BESIDE_M:
        return False
    return giver.importance >= _WELL_KNOWN or (is_sight and (site.sort == STOP or giver.importance >= _WORTH_A_STATION))


def _has_street_word(match: Match) -> bool:
    return TYPE in roles_of(read_name(tokenise(match.name)).common.split())
