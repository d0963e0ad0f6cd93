"""All that is derived from a city's source."""

import dataclasses
import datetime
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from .. import __version__
from ..base.garbage import collecting_seldom
from ..base.geo import ATTRIBUTION
from ..base.progress import log
from ..directions.guide import Guide
from ..graph.customising import customise
from ..network.map_edge import MapEdge
from ..network.network import Network
from ..network.roads import Roads
from ..network.sizing import Sizing
from ..osm.extract import Extract, Scenery
from ..places.records import Gazetteer, RoadPoints
from ..profiles.car import CAR
from ..profiles.modes import PROFILES
from ..profiles.profile import Profile
from ..profiles.sized import for_any_size, has_conditional_speed
from ..profiles.visible import visible_to
from ..routing.experience import Experience
from .lessons import Lessons, experience_on

if TYPE_CHECKING:
    from ..base.side_process import SideProcess

# FORMAT is the layout of the manifest, the source and the lessons; changing it needs a migration.
# BUILD is everything derived from the source; a city with another is rebuilt when it is opened.
FORMAT = 3
BUILD = 15

# From these sizes on, ordering the hierarchy and indexing the names each repay a process of their own.
_MANY_WAYS = _MANY_NAMES = 10_000
_INDEXING_IMPORTS = ("navproto.places.build.gazetteer", "scipy.sparse.csgraph", "scipy.spatial")

OLD_SOURCE_NOTE = (
    "This city's map was stored by an earlier navproto, which kept less of it. Adding it again with --force brings "
    "water and parks on the maps, entrances, codes and unnamed places, pedestrian streets and tracks that cars "
    "may use or that directions must mention, and in a download the turn restrictions near its edge."
)
_OLD_LIMITS_NOTE = (
    "This city's map was stored by an earlier navproto, which dropped limits on weight or length, and bans on trucks, "
    "that are mapped at a point. Add the city again with --force to have them obeyed."
)


class Built(NamedTuple):
    """For one mode of travel. `path` is the file that holds its source; a city that has none keeps the `source`.

    With a `sizing`, it can be put `in_size` for any other vehicle that reads the map by the same keys.
    """

    manifest: dict[str, Any]
    network: Network
    gazetteer: Gazetteer
    guide: Guide
    scenery: Scenery
    map_edge: MapEdge
    experience: Experience | None = None
    path: Path | None = None
    source: Extract | None = None
    sizing: Sizing | None = None

    @property
    def mode(self) -> str:
        return self.network.profile


@collecting_seldom()
def build(
    extract: Extract,
    origin: dict[str, Any],
    source_format: int = FORMAT,
    profile: Profile = CAR,
    gazetteer: Gazetteer | None = None,
) -> Built:
    """`origin` says where the data came from, and `source_format` which format first stored it.

    A `gazetteer` is that of another profile which reads the same part of the source.
    """
    from ..base.side_process import side_process

    has_many_ways = len(extract.way_id) > _MANY_WAYS
    has_many_names = gazetteer is None and len(extract.features) + len(extract.tag_sets) > _MANY_NAMES
    with (
        side_process(*_INDEXING_IMPORTS, is_wanted=has_many_names) as indexer,
        side_process("numpy", "pymetis", is_wanted=has_many_ways) as orderer,
    ):
        # The builders are slow to import, and a query needs none of them.
        from ..directions.build.guide_builder import build_guide
        from ..graph.hierarchy import start_shape
        from ..network.build.cut_ends import cut_ends
        from ..network.build.network_builder import build_network
        from ..network.build.road_builder import build_roads

        log.info("Building the road network...")
        visible = visible_to(profile, extract)
        reader = for_any_size(profile) if profile.is_sized else profile
        roads = build_roads(reader, visible)
        indexed = _start_gazetteer(roads, extract, gazetteer, indexer)
        network, sizing = build_network(reader, visible, roads)
        log.info("Preparing fast searches...")
        shaped = start_shape(network.graph, orderer)
        guide = build_guide(reader, visible, network)
        if sizing:
            network, guide = _fitted(network, guide, sizing, profile)
        roads = network.roads
        map_edge = MapEdge(cut_ends(extract, roads, is_download="place" in origin or "bbox" in origin))
        if gazetteer is None:
            log.info("Indexing addresses...")
        gazetteer, shape = indexed(), shaped()
    network = dataclasses.replace(network, shape=shape, hierarchy=customise(shape, network.graph))
    manifest = {
        "format": FORMAT,
        "source_format": source_format,
        "build": BUILD,
        "navproto": __version__,
        "built": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "origin": origin,
        "bounds": list(roads.bounds),
        "junctions": len(roads.barrier),
        "segments": len(roads.flags),
        "road_km": round(float(roads.length_m.sum()) / 1000, 1),
        "restrictions": network.restrictions,
        "broken_restrictions": network.broken_restrictions,
        "timed_rules": network.timed.count,
        "unreadable_rules": network.timed.unreadable,
        "addresses": len(gazetteer.houses),
        "names": len(gazetteer.labels),
        "notes": visible.notes + [_OLD_LIMITS_NOTE] * (profile.is_sized and source_format < 3),
        "has_paths": extract.has_paths,
        "attribution": f"{ATTRIBUTION}, ODbL",
    }
    return Built(manifest, network, gazetteer, guide, extract.scenery, map_edge, sizing=sizing)


def _start_gazetteer(
    roads: Roads, extract: Extract, known: Gazetteer | None, side: "SideProcess"
) -> Callable[[], Gazetteer]:
    """Returns a function that gives it. Unless it is `known`, the side process builds it meanwhile."""
    from ..places.build.gazetteer import build_gazetteer
    from ..places.build.stretches import POINT_SPACING_M

    if known is not None:
        return lambda: known
    points = RoadPoints(*roads.sample_points(POINT_SPACING_M), roads.streets)
    return side.start(build_gazetteer, points, extract.features)


def gazetteer_for(mode: str, other: Built | None) -> Gazetteer | None:
    """That of the same city for another mode, if both read only its streets."""
    return None if not other or PROFILES[mode].uses_paths or PROFILES[other.mode].uses_paths else other.gazetteer


def in_size(built: Built, profile: Profile) -> Built:
    """The same city for the profile's size. It reads no source and builds nothing."""
    assert built.sizing, "only the network of a profile that `is_sized` fits any size"
    network, guide = _fitted(built.network, built.guide, built.sizing, profile)
    return built._replace(network=network, guide=guide, sizing=None)


def _fitted(network: Network, guide: Guide, sizing: Sizing, profile: Profile) -> tuple[Network, Guide]:
    from ..directions.build.speed_limits import with_speed_limits
    from ..network.build.fitting import fitted

    limited = sizing.limited
    if any(map(has_conditional_speed, limited.way_tags)):
        limits = with_speed_limits(guide.limits, profile, limited.way_tags, limited.segments, limited.tags_of_segment)
        guide = dataclasses.replace(guide, limits=limits)
    return fitted(network, sizing, profile), guide


def with_lessons(built: Built, lessons: Lessons | None) -> Built:
    """The same city, having learned these and nothing else."""
    manifest = {key: value for key, value in built.manifest.items() if key != "learned"}
    if lessons is None:
        return built._replace(manifest=manifest, experience=None)
    experience = experience_on(built.network, lessons)
    if experience is None:
        log.warning("This map has none of the roads that the city learned. What it learned is kept, but not used.")
    return built._replace(manifest=manifest | {"learned": lessons.summary}, experience=experience)
