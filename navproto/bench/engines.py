"""OSRM and Valhalla, built from a city's own .osm.pbf and called in this process."""

import json
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import polyline

from ..base.geo import Point

ALTERNATIVES = 4

# Each route's seconds and its (lat, lon) points.
Answer = list[tuple[float, list[Point]]]


class Engine(NamedTuple):
    """Only `ask` is timed; `read` makes an Answer of its result."""

    ask: Callable[[Point, Point], Any]
    read: Callable[[Any], Answer]


def _run(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


def osrm_engine(extract: Path, folder: Path) -> Engine:
    """MLD with the stock car profile. `ask`, which is timed, fetches no geometry; `read` asks again for it."""
    import osrm

    shutil.copyfile(extract, folder / "city.osm.pbf")
    base = folder / "city.osrm"
    _run(
        sys.executable,
        "-m",
        "osrm",
        "extract",
        "-p",
        Path(osrm.__file__).parent / "share/profiles/car.lua",
        folder / "city.osm.pbf",
    )
    _run(sys.executable, "-m", "osrm", "partition", base)
    _run(sys.executable, "-m", "osrm", "customize", base)
    router = osrm.OSRM(
        storage_config=str(base), algorithm="MLD", use_shared_memory=False, max_alternatives=ALTERNATIVES
    )

    def route(origin: Point, destination: Point, overview: str) -> Any:
        asked = osrm.RouteParameters(
            coordinates=[origin[::-1], destination[::-1]],
            number_of_alternatives=ALTERNATIVES,
            overview=overview,
            geometries="polyline6",
        )
        try:
            return router.Route(asked)["routes"]
        except RuntimeError:
            return []

    def ask(origin: Point, destination: Point) -> Any:
        route(origin, destination, "false")
        return origin, destination

    return Engine(
        ask, lambda ends: [(r["duration"], polyline.decode(r["geometry"], 6)) for r in route(ends[0], ends[1], "full")]
    )


def valhalla_engine(extract: Path, folder: Path) -> Engine:
    import valhalla

    (folder / "tiles").mkdir()
    config = valhalla.get_config(tile_extract="", tile_dir=folder / "tiles", verbose=False)
    config["service_limits"]["max_alternates"] = ALTERNATIVES
    (folder / "valhalla.json").write_text(json.dumps(config))
    _run(Path(valhalla.__file__).parent / "bin/valhalla_build_tiles", "-c", folder / "valhalla.json", extract)
    actor = valhalla.Actor(config)

    def ask(*ends: Point) -> Any:
        locations = [{"lat": lat, "lon": lon} for lat, lon in ends]
        try:
            reply = actor.route(
                {"locations": locations, "costing": "auto", "alternates": ALTERNATIVES, "directions_type": "none"}
            )
        except RuntimeError:
            return []
        return [reply["trip"], *(other["trip"] for other in reply.get("alternates", []))]

    return Engine(
        ask, lambda trips: [(trip["summary"]["time"], polyline.decode(trip["legs"][0]["shape"], 6)) for trip in trips]
    )
