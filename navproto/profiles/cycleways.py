"""Reading the lanes and tracks that a road has for cyclists, from `cycleway` and its forms by side."""

from collections.abc import Iterator
from itertools import compress

from ..osm.extract import Tags
from .access import DIRECTIONS
from .way_access import ONEWAY

TRACK, LANE, SHARED = "track", "lane", "shared"
# From the best down.
_FACILITIES = (TRACK, LANE, SHARED)
_FACILITY_OF = {
    **dict.fromkeys(["track", "opposite_track"], TRACK),
    **dict.fromkeys(["lane", "opposite_lane", "buffered_lane"], LANE),
    **dict.fromkeys(["shared_lane", "share_busway", "opposite_share_busway", "shoulder", "opposite"], SHARED),
}
_ALONG, _AGAINST = DIRECTIONS


def facility(tags: Tags, direction: str) -> str | None:
    """The best that leads in this direction. Traffic keeps to the right, unless `driving_side` says otherwise."""
    found = {kind for kind, flow in _facilities(tags) if direction in flow}
    return next((kind for kind in _FACILITIES if kind in found), None)


def has_contraflow(tags: Tags) -> bool:
    """Whether a one-way road has a lane, a track or a permission for cycling the other way."""
    return any(
        facility(tags, direction) or tags.get(f"bicycle{direction}") in ("yes", "designated", "permissive")
        for direction in DIRECTIONS
        if direction not in _traffic(tags)
    )


def _traffic(tags: Tags) -> tuple[str, ...]:
    is_ring = tags.get("junction") in ("roundabout", "circular")
    return _flow(tags.get("oneway", "")) or ((_ALONG,) if is_ring else DIRECTIONS)


def _flow(oneway: str) -> tuple[str, ...]:
    """The directions that this value allows; none if it does not settle them."""
    return tuple(compress(DIRECTIONS, ONEWAY.get(oneway, ())))


def _facilities(tags: Tags) -> Iterator[tuple[str, tuple[str, ...]]]:
    """That of each side, with the directions in which it is ridden."""
    traffic, kerb_side = _traffic(tags), "left" if tags.get("driving_side") == "left" else "right"
    for side in ("left", "right"):
        keys = f"cycleway:{side}", "cycleway:both", "cycleway"
        value = next((tags[key] for key in keys if key in tags), "")
        if value not in _FACILITY_OF:
            continue
        stated = next((tags[f"{key}:oneway"] for key in keys if f"{key}:oneway" in tags), "")
        if len(traffic) == 2:
            usual: tuple[str, ...] = (_ALONG if side == kerb_side else _AGAINST,)
        else:
            usual = tuple(one for one in DIRECTIONS if (one in traffic) != value.startswith("opposite"))
        yield _FACILITY_OF[value], _flow(stated) or usual
