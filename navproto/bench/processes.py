"""Whole processes by the wall clock: one route beside `import osmnx`, and a build beside OSRM's."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from ..base.progress import log
from .engines import build_osrm
from .measure import Record, Subject, Trip, peer_missing, timed
from .time_limit import PeerError


def _python(*arguments: object, **settings: str) -> None:
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True, env=os.environ | settings)


def compare_start(city: Subject, trip: Trip, rounds: int) -> Record:
    ends = [f"{lat},{lon}" for lat, lon in trip]
    commands = [("-m", "navproto", "route", city.source, *ends, "--json"), ("-c", "import osmnx")]
    route_ms, import_ms = np.median([timed(_python, commands)[1] for _ in range(rounds)], axis=0)
    return {"city": city.name, "route_ms": route_ms, "import_osmnx_ms": import_ms, "ratio": route_ms / import_ms}


def compare_builds(city: Subject, rounds: int) -> Record:
    """`city add` beside osrm-extract, -partition and -customize, from the same file, by turns and with all cores."""

    def add_city(extract: Path, folder: Path) -> None:
        _python("-m", "navproto", "city", "add", "timed", "--file", extract, NAVPROTO_HOME=str(folder))

    if missing := peer_missing("osrm", city):
        return {"city": city.name, "missing": missing}
    log.info("Timing builds of %s...", city.name)
    ms = []
    try:
        for build in (build_osrm, add_city) * rounds:
            with tempfile.TemporaryDirectory() as folder:
                ms.append(timed(build, [(city.extract, Path(folder))])[1].item())
    except PeerError as error:
        return {"city": city.name, "missing": str(error)}
    theirs, ours = np.median(np.reshape(ms, (-1, 2)), axis=0) / 1000
    return {"city": city.name, "navproto_s": ours, "osrm_s": theirs, "ratio": ours / theirs}
