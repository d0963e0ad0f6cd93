"""A Folium map of a city that needs no network, on which every saved map is drawn."""

import html
from collections.abc import Sequence
from typing import Any, NamedTuple

import folium
from branca.element import Element, MacroElement

from ..base.arrays import Array
from ..store.built import Built
from .backdrop import backdrop
from .page_assets import script_json, scripts, styles
from .text import one_line

# The city is drawn this far around the points, as a share of their extent, and at least in degrees.
_MARGIN, _LEAST_MARGIN = 0.6, 0.012


class Layer(NamedTuple):
    """One row of the legend. A shape is a GeoJSON geometry and its tooltip; points are drawn as dots."""

    name: str
    colour: str
    shapes: Sequence[tuple[dict[str, Any], str]]
    dashed: bool = False


def layer_map(
    built: Built,
    points: Array,
    title: str,
    layers: Sequence[Layer],
    pins: Sequence[tuple[float, float, str]] = (),
    warnings: Sequence[str] = (),
) -> folium.Map:
    """Layers, the first at the bottom, and (lat, lon, label) pins. It opens on the `points`, rows of (lon, lat)."""
    data = {
        "title": one_line(title),
        "layers": [layer._asdict() for layer in layers],
        "pins": pins,
        "warnings": warnings,
    }
    return city_map(built, points, title, "showLayers", data)


def city_map(built: Built, points: Array, title: str, function: str, data: dict[str, Any]) -> folium.Map:
    """The page calls `navproto.function(map, data)`. The data gains `terms`, `backdrop` and the points' `bounds`."""
    low, high = points.min(axis=0), points.max(axis=0)
    margin = max(_MARGIN * (high - low).max(), _LEAST_MARGIN)
    (west, south), (east, north) = (low - margin).tolist(), (high + margin).tolist()
    region = built.network.roads.region
    data = data | {
        "terms": {"units": region.units, "drivesLeft": region.drives_left},
        "backdrop": backdrop(built, (west, south, east, north), points),
        "bounds": [low[::-1].tolist(), high[::-1].tolist()],
    }
    page = folium.Map(location=[(south + north) / 2, (west + east) / 2], tiles=None, zoom_start=13)
    page.default_js, page.default_css = [], []
    head = (
        f'<title>{html.escape(one_line(title))}</title><link rel="icon" href="data:,">'
        f"<style>{styles()}</style><script>{scripts()}</script>"
    )
    figure: Any = page.get_root()
    figure.header.add_child(_Verbatim(head), name="navproto_assets")
    page.add_child(_Call(f"navproto.{function}({page.get_name()}, {script_json(data)});"))
    return page


def page_text(page: folium.Map) -> str:
    return str(page.get_root().render())


class _Verbatim(Element):
    """Text that Folium must not read as a Jinja template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **_: Any) -> str:
        return self._text


class _Call(MacroElement):
    def __init__(self, script: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._script = script

    def render(self, **_: Any) -> Any:
        figure: Any = self.get_root()
        # Folium's own viewport forbids zooming the text.
        viewport = '<meta name="viewport" content="width=device-width, maximum-scale=5, user-scalable=yes">'
        figure.header.add_child(_Verbatim(viewport), name="navproto_viewport")
        figure.script.add_child(_Verbatim(self._script), name=self.get_name())
