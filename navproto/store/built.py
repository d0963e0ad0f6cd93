"""All that is derived from a city's source."""

import datetime
from pathlib import Path
from typing import Any, NamedTuple

from .. import __version__
from ..base.geo import ATTRIBUTION
from ..base.progress import log
from ..directions.guide import Guide
from ..network.map_edge import MapEdge
from ..network.network import Network
from ..osm.extract import Extract, Scenery
from ..places.records import Gazetteer, RoadPoints
from ..profiles.car import CAR
from ..profiles.profile import Profile
from ..profiles.visible import visible_to
from ..routing.experience import Experience
from .lessons import Lessons, experience_on

# FORMAT is the layout of the manifest, the source and the lessons; changing it needs a migration.
# BUILD is everything derived from the source; a city with another is rebuilt when it is opened.
FORMAT = 3
BUILD = 12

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
    """For one mode of travel. `path` is the file that holds its source; a city that has none keeps the `source`."""

    manifest: dict[str, Any]
    network: Network
    gazetteer: Gazetteer
    guide: Guide
    scenery: Scenery
    map_edge: MapEdge
    experience: Experience | None = None
    path: Path | None = None
    source: Extract | None = None

    @property
    def mode(self) -> str:
        return self.network.profile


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
    # The builders are slow to import, and a query needs none of them.
    from ..directions.build.guide_builder import build_guide
    from ..network.build.cut_ends import cut_ends
    from ..network.build.network_builder import build_network
    from ..places.build.gazetteer import build_gazetteer
    from ..places.build.stretches import POINT_SPACING_M

    visible = visible_to(profile, extract)
    network = build_network(profile, visible)
    roads = network.roads
    if gazetteer is None:
        log.info("Indexing addresses...")
        points = RoadPoints(*roads.sample_points(POINT_SPACING_M), roads.streets)
        gazetteer = build_gazetteer(points, extract.features)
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
    map_edge = MapEdge(cut_ends(extract, roads, is_download="place" in origin or "bbox" in origin))
    return Built(manifest, network, gazetteer, build_guide(profile, visible, network), extract.scenery, map_edge)


def with_lessons(built: Built, lessons: Lessons | None) -> Built:
    """The same city, having learned these and nothing else."""
    manifest = {key: value for key, value in built.manifest.items() if key != "learned"}
    if lessons is None:
        return built._replace(manifest=manifest, experience=None)
    experience = experience_on(built.network, lessons)
    if experience is None:
        log.warning("This map has none of the roads that the city learned. What it learned is kept, but not used.")
    return built._replace(manifest=manifest | {"learned": lessons.summary}, experience=experience)
