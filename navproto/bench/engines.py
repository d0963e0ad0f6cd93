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
from ..base.progress import log
from .measure import Record, Subject, peer_missing

ALTERNATIVES = 4
# What the two builds leave in their folder.
OSRM_FILE, VALHALLA_FILE = "city.osrm", "valhalla.json"

# Each route's seconds and its (lat, lon) points.
Answer = list[tuple[float, list[Point]]]


class Engine(NamedTuple):
    """`ask` only searches, and `read` makes an Answer of its result.

    `ask_whole` gets the routes with their steps and full geometry, and returns how many there are.
    """

    ask: Callable[[Point, Point], Any]
    read: Callable[[Any], Answer]
    ask_whole: Callable[[Point, Point], int]


def _run(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


def osrm_program(name: str) -> Path:
    """The program itself, such as osrm-routed. `python -m osrm` would add Python's start, and not pass a signal on."""
    import osrm

    return Path(osrm.__file__).parent / "bin" / (name + ".exe" * (sys.platform == "win32"))


def osrm_engine(extract: Path, folder: Path, profile: str = "car") -> Engine:
    """MLD with a stock profile. It answers in its cheapest form: polylines, no hints, and no Python objects."""
    import osrm

    copy, base = folder / "city.osm.pbf", folder / OSRM_FILE
    shutil.copyfile(extract, copy)
    _run(osrm_program("osrm-extract"), "-p", Path(osrm.__file__).parent / f"share/profiles/{profile}.lua", copy)
    _run(osrm_program("osrm-partition"), base)
    _run(osrm_program("osrm-customize"), base)
    router = osrm.OSRM(
        storage_config=str(base), algorithm="MLD", use_shared_memory=False, max_alternatives=ALTERNATIVES
    )

    def route(origin: Point, destination: Point, overview: str, *, steps: bool = False) -> Any:
        asked = osrm.RouteParameters(
            coordinates=[origin[::-1], destination[::-1]],
            number_of_alternatives=ALTERNATIVES,
            overview=overview,
            steps=steps,
            geometries="polyline6",
            generate_hints=False,
        )
        try:
            return router.Route(asked)["routes"]
        except RuntimeError:
            return []

    def ask(origin: Point, destination: Point) -> Any:
        route(origin, destination, "false")
        return origin, destination

    def read(ends: tuple[Point, Point]) -> Answer:
        return [(found["duration"], polyline.decode(found["geometry"], 6)) for found in route(*ends, "full")]

    return Engine(ask, read, lambda origin, destination: len(route(origin, destination, "full", steps=True)))


def valhalla_engine(extract: Path, folder: Path) -> Engine:
    import valhalla

    (folder / "tiles").mkdir()
    config = valhalla.get_config(tile_extract="", tile_dir=folder / "tiles", verbose=False)
    config["service_limits"]["max_alternates"] = ALTERNATIVES
    (folder / VALHALLA_FILE).write_text(json.dumps(config))
    _run(Path(valhalla.__file__).parent / "bin/valhalla_build_tiles", "-c", folder / VALHALLA_FILE, extract)
    actor = valhalla.Actor(config)

    def ask(origin: Point, destination: Point, directions: str = "none") -> Any:
        locations = [{"lat": lat, "lon": lon} for lat, lon in (origin, destination)]
        try:
            reply = actor.route(
                {"locations": locations, "costing": "auto", "alternates": ALTERNATIVES, "directions_type": directions}
            )
        except RuntimeError:
            return []
        return [reply["trip"], *(other["trip"] for other in reply.get("alternates", []))]

    def read(trips: Any) -> Answer:
        return [(trip["summary"]["time"], polyline.decode(trip["legs"][0]["shape"], 6)) for trip in trips]

    return Engine(ask, read, lambda origin, destination: len(ask(origin, destination, "instructions")))


def built_peers(city: Subject, folder: Path) -> tuple[dict[str, Engine], list[Record]]:
    """Those that can be had, and a row for each of the others that says why not."""
    peers, missing = {}, {}
    for name, make in (("osrm", osrm_engine), ("valhalla", valhalla_engine)):
        if why := peer_missing(name, city):
            missing[name] = why
            continue
        log.info("Building %s for %s...", city.name, name)
        try:
            peers[name] = make(city.extract, folder)
        except subprocess.CalledProcessError as error:
            missing[name] = f"its build failed with status {error.returncode}"
    return peers, [{"city": city.name, "engine": name, "missing": why} for name, why in missing.items()]
