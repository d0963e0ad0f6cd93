"""The saved map: one Folium page that needs no network."""

import html
from typing import Any

import folium
import numpy as np
from branca.element import Element, MacroElement

from ..network.roads import Roads
from .backdrop import backdrop
from .page_assets import script_json, scripts, styles
from .text import Trip, one_line

# Streets are drawn this far around the routes, as a share of their extent, and at least in degrees.
_MARGIN, _LEAST_MARGIN = 0.6, 0.012
_STEP_KEYS = ("instruction", "type", "modifier", "distance_m", "location")


class _Verbatim(Element):
    """Text that Folium must not read as a Jinja template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **_: Any) -> str:
        return self._text


class _Viewer(MacroElement):
    def __init__(self, map_name: str, data: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._call = f"navproto.showSaved({map_name}, {data});"

    def render(self, **_: Any) -> Any:
        figure: Any = self.get_root()
        # Folium's own viewport forbids zooming the text.
        viewport = '<meta name="viewport" content="width=device-width, maximum-scale=5, user-scalable=yes">'
        figure.header.add_child(_Verbatim(viewport), name="navproto_viewport")
        figure.script.add_child(_Verbatim(self._call), name=self.get_name())


def route_map(trip: Trip, roads: Roads) -> folium.Map:
    points = np.concatenate([route["geometry"]["coordinates"] for route in trip["routes"]])
    low, high = points.min(axis=0), points.max(axis=0)
    margin = max(_MARGIN * (high - low).max(), _LEAST_MARGIN)
    (west, south), (east, north) = (low - margin).tolist(), (high + margin).tolist()
    data = {
        "trip": trip | {"routes": [_slim(route) for route in trip["routes"]]},
        "backdrop": backdrop(roads, (west, south, east, north), points),
    }
    page = folium.Map(location=[(south + north) / 2, (west + east) / 2], tiles=None, zoom_start=13)
    page.default_js, page.default_css = [], []
    title = html.escape(one_line(f"{trip['origin']['label']} to {trip['destination']['label']}"))
    head = f'<title>{title}</title><link rel="icon" href="data:,"><style>{styles()}</style><script>{scripts()}</script>'
    figure: Any = page.get_root()
    figure.header.add_child(_Verbatim(head), name="navproto_assets")
    page.add_child(_Viewer(page.get_name(), script_json(data)))
    return page


def _slim(route: dict[str, Any]) -> dict[str, Any]:
    """Only what the page shows."""
    return route | {
        "osm_nodes": [],
        "geometry": {"coordinates": np.round(route["geometry"]["coordinates"], 6).tolist()},
        "steps": [{key: step[key] for key in _STEP_KEYS} for step in route["steps"]],
    }
