"""Simulated drives with known routes, and what a GPS receiver records of them."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter
from scipy.sparse import csgraph, csr_array

from navproto.base.arrays import offsets
from navproto.base.geo import METRES_PER_DEGREE, distance_m
from navproto.inputs.traces.trips import Trips

START = 1_772_438_400  # a Monday morning


class Drive(NamedTuple):
    """It passes its points at these seconds."""

    edges: np.ndarray
    seconds: np.ndarray
    lat: np.ndarray
    lon: np.ndarray


def random_drives(network, rng, count, metres=(800, 5000)):
    """Drivers who each have their own idea of the best way, change speed, and wait at some junctions."""
    star, roads, drives = network.graph.out, network.roads, []
    through = np.flatnonzero(
        np.isfinite(roads.seconds[network.edge]) & (network.twin[: len(network.edge)] < len(roads.head))
    )
    while len(drives) < count:
        taste = rng.lognormal(0, 0.25, len(roads.streets))[roads.street[network.edge_of_arc // 2]]
        matrix = csr_array((star.links["cost"] * taste + 1e-6, star.links["node"].copy(), star.first))
        cost, before = csgraph.dijkstra(matrix, indices=rng.choice(through), return_predecessors=True, limit=900)
        for end in rng.choice(np.flatnonzero(np.isfinite(cost)), 5):
            nodes = [end]
            while before[nodes[-1]] >= 0:
                nodes.append(before[nodes[-1]])
            edges = network.edge[nodes[::-1]]
            if metres[0] < roads.edge_m[edges].sum() < metres[1]:
                drives.append(_timed(roads, edges, rng))
    return drives[:count]


def _timed(roads, edges, rng):
    points, first = roads.points_of(edges)
    lat, lon = roads.lat[points], roads.lon[points]
    kmh = np.repeat(roads.kmh[edges] * rng.uniform(0.6, 1.3, len(edges)), np.diff(first))
    seconds = np.append(0, 3.6 * distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]) / kmh[1:])
    seconds[first[1:-1]] += rng.exponential(20, len(edges) - 1) * (rng.random(len(edges) - 1) < 0.15)
    return Drive(edges, np.cumsum(seconds), lat, lon)


def recorded(drives, rng, every_s, noise_m):
    """The error drifts, as a receiver's does, over about 20 s."""
    columns = []
    for drive in drives:
        seconds = np.append(np.arange(0, drive.seconds[-1], every_s), drive.seconds[-1])
        kept = np.exp(-every_s / 20)
        north, east = lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(0, noise_m, (2, len(seconds))))
        lat = np.interp(seconds, drive.seconds, drive.lat) + north / METRES_PER_DEGREE
        lon = np.interp(seconds, drive.seconds, drive.lon) + east / METRES_PER_DEGREE / np.cos(np.radians(lat))
        columns.append((lat, lon, START + seconds))
    first = offsets(np.array([len(lat) for lat, _, _ in columns]))
    return Trips([str(i) for i in range(len(drives))], first, *map(np.concatenate, zip(*columns, strict=True)))


def mismatch(roads, drives, matches):
    """For each drive, the length missed or wrongly added over the length driven, as Newson and Krumm measure it."""
    trip_of_step, (starts_m, stops_m) = matches.trip_of_drive[matches.drive_of_step], matches.spans_m(roads)
    shares = []
    for trip, drive in enumerate(drives):
        steps = trip_of_step == trip
        edges = np.append(drive.edges, matches.edges[steps])
        metres = np.append(roads.edge_m[drive.edges], (starts_m - stops_m)[steps])
        wrong_m = np.abs(np.bincount(np.unique(edges, return_inverse=True)[1], metres)).sum()
        shares.append(wrong_m / roads.edge_m[drive.edges].sum())
    return np.array(shares)
