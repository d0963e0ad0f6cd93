"""Matrices beside those of OSRM's contraction hierarchy, and how true they are in later hours."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..base.cores import core_count
from ..base.geo import Point
from ..base.progress import log
from .engines import OSRM_FILE, build_osrm, osrm_program
from .measure import Record, Subject, junction_points, peer_missing, timed
from .time_limit import PeerError, is_over, ran_out, run_peer

# Points lie up to about 20 m from a junction, so that each has to be snapped.
_SCATTER_DEGREES = 2e-4
# A matrix with so many places a side is estimated. It leaves on a Monday, shortly before the default speeds change.
_ESTIMATED_SIDE, _TO_THE_HOUR_S = 40, 600
_BEFORE_THE_HOUR = ("2026-03-02 06:50", "2026-03-02 07:50", "2026-03-02 19:50")

Table = Callable[[list[Point], list[Point]], Any]


def scattered_points(city: Subject, count: int, rng: np.random.Generator) -> list[Point]:
    roads, chosen = city.network.roads, rng.choice(junction_points(city), count)
    scatter = rng.uniform(-_SCATTER_DEGREES, _SCATTER_DEGREES, (count, 2))
    return [(lat, lon) for lat, lon in (np.column_stack([roads.lat[chosen], roads.lon[chosen]]) + scatter).tolist()]


def _osrm_table(extract: Path, folder: Path) -> Table:
    """Its reply is left unread, so only OSRM's own work is timed."""
    import osrm

    build_osrm(extract, folder)
    run_peer(osrm_program("osrm-contract"), folder / OSRM_FILE)
    router = osrm.OSRM(storage_config=str(folder / OSRM_FILE), algorithm="CH", use_shared_memory=False)

    def table(origins: list[Point], destinations: list[Point]) -> Any:
        points = [point[::-1] for point in origins + destinations]
        rows, columns = list(range(len(origins))), list(range(len(origins), len(points)))
        asked = osrm.TableParameters(
            coordinates=points, sources=rows, destinations=columns, annotations=["duration", "distance"]
        )
        return router.Table(asked)

    return table


def compare_matrices(city: Subject, seed: int, *, quick: bool) -> Record:
    """Times and distances, snapping included. Each round has new points and the engines take turns; medians count."""
    (size, rounds), rng = (20, 1) if quick else (1000, 9), np.random.default_rng(seed)
    cases = [(scattered_points(city, size, rng), scattered_points(city, size, rng)) for _ in range(1 + rounds)]
    row: Record = {"city": city.name, "size": size, "cores": core_count()}
    osrm_table, ours, theirs = None, list[float](), list[float]()
    with tempfile.TemporaryDirectory() as folder:
        if missing := peer_missing("osrm", city):
            row["missing"] = missing
        else:
            log.info("Contracting %s for OSRM...", city.name)
            try:
                osrm_table = _osrm_table(city.extract, Path(folder))
            except PeerError as error:
                row["missing"] = str(error)
        for case in cases:
            ours.append(timed(city.matrix, [case])[1].item())
            if osrm_table and not is_over(sum(theirs)):
                theirs.append(timed(osrm_table, [case])[1].item())
    row["navproto_ms"] = np.median(ours[1:])  # The first round warms up.
    if len(theirs) == len(cases):
        row |= {"osrm_ch_ms": np.median(theirs[1:]), "ratio": row["navproto_ms"] / np.median(theirs[1:])}
    elif theirs:
        row["missing"] = ran_out(f"{len(theirs)} of OSRM's {len(cases)} matrices")
    return row


def check_later_hours(city: Subject, seed: int, *, quick: bool) -> Record:
    """The error of a large matrix against `routes`, for trips that last into the next hour."""
    rng, errors = np.random.default_rng(seed), []
    origins, destinations = scattered_points(city, _ESTIMATED_SIDE, rng), scattered_points(city, _ESTIMATED_SIDE, rng)
    for depart in _BEFORE_THE_HOUR[: 1 if quick else None]:
        table = city.matrix(origins, destinations, depart=depart).duration_s
        for i, j in rng.permutation(np.argwhere(table > _TO_THE_HOUR_S))[: 3 if quick else 120].tolist():
            errors.append(
                100 * abs(table[i, j] / city.routes(origins[i], destinations[j], 1, depart=depart)[0].duration_s - 1)
            )
    figures = (
        zip(("mean_pct", "p95_pct", "worst_pct"), (np.mean(errors), *np.percentile(errors, [95, 100])), strict=True)
        if errors
        else ()
    )
    return {"city": city.name, "trips": len(errors), **dict(figures)}
