"""Routes as GPX 1.1: waypoints for the stops, and for each route its steps (rte) and its line (trk)."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..base.geo import ATTRIBUTION
from ..base.units import distance
from .text import Trip, duration, one_line


def _add(parent: Element, tag: str, point: tuple[float, float] | None = None, **texts: str) -> Element:
    element = SubElement(parent, tag, {"lat": f"{point[0]:.7f}", "lon": f"{point[1]:.7f}"} if point else {})
    for child, text in texts.items():
        SubElement(element, child).text = one_line(text)
    return element


def to_gpx(trip: Trip) -> str:
    root = Element("gpx", version="1.1", creator="navproto", xmlns="http://www.topografix.com/GPX/1/1")
    metadata = _add(
        root, "metadata", name=f"{trip['origin']['label']} to {trip['destination']['label']}", desc=ATTRIBUTION
    )
    _add(metadata, "copyright", license="https://opendatacommons.org/licenses/odbl/").set(
        "author", "OpenStreetMap contributors"
    )
    for stop in (trip["origin"], *trip["via"], trip["destination"]):
        _add(root, "wpt", (stop["lat"], stop["lon"]), name=stop["label"])
    titles = [
        {
            "name": f"Route {r['rank']}, {r['summary']}",
            "desc": f"{duration(r['duration_s'])}, {distance(r['distance_m'], trip['units'])}",
        }
        for r in trip["routes"]
    ]
    for route, title in zip(trip["routes"], titles, strict=True):
        if route["steps"]:
            directions = _add(root, "rte", None, **title)
            for step in route["steps"]:
                _add(
                    directions,
                    "rtept",
                    step["location"],
                    name=step["instruction"],
                    desc=distance(step["distance_m"], trip["units"]),
                    type=step["type"],
                )
    for route, title in zip(trip["routes"], titles, strict=True):
        track = _add(_add(root, "trk", None, **title), "trkseg")
        for lon, lat in route["geometry"]["coordinates"]:
            _add(track, "trkpt", (lat, lon))
    indent(root, " ")
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode") + "\n"
