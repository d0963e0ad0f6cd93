"""Tours beside those of OSRM's trip service, both priced on our matrix."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from ..base.geo import Point
from .engines import OSRM_FILE
from .matrix import scattered_points
from .measure import Record, Subject, timed
from .time_limit import is_over, ran_out

# From the start and the stops, the order in which all are driven to.
Orderer = Callable[[list[Point]], list[int]]


def _osrm_orderer(folder: Path) -> Orderer:
    import osrm

    router = osrm.OSRM(storage_config=str(folder / OSRM_FILE), algorithm="MLD", use_shared_memory=False)

    def order(points: list[Point]) -> list[int]:
        asked = osrm.TripParameters(coordinates=[point[::-1] for point in points], source="first", roundtrip=True)
        try:
            waypoints = router.Trip(asked)["waypoints"]
        except RuntimeError:
            return []
        return sorted(range(len(points)), key=lambda i: waypoints[i]["waypoint_index"])

    return order


def compare_tours(city: Subject, seed: int, osrm_folder: Path | None, *, quick: bool) -> Iterator[Record]:
    """Round trips through random points, with no windows. The first round of each size warms up.

    A round counts only if both engines serve every stop. OSRM orders by its own times, so `osrm_over_ours` holds the
    difference between the two matrices as well as that between the searches.
    """
    rng, orderers = np.random.default_rng(seed), list[Orderer]()
    orderers.append(lambda points: [0, *(1 + stop for stop in city.tour(points[0], points[1:]).order)])
    orderers += [_osrm_orderer(osrm_folder)] if osrm_folder else []
    for stops, rounds in [(5, 1)] if quick else [(12, 10), (100, 10)]:
        row: Record = {"city": city.name, "stops": stops}
        seconds, times, racing, their_ms = list[list[float]](), list[list[float]](), orderers, 0.0
        for round_ in range(1 + rounds):
            if len(racing) > 1 and is_over(their_ms):
                row["missing"] = ran_out(f"{round_} of OSRM's {1 + rounds} tours")
                racing, seconds, times = racing[:1], [both[:1] for both in seconds], [both[:1] for both in times]
            points = scattered_points(city, 1 + stops, rng)
            results = [timed(orderer, [(points,)]) for orderer in racing]
            their_ms += sum(ms.item() for _, ms in results[1:])
            if round_ and all(len(order) == len(points) for [order], _ in results):
                matrix = city.matrix(points).duration_s
                seconds.append([matrix[order, np.roll(order, -1)].sum() for [order], _ in results])
                times.append([ms.item() for _, ms in results])
        row["tours"] = len(seconds)
        if seconds:
            (ours_s, *theirs_s), (ours_ms, *theirs_ms) = np.transpose(seconds), np.median(times, axis=0)
            row |= {"navproto_min": ours_s.mean() / 60, "navproto_ms": ours_ms}
            if theirs_s:
                ratios = theirs_s[0] / ours_s
                row |= {"osrm_min": theirs_s[0].mean() / 60, "osrm_ms": theirs_ms[0]}
                row |= {"osrm_over_ours": ratios.mean(), "least": ratios.min(), "most": ratios.max()}
        yield row
