"""OSRM and Valhalla, built from a city's own .osm.pbf and called in this process."""

import json
import shutil
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple

import polyline

from ..base.geo import Point
from ..base.progress import log
from .measure import Record, Subject, peer_missing
from .time_limit import PeerError, run_peer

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


def osrm_program(name: str) -> Path:
    """The program itself, such as osrm-routed. `python -m osrm` would add Python's start, and not pass a signal on."""
    import osrm

    return Path(osrm.__file__).parent / "bin" / (name + ".exe" * (sys.platform == "win32"))


def build_osrm(extract: Path, folder: Path, profile: str = "car") -> None:
    """The three steps of MLD, with a stock profile."""
    copy, base, program = folder / "city.osm.pbf", folder / OSRM_FILE, osrm_program("osrm-extract")
    shutil.copyfile(extract, copy)
    run_peer(program, "-p", program.parent.parent / f"share/profiles/{profile}.lua", copy)
    run_peer(osrm_program("osrm-partition"), base)
    run_peer(osrm_program("osrm-customize"), base)


def osrm_engine(extract: Path, folder: Path, profile: str = "car") -> Engine:
    """It answers in its cheapest form: polylines, no hints, and no Python objects."""
    import osrm

    build_osrm(extract, folder, profile)
    router = osrm.OSRM(
        storage_config=str(folder / OSRM_FILE), algorithm="MLD", use_shared_memory=False, max_alternatives=ALTERNATIVES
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
    (folder / VALHALLA_FILE).write_text(json.dumps(config), "utf-8")
    run_peer(Path(valhalla.__file__).parent / "bin/valhalla_build_tiles", "-c", folder / VALHALLA_FILE, extract)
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


def built_peers(
    city: Subject, folder: Path, wanted: Collection[str] = ("osrm", "valhalla")
) -> tuple[dict[str, Engine], list[Record]]:
    """Those that can be had, and a row for each of the others that says why not. A failed build leaves nothing."""
    peers, missing = {}, {}
    for name, make, file in (("osrm", osrm_engine, OSRM_FILE), ("valhalla", valhalla_engine, VALHALLA_FILE)):
        if name not in wanted:
            continue
        if why := peer_missing(name, city):
            missing[name] = why
            continue
        log.info("Building %s for %s...", city.name, name)
        try:
            peers[name] = make(city.extract, folder)
        except PeerError as error:
            missing[name] = str(error)
            for unfinished in list(folder.glob(f"{file}*")):
                unfinished.unlink()
    return peers, [{"city": city.name, "engine": name, "missing": why} for name, why in missing.items()]
