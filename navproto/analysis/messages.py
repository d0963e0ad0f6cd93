"""What is said about the places of a table or an area."""

from ..engine.request import Request
from ..errors import InputError, NavprotoError
from ..network.snap import Spot
from ..places.place import Place

_FAR_FROM_ROAD_M = 150.0


def in_one_line(error: NavprotoError) -> str:
    return " ".join(str(error).replace("\n  ", " | ").split())


def doubts_about(place: Place, spot: Spot) -> list[str]:
    doubts = [f"{place.label} is an approximate match: {place.note}."] if place.note else []
    if spot.snap_m > _FAR_FROM_ROAD_M:
        doubts.append(f"{place.label} is {spot.snap_m:,.0f} m from its road.")
    return doubts


def check_no_stops(request: Request, subject: str) -> None:
    if request.via:
        raise InputError(f"{subject} has no via points. Use batch for trips with stops.")
