"""Where a bicycle is ridden and where pushed, how fast, and how pleasant that is. docs/reference/modes.md has more."""

from typing import NamedTuple

from ..base.riding import Riding
from ..osm.extract import Tags
from ..osm.highways import ROAD_LEVELS, is_main_road
from .access import DIRECTIONS, Access
from .cycleways import LANE, SHARED, TRACK, facility, has_contraflow
from .flags import FERRY, LINK_ROAD, PUSHED, ROUNDABOUT
from .profile import Profile
from .ways import Road, read_road, surface_cap_kmh, with_access

_PUSHING_KMH, _RAMP_KMH, _CARRYING_KMH = 4.5, 2.0, 1.2
# Among walkers, where cycling is only tolerated.
_AMONG_WALKERS_KMH = 12.0
_WALKERS_WAYS = ("footway", "pedestrian")

# How many times its seconds a way counts. A cycleway or a track counts once.
_PUSHING, _CARRYING = 2.0, 4.0
# By the road's level: with a painted lane, and with none.
_WITH_LANE = (1.6, 1.6, 1.15, 1.1, 1.05, 1.05, 1.05)
_IN_TRAFFIC = (2.5, 2.5, 1.45, 1.35, 1.28, 1.22, 1.22)
_OTHER_WAYS = {"service": 1.5, "track": 1.2, "path": 1.2, "footway": 1.2, "pedestrian": 1.2, "bridleway": 1.5}
# A signed route, or a lane that is shared, leaves this much of what a way counts above 1.
_SIGNED_SHARE = 0.6
_UNPLEASANT_SURFACE = 1.2
# A road with a limit of this or less is quiet, unless it is a main road; one with this or more is busy.
_QUIET_KMH, _BUSY_KMH = 33.0, 60.0
_TERTIARY = ROAD_LEVELS["tertiary"]


class _Passage(NamedTuple):
    """Along a way in one direction."""

    access: Access = Access.CLOSED
    kmh: float = 0.0
    factor: float = 1.0
    riding: Riding = Riding.NONE


def read_cycling(rider: Profile, pusher: Profile, tags: Tags) -> Road:
    """The profiles have the rules for riding and for pushing. Pushing is for wherever riding is not allowed."""
    tags = _implied(tags) | tags
    road = read_road(rider, tags)
    if road.flags & FERRY:
        return road
    walked = read_road(pusher, tags)
    forward, backward = (
        _ridden(rider, tags, direction, access, limit)
        if access and _stated(tags, direction) != "dismount"
        else _pushed(tags, direction, road.flags, access or on_foot)
        for direction, access, on_foot, limit in (
            (DIRECTIONS[0], road.forward_access, walked.forward_access, road.forward_limit),
            (DIRECTIONS[1], road.backward_access, walked.backward_access, road.backward_limit),
        )
    )
    is_ridden = any(Riding.NONE < one.riding < Riding.PUSHING for one in (forward, backward))
    road = with_access(road, forward.access, backward.access)
    return road._replace(
        forward_kmh=forward.kmh,
        backward_kmh=backward.kmh,
        forward_factor=forward.factor,
        backward_factor=backward.factor,
        forward_riding=forward.riding,
        backward_riding=backward.riding,
        flags=road.flags | PUSHED * (not is_ridden),
    )


def _implied(tags: Tags) -> Tags:
    """What other tags say in effect."""
    implied = {"oneway:bicycle": "no"} if has_contraflow(tags) else {}
    is_for_walkers = tags.get("highway") == "path" and tags.get("foot") == "designated" and "segregated" not in tags
    if is_for_walkers and "vehicle" not in tags:
        implied["vehicle"] = "no"
    return implied


def _stated(tags: Tags, direction: str) -> str:
    return tags.get(f"bicycle{direction}") or tags.get("bicycle", "")


def _pushed(tags: Tags, direction: str, flags: int, access: Access) -> _Passage:
    """A ban on bicycles may be one on pushing them too. Ramps and roundabouts have no side to walk on."""
    stated, kind = _stated(tags, direction), tags.get("highway", "")
    has_no_pavement = is_main_road(tags) and (kind == "trunk" or tags.get("sidewalk") in ("no", "none"))
    is_unfit = stated != "dismount" and (has_no_pavement or flags & (LINK_ROAD | ROUNDABOUT))
    if not access or is_unfit or stated in ("no", "use_sidepath") or tags.get("foot:conditional", "")[:2] == "no":
        return _Passage()
    if kind != "steps":
        return _Passage(access, _PUSHING_KMH, _PUSHING, Riding.PUSHING)
    if "yes" in (tags.get("ramp:bicycle", tags.get("ramp")), tags.get("ramp:stroller")):
        return _Passage(access, _RAMP_KMH, _PUSHING, Riding.PUSHING)
    return _Passage(access, _CARRYING_KMH, _CARRYING, Riding.CARRYING)


def _ridden(rider: Profile, tags: Tags, direction: str, access: Access, limit: float) -> _Passage:
    kind = tags.get("highway", "")
    is_designated = _stated(tags, direction) in ("designated", "official")
    level, beside = ROAD_LEVELS.get(kind), facility(tags, direction)
    is_cycle_street = "yes" in (tags.get("bicycle_road"), tags.get("cyclestreet"))
    if kind == "cycleway" or beside == TRACK or is_cycle_street or (level is None and is_designated):
        factor, riding = 1.0, Riding.CYCLEWAY
    elif level is None:
        factor, riding = _OTHER_WAYS.get(kind, _IN_TRAFFIC[-1]), Riding.QUIET
    elif beside == LANE:
        factor, riding = _WITH_LANE[level], Riding.CYCLEWAY
    else:
        is_busy = level < _TERTIARY or limit >= _BUSY_KMH or (level == _TERTIARY and not 0 < limit <= _QUIET_KMH)
        factor = _OTHER_WAYS.get(kind) or _IN_TRAFFIC[min(level, _TERTIARY - 1) if limit >= _BUSY_KMH else level]
        riding = Riding.BUSY if is_busy else Riding.QUIET
    is_signed = is_designated or beside == SHARED or "yes" in (tags.get("lcn"), tags.get("rcn"), tags.get("ncn"))
    if is_signed and riding != Riding.CYCLEWAY:
        factor = 1 + _SIGNED_SHARE * (factor - 1)

    smooth_kmh = rider.speeds[kind if level is not None else "residential"].usual_kmh
    if kind in _WALKERS_WAYS and not is_designated:
        smooth_kmh = _AMONG_WALKERS_KMH
    kmh = min(smooth_kmh, surface_cap_kmh(rider, _surface(rider, tags, has_track=beside == TRACK)))
    return _Passage(access, min(kmh, limit or kmh), factor * (_UNPLEASANT_SURFACE if kmh < smooth_kmh else 1), riding)


def _surface(rider: Profile, tags: Tags, *, has_track: bool) -> Tags:
    """A track beside the road has a surface of its own. A farm track with none given is taken to be unpaved."""
    if has_track:
        return {key: tags[f"cycleway:{key}"] for key in rider.rough_kmh if f"cycleway:{key}" in tags}
    is_ungraded_track = tags.get("highway") == "track" and "tracktype" not in tags
    return {"surface": "unpaved"} | tags if is_ungraded_track else tags
