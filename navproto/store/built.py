"""All that is derived from a city's source."""

import datetime
from pathlib import Path
from typing import Any, NamedTuple

from .. import __version__
from ..base.geo import ATTRIBUTION
from ..base.progress import log
from ..directions.guide import Guide, build_guide
from ..network.build import build_network
from ..network.network import Network
from ..osm.extract import Extract, Scenery
from ..places.gazetteer import POINT_SPACING_M, Gazetteer, RoadPoints, build_gazetteer
from ..routing.experience import Experience

# FORMAT is the layout of the manifest and the source; changing it needs a migration.
# BUILD is everything derived from the source; a city with another is rebuilt when it is opened.
FORMAT = 2
BUILD = 2


class Built(NamedTuple):
    """`path` is the file that holds it, if any."""

    manifest: dict[str, Any]
    network: Network
    gazetteer: Gazetteer
    guide: Guide
    scenery: Scenery
    experience: Experience | None = None
    path: Path | None = None


def build(extract: Extract, origin: dict[str, Any]) -> Built:
    """`origin` says where the data came from."""
    network = build_network(extract)
    roads = network.roads
    log.info("Indexing addresses...")
    points = RoadPoints(*roads.sample_points(POINT_SPACING_M), roads.streets)
    gazetteer = build_gazetteer(points, extract.features)
    manifest = {
        "format": FORMAT,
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
        "notes": extract.notes,
        "attribution": f"{ATTRIBUTION}, ODbL",
    }
    return Built(manifest, network, gazetteer, build_guide(extract, network), extract.scenery)
