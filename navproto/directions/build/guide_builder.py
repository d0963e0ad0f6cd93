"""Judging every turn of a city."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Array
from ...kernels.directions import layout
from ...kernels.directions.layout import EDGE, MOST_ENTRIES, TURN, TURNING, U_TURN
from ...kernels.roads.edges import reverse
from ...network.network import Network
from ...osm.extract import Extract
from ...osm.highways import ROAD_LEVELS
from ...profiles.profile import Profile
from ..guide import Guide
from ..names import street_names
from .arms import TRUNK_LEVEL, Arms
from .lanes import lanes_by_arc
from .rules import judge
from .signs import read_signs
from .speed_limits import read_speed_limits
from .view import View

# Turns are judged in lots that fit the processor's cache.
_LOT = 32_768


def build_guide(profile: Profile, extract: Extract, network: Network) -> Guide:
    """`extract` is the one that the network was built from."""
    roads = network.roads
    names, texts = street_names(roads)
    arms = Arms(extract, roads, names)
    sign, signs = read_signs(extract, roads, arms)
    if not profile.manner.reads_signs:
        sign[:] = arms.circling[:] = 0
        arms.table["level"] = ROAD_LEVELS["residential"]  # no way is the obvious one for its rank
    table = arms.table[: len(sign)]
    table["numbered"] = np.array([bool(number) for number, _, _ in signs])[sign]
    is_signed = np.array([bool(places or numbers) for _, places, numbers in signs])[sign]

    edges = np.empty(len(sign), EDGE)
    edges["street"], edges["sign"], edges["level"] = np.repeat(roads.street, 2), sign, table["level"]
    edges["start"] = table["bearing"]
    edges["end"] = (table["bearing"][reverse(np.arange(len(sign)))] + 180) % 360
    edges["traits"] = (
        layout.LINK * table["link"]
        | layout.FAST * (table["level"] <= TRUNK_LEVEL)
        | layout.RING * table["ring"]
        | layout.ONE_WAY * ~table["inward"]
        | layout.FERRY * table["ferry"]
        | layout.NUMBERED * table["numbered"]
        | layout.SIGNED * is_signed
    )

    turnings = np.zeros(len(network.edge_of_arc), TURNING)
    turnings["kind"], turnings["modifier"] = TURN, U_TURN  # the arcs that have no view turn round on the spot
    for arcs, view in _views(network, arms):
        turnings[arcs] = judge(view)
    edges["entries"] = _entries(network)
    turnings["lanes"], lanes = lanes_by_arc(profile, extract, network, arms, turnings)
    return Guide(turnings, edges, names, texts, signs, lanes, read_speed_limits(profile, extract, network))


def _entries(network: Network) -> Array:
    """By edge, as in an EDGE."""
    roads = network.roads
    slot = np.empty(len(roads.leaving), np.int64)
    slot[roads.leaving] = np.arange(len(slot)) - np.repeat(roads.first_leaving[:-1], roads.degree)
    taken = slot[network.edge[network.graph.out.links["node"]]]
    entries, fits = np.zeros(len(slot), np.int64), taken < MOST_ENTRIES
    np.bitwise_or.at(entries, network.edge_of_arc[fits], 1 << taken[fits])
    return entries


def _views(network: Network, arms: Arms) -> Iterator[tuple[Array, View]]:
    """Lots of arcs, and the view from each."""
    came, taken = reverse(network.edge_of_arc), network.edge[network.graph.out.links["node"]]
    # An arm's slot is its place among those of its junction, and `legal` has a bit for each slot it may turn into.
    slot = np.empty(len(arms.table), np.int64)
    slot[arms.members] = np.arange(len(slot)) - np.repeat(arms.first[:-1], arms.degree)
    legal = np.zeros(len(slot), np.int64)
    np.bitwise_or.at(legal, came, 1 << slot[taken])

    degree = np.where(came == taken, 0, arms.degree[arms.junction[came]])
    for count in np.flatnonzero(np.bincount(degree)[1:]) + 1:
        chosen = np.flatnonzero(degree == count)
        for arcs in np.array_split(chosen, len(chosen) // _LOT + 1):
            one, other, junction = came[arcs], taken[arcs], arms.junction[came[arcs]]
            slots = np.arange(count - 2)[:, None]
            slots = slots + (slots >= np.minimum(slot[one], slot[other]))
            slots = slots + (slots >= np.maximum(slot[one], slot[other]))
            others, allowed = arms.members[arms.first[junction] + slots], legal[one] >> slots & 1 == 1
            yield arcs, View(arms, one, other, others, allowed)
