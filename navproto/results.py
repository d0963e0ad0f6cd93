"""`Routes`: the answer to one trip, and its ways out."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, overload

from .errors import InputError
from .geo import ATTRIBUTION
from .network.snap import Spot
from .places.place import Place
from .routing.comparison import Comparison
from .routing.notices import doubts, shortfall
from .routing.planner import Legs, Search
from .routing.route import Route


class Routes(Sequence[Route]):
    """The routes of one trip, the best first. In a notebook it shows as its map."""

    def __init__(
        self, search: Search, places: list[Place], spots: list[Spot], routes: list[Legs], notes: list[str], steps: bool
    ) -> None:
        self._search, self._places, self._spots, self._notes, self._with_steps = (search, places, spots, notes, steps)
        self._comparison = Comparison(routes, [place.label for place in places[1:]])
        self._routes = [Route(self._comparison, i) for i in range(len(routes))]

    @overload
    def __getitem__(self, index: int) -> Route: ...
    @overload
    def __getitem__(self, index: slice) -> list[Route]: ...
    def __getitem__(self, index: int | slice) -> Route | list[Route]:
        return self._routes[index]

    def __iter__(self) -> Iterator[Route]:
        return iter(self._routes)

    def __len__(self) -> int:
        return len(self._routes)

    @property
    def method(self) -> str:
        return self._search.method

    @property
    def origin(self) -> Place:
        return self._places[0]

    @property
    def destination(self) -> Place:
        return self._places[-1]

    @cached_property
    def warnings(self) -> list[str]:
        """Approximate matches, what could not be avoided, and why there are fewer than k."""
        return [*self._doubts, *shortfall(self._search, self._comparison), *self._notes]

    @property
    def _doubts(self) -> list[str]:
        return list(doubts(self._search, self._places, self._spots, self._comparison))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        stops = [
            place.to_dict() | {"snap_m": round(spot.snap_m, 1)}
            for place, spot in zip(self._places, self._spots, strict=True)
        ]
        return {
            "method": self.method,
            "origin": stops[0],
            "destination": stops[-1],
            "via": stops[1:-1],
            "routes": [route.to_dict() | ({} if self._with_steps else {"steps": []}) for route in self],
            "warnings": list(self.warnings),
            "attribution": ATTRIBUTION,
        }

    def to_gdf(self) -> Any:
        """A GeoDataFrame with a row for each route, in EPSG:4326."""
        from .export.geodata import to_gdf

        return to_gdf(self.to_dict())

    def to_map(self) -> Any:
        """A `folium.Map` that needs no network."""
        from .export.folium_map import route_map

        return route_map(self.to_dict(), self._search.metric.network.roads)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an .html, .geojson, .gpx or .gpkg file. An old one stays until the new one is whole."""
        from .export.files import save

        if not isinstance(path, str | os.PathLike) or "\0" in str(path):
            raise InputError(f"{path!r:.80} is not a file name.")
        save(Path(path), self.to_dict(), self._search.metric.network.roads)

    def _repr_html_(self) -> str:
        return str(self.to_map()._repr_html_())

    def __repr__(self) -> str:
        from .export.text import route_table

        return route_table(self.to_dict())
