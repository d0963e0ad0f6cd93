"""What closes no road, but is worth a warning to whoever meets it."""

from collections.abc import Iterator

from ..osm.extract import Tags
from .conditions import emission_rules, unclear_timed_limits
from .profile import Profile
from .seasonal import has_unknown_season
from .sizes import unclear_limits


def is_ford(tags: Tags) -> bool:
    return tags.get("ford", "no") != "no" or tags.get("highway") == "ford"


def cautions_in(profile: Profile, tags: Tags) -> Iterator[str]:
    """Of a way or a node. Each ends a sentence that begins with the road's name."""
    if is_ford(tags):
        yield "crosses a ford, which may be too deep after rain"
    elif "barrier" not in tags and has_unknown_season(tags):
        yield "is open for only part of the year, and the map gives no dates"
    for tag in (*unclear_limits(profile, tags), *unclear_timed_limits(profile, tags)):
        yield f"has a limit with no figure that can be read ({tag}), so check that your vehicle fits"
    for condition in emission_rules(profile, tags):
        yield f"has a rule on emissions ({condition:.80}), so check that your {profile.name} may enter"
