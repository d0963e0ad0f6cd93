"""The areas of `reach`: how true they are, and their time beside Valhalla's isochrones."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..base.geo import Point
from ..network.edge_ids import end_points
from .engines import VALHALLA_FILE
from .matrix import scattered_points
from .measure import Record, Subject, spread, timed
from .time_limit import is_over, ran_out

_MINUTES = (5, 10, 15)
_WARM_UP_PLACES = 3


def compare(city: Subject, seed: int, valhalla_folder: Path | None, *, quick: bool) -> Iterator[Record]:
    """Finished polygons for the same places and limits. The engines warm up on other places, and take turns."""
    places = scattered_points(city, _WARM_UP_PLACES + (2 if quick else 40), np.random.default_rng(seed))
    calls: dict[str, Callable[[Point], Any]] = {"navproto": lambda place: city.reach(place, _MINUTES)}
    if valhalla_folder:
        calls["valhalla"] = _isochrones(valhalla_folder)
    ms: dict[str, list[float]] = {name: [] for name in calls}
    for place in places:
        for name, call in calls.items():
            if name == "navproto" or not is_over(sum(ms[name])):
                ms[name] += timed(call, [(place,)])[1].tolist()
    for name, times in ms.items():
        row: Record = {"city": city.name, "engine": name}
        if len(times) < len(places):
            yield row | {"missing": ran_out("its isochrones")}
            continue
        row |= spread(np.array(times[_WARM_UP_PLACES:]))
        if name != "navproto":
            row["our_time_over_theirs"] = np.median(ms["navproto"][_WARM_UP_PLACES:]) / row["median_ms"]
        yield row


def _isochrones(folder: Path) -> Callable[[Point], Any]:
    """With Valhalla's default smoothing. Its reply is left as text, so only its own work is timed."""
    import valhalla

    actor, contours = valhalla.Actor(str(folder / VALHALLA_FILE)), [{"time": minutes} for minutes in _MINUTES]

    def ask(place: Point) -> Any:
        locations = [{"lat": place[0], "lon": place[1]}]
        return actor.isochrone(
            json.dumps({"locations": locations, "costing": "auto", "contours": contours, "polygons": True})
        )

    return ask


def check_reach(city: Subject, seed: int, *, quick: bool) -> Iterator[Record]:
    """Of all junctions that the matrix puts over a minute from a limit, the share on the right side of its outline."""
    roads = city.network.roads
    points = np.unique(end_points(roads, np.flatnonzero(roads.degree[roads.head] != 2)))
    junctions = np.unique(np.column_stack([roads.lat[points], roads.lon[points]]), axis=0)
    places = scattered_points(city, 1 if quick else 5, np.random.default_rng(seed))
    for arriving in (False, True):
        table = city.matrix(junctions, places).duration_s.T if arriving else city.matrix(places, junctions).duration_s
        frames, ms = timed(lambda place, to: city.reach(place, _MINUTES, arriving=to), zip(places), arriving)
        shares = []
        for frame, seconds in zip(frames, table, strict=True):
            for minutes, area in frame.itertuples(index=False):
                is_inside = shapely.contains_xy(area, junctions[:, 1], junctions[:, 0])
                is_clear = ~(np.abs(seconds - 60 * minutes) <= 60)
                shares.append(np.mean((is_inside == (seconds <= 60 * minutes))[is_clear]))
        figures = {"right_mean": np.mean(shares), "right_least": min(shares), "median_ms": np.median(ms)}
        yield {"city": city.name, "arriving": arriving, "areas": len(shares), **figures}
