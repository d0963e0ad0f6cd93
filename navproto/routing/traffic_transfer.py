"""Laying a traffic table that was matched to one network on another of the same map."""

import dataclasses

import numpy as np

from ..base.arrays import offsets
from ..network.osm_index import OsmIndex
from ..network.roads import Roads
from .traffic import Traffic
from .traffic_roads import RoadPieces


def transferred(traffic: Traffic, matched_to: Roads, onto: OsmIndex) -> Traffic:
    """A piece of road is known by its two nodes. Those that the other network lacks are left out."""
    old = traffic.hourly.pieces
    is_back, point = np.divmod(old.piece, len(matched_to.lat))
    nodes = matched_to.osm_node
    found, piece = onto.pieces_between(nodes[point + is_back], nodes[point + 1 - is_back])
    count = len(old.first) - 1
    road = np.repeat(np.arange(count), np.diff(old.first))[found]
    pieces = RoadPieces(offsets(np.bincount(road, minlength=count)), piece[np.argsort(road, kind="stable")])
    hourly = traffic.hourly._replace(pieces=pieces)
    return dataclasses.replace(traffic, digest=hourly.digest(), hourly=hourly)
