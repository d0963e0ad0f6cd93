"""A trip as a file to download, and with only the route that was chosen."""

from fastapi.responses import Response

from ..errors import InputError
from ..export.files import render
from ..export.text import Trip
from ..store.built import Built

_MEDIA_TYPES = {"html": "text/html", "gpx": "application/gpx+xml", "geojson": "application/geo+json"}


def chosen_rank(trip: Trip, rank: int | None, length_m: float | None) -> int | None:
    """New traffic may have changed the ranks since the route was chosen, so its length decides if it is given."""
    if rank is None and length_m is None:
        return None
    ranks: list[int] = [route["rank"] for route in trip["routes"] if length_m in (None, route["distance_m"])]
    if rank in ranks:
        return rank
    if length_m is None:
        raise InputError(f"There is no route {rank}: this trip has {len(ranks)}. Choose one of those.")
    if not ranks:
        raise InputError("The chosen route is no longer among this trip's routes. Ask again, and choose anew.")
    return ranks[0]


def only_route(trip: Trip, rank: int | None) -> Trip:
    return trip | {"routes": [trip["routes"][rank - 1]]} if rank else trip


def download(trip: Trip, built: Built, file_format: str, rank: int | None) -> Response:
    """A map keeps every route, and opens on the chosen one."""
    if file_format == "html":
        from ..export.city_map import page_text
        from ..export.folium_map import route_map

        text = page_text(route_map(trip, built, rank or 1))
    else:
        text = render(f".{file_format}", only_route(trip, rank), built)
    return attachment(text, "trip", file_format)


def attachment(text: str, name: str, file_format: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.{file_format}"'}
    return Response(text, headers=headers, media_type=_MEDIA_TYPES[file_format])
