"""Answering one trace with a route."""

from ..base.options import LANGUAGES
from ..base.vehicle_size import NO_SIZE, Size
from ..directions.comparison import Comparison, Terms
from ..errors import NoRouteError
from ..inputs.roles import NamedColumns
from ..inputs.traces.given import TripLike, given_trip
from ..matching.closures import rules_of_trips
from ..matching.reasons import why_unmatched
from ..matching.whole import MatchedRoute, match_whole
from ..network.speeds import Speeds
from ..network.timed.timetable import RuleSet
from ..places.place import point_place
from ..routing.leg import Leg, leg_along
from ..routing.preferences import NO_PREFERENCES
from .conditions import Conditions
from .engine import Engine
from .request import Request


def matched_route(
    engine: Engine, fixes: TripLike, columns: NamedColumns | None = None, size: Size = NO_SIZE
) -> MatchedRoute:
    """It has a further leg wherever the car turns round in mid-street. `size` is the one that the engine is for."""
    trip, index, notes = given_trip(fixes, engine.roads.region.time_zone, columns)
    whole = match_whole(engine.matcher, trip, index)
    matches = whole.matches
    if not len(whole.pieces):
        reason = why_unmatched(engine.roads, trip.lat, trip.lon, matches.fixes["status"])
        raise NoRouteError(f"The trace cannot be matched. {reason}")
    [in_force] = rules_of_trips(engine.network, trip)
    speeds = plain_speeds(engine, in_force)
    legs = [leg_along(engine.roads, speeds, path) for path in matches.paths(whole.pieces)]
    return MatchedRoute(compared(engine, [legs], size=size), whole.unmatched, [*whole.warnings, *notes])


def plain_speeds(engine: Engine, in_force: RuleSet) -> Speeds:
    """Today's traffic has no bearing on a drive that is over."""
    return engine.metric(Conditions(None, NO_PREFERENCES, None, []), in_force).speeds


def compared(engine: Engine, routes: list[list[Leg]], lang: str = LANGUAGES[0], size: Size = NO_SIZE) -> Comparison:
    stops = [point_place(leg.spots[1].lat, leg.spots[1].lon) for leg in routes[0]]
    options = Request(mode=engine.mode, lang=lang, **size._asdict())
    return Comparison(routes, stops, engine.roads, engine.built.guide, Terms(lang=lang, options=options))
