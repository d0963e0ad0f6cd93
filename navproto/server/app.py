"""The routes of the page and the JSON API."""

import contextlib
import functools
import itertools
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Annotated, Any

import anyio.to_thread
from fastapi import FastAPI, Query
from fastapi import Request as HttpRequest
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response

from .. import __version__
from ..base.geo import ATTRIBUTION
from ..engine.engine import Engine
from ..errors import AmbiguousPlaceError, NavprotoError
from ..inputs.roles import NamedColumns
from . import prices
from .budget import RETRY_AFTER_S, BusyError
from .downloads import chosen_rank, download, only_route
from .json_reply import JsonReply
from .live_city import MOST_WORK, LiveCity, bounded_answer
from .models import PROBLEMS, FindQuery, Place, RouteQuery, Trip
from .navigate import add_navigate_routes
from .osrm.dialects import Dialects
from .osrm.grammar import ANY_ORIGIN
from .osrm.route import add_osrm_refusals, add_osrm_routes, route_at_once
from .page import add_page_routes
from .reach import add_reach_route
from .tour import add_tour_route
from .warm_up import warm_up

# For plain requests. Each query in flight holds a workspace, so the number of threads bounds the memory too.
_SPARE_THREADS = 4


def create_app(
    engine: Engine, traffic: Path | None = None, cores: int = 1, columns: NamedColumns | None = None
) -> FastAPI:
    """Ready to answer: costs, kernels and the address index are warm. `cores` is how many one process may use."""
    live = LiveCity(engine, traffic, cores, columns)
    warm_up(engine)

    @contextlib.asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        anyio.to_thread.current_default_thread_limiter().total_tokens = cores + _SPARE_THREADS
        yield

    # FastAPI's documentation pages load from a CDN.
    app = FastAPI(
        title="navproto",
        version=__version__,
        description=ATTRIBUTION,
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
    )
    # Paths are tried in this order, so the busiest come first.
    add_osrm_routes(app, live)
    add_navigate_routes(app, live)
    _add_api(app, live)
    add_reach_route(app, live)
    add_tour_route(app, live)
    add_page_routes(app, live)
    add_osrm_refusals(app)
    # A process with several cores to use does all its work in threads.
    app.add_middleware(Dialects, at_once=functools.partial(route_at_once, live) if cores == 1 else None)

    @app.exception_handler(NavprotoError)
    def cannot_be_done(_: HttpRequest, error: NavprotoError) -> Response:
        problem: dict[str, Any] = {"message": str(error)}
        if isinstance(error, AmbiguousPlaceError):
            pairs = itertools.zip_longest(error.candidates, map(round, error.distances_m))
            candidates = [place.to_dict() | {"distance_m": metres} for place, metres in pairs]
            problem |= {"text": error.text, "candidates": candidates}
        return JsonReply(problem, 400)

    @app.exception_handler(BusyError)
    async def busy(_: HttpRequest, error: BusyError) -> Response:
        """One reply suits the clients of both APIs."""
        headers = ANY_ORIGIN | {"Retry-After": str(RETRY_AFTER_S)}
        return JsonReply({"code": "Busy", "message": str(error)}, 503, headers)

    @app.exception_handler(RequestValidationError)
    def malformed(_: HttpRequest, error: RequestValidationError) -> Response:
        causes = (f"{'.'.join(map(str, cause['loc'][1:])):.60}: {cause['msg']}" for cause in error.errors()[:5])
        return JsonReply({"message": "; ".join(causes)}, 422)

    return app


def _add_api(app: FastAPI, live: LiveCity) -> None:
    engine, roads = live.engine, live.engine.roads

    @app.get("/health")
    def health() -> dict[str, Any]:
        """The city, its modes, those that have learned, the bounds on k, and the state of the traffic file."""
        live.refresh()
        return {
            "status": "ok",
            "version": __version__,
            "city": engine.name,
            "bounds": roads.bounds,
            "max_k": MOST_WORK,
            "learned": engine.built.experience is not None,
            "modes": live.modes,
            "learned_modes": live.learned_modes,
            "traffic": live.traffic_state(),
        }

    @app.get("/api/route", response_model=Trip, responses=PROBLEMS)
    async def route(query: Annotated[RouteQuery, Query()]) -> Response:
        """Up to k routes, as JSON or as a file to download."""
        return await live.spend(query.mode, query.price(), lambda own: trip_reply(own, query), query.size())

    def trip_reply(own: Engine, query: RouteQuery) -> Response:
        trip = bounded_answer(own, query.request(), query.origin, query.destination).trip
        rank = chosen_rank(trip, query.route, query.route_m)
        if query.format == "json":
            return JsonReply(only_route(trip, rank))
        return download(trip, own.built, query.format, rank)

    @app.get("/api/find", response_model=list[Place], responses=PROBLEMS)
    async def find(query: Annotated[FindQuery, Query()]) -> Response:
        """Places that the text could mean or begin, from the city's own data."""
        places = await live.budget.spend(prices.of_texts([query.text]), lambda: engine.find(query.text, query.n))
        return JsonReply([place.to_dict() for place in places])
