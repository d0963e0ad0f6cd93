"""Several good routes across a real city, at once.

The names in `__all__` are the public interface; every submodule is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import AmbiguousPlaceError, DownloadError, InputError, NavprotoError, NoRouteError, PlaceError, StoreError

if TYPE_CHECKING:
    from .analysis.matrix import Matrix
    from .base.thresholds import Thresholds
    from .city import City, load_city
    from .directions.route import Route
    from .graph.graph import Graph, Path
    from .graph.osmnx_style import k_shortest_paths
    from .places.place import Place
    from .results import Routes
    from .tours.tour import Tour

__version__ = "0.2.0"
__all__ = [
    "AmbiguousPlaceError",
    "City",
    "DownloadError",
    "Graph",
    "InputError",
    "Matrix",
    "NavprotoError",
    "NoRouteError",
    "Path",
    "Place",
    "PlaceError",
    "Route",
    "Routes",
    "StoreError",
    "Thresholds",
    "Tour",
    "k_shortest_paths",
    "load_city",
]

# Imported on first use, so that `navproto --help` does not wait for Numba.
_HOMES = {
    "City": ".city",
    "Graph": ".graph.graph",
    "Matrix": ".analysis.matrix",
    "Path": ".graph.graph",
    "Place": ".places.place",
    "Route": ".directions.route",
    "Routes": ".results",
    "Thresholds": ".base.thresholds",
    "Tour": ".tours.tour",
    "k_shortest_paths": ".graph.osmnx_style",
    "load_city": ".city",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'navproto' has no attribute {name!r}")
        importlib.import_module(".kernels.loading", __name__).recompile_when_damaged()
        value = globals()[name] = getattr(importlib.import_module(_HOMES[name], __name__), name)
        return value
