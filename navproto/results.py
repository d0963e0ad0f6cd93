"""`Routes`: the answer to one trip, and its ways out."""

import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

from .directions.route import Route
from .engine.answer import Answer
from .places.place import Place
from .store.built import Built

if TYPE_CHECKING:
    import folium
    import geopandas


class Routes(Sequence[Route]):
    """The routes of one trip, the best first. In a notebook it shows as its map."""

    def __init__(self, answer: Answer, built: Built) -> None:
        self._answer, self._built = answer, built

    @overload
    def __getitem__(self, index: int) -> Route: ...
    @overload
    def __getitem__(self, index: slice) -> list[Route]: ...
    def __getitem__(self, index: int | slice) -> Route | list[Route]:
        return self._answer.routes[index]

    def __iter__(self) -> Iterator[Route]:
        return iter(self._answer.routes)

    def __len__(self) -> int:
        return len(self._answer.routes)

    @property
    def method(self) -> str:
        return self._answer.request.method

    @property
    def origin(self) -> Place:
        return self._answer.places[0]

    @property
    def destination(self) -> Place:
        return self._answer.places[-1]

    @property
    def warnings(self) -> list[str]:
        """Approximate matches, what could not be avoided, and why there are fewer than k."""
        return self._answer.warnings

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return self._answer.to_dict()

    def to_gdf(self) -> "geopandas.GeoDataFrame":
        """A row for each route, in EPSG:4326."""
        from .export.geodata import to_gdf

        return to_gdf(self._answer.trip)

    def to_map(self) -> "folium.Map":
        """A map that needs no network."""
        from .export.folium_map import route_map

        return route_map(self._answer.trip, self._built)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an .html, .geojson, .gpx or .gpkg file. An old one stays until the new one is whole."""
        from .export.files import checked_path, save

        save(checked_path(path), self._answer.trip, self._built)

    def _repr_html_(self) -> str:
        return str(self.to_map()._repr_html_())

    def __repr__(self) -> str:
        from .export.text import route_table

        return route_table(self._answer.trip)
