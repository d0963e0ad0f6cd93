"""The live page, and the data that only it asks for."""

from pathlib import Path
from typing import Annotated

from fastapi import FastAPI, Query
from fastapi.responses import HTMLResponse, JSONResponse, Response
from pydantic import BaseModel, ConfigDict, Field

from ..base.geo import Point
from ..base.limits import MAX_TEXT
from ..engine.engine import Engine
from ..errors import NavprotoError
from ..export.backdrop import backdrop
from ..export.heartland import heartland
from ..export.page_assets import scripts, styles
from ..places.place import Choice
from . import prices
from .live_city import LiveCity
from .models import Mode

_STATIC = Path(__file__).parent / "static"
_PAGE_POLICY = "default-src 'self'; img-src 'self' data: https://tile.openstreetmap.org"
_SUGGESTIONS = 7

Degrees = Annotated[float, Field(ge=-360, le=360)]


class StreetsQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    west: Degrees
    south: Degrees
    east: Degrees
    north: Degrees
    mode: Mode = "car"


def add_page_routes(app: FastAPI, live: LiveCity) -> None:
    engine, budget = live.engine, live.budget
    page = (_STATIC / "page.html").read_text("utf-8")
    style = "".join((_STATIC / name).read_text("utf-8") for name in ("page.css", "drive.css"))
    modules = {path.name: path.read_text("utf-8") for path in (_STATIC / "scripts").glob("*.js")}
    about_region = engine.roads.region._asdict() | {"heartland": heartland(engine.roads)}

    @app.get("/", include_in_schema=False)
    async def index() -> Response:
        return HTMLResponse(page, headers={"Content-Security-Policy": _PAGE_POLICY})

    @app.get("/page.js", include_in_schema=False)
    async def page_script() -> Response:
        return Response(scripts(), media_type="text/javascript")

    @app.get("/page/scripts/{name}", include_in_schema=False)
    async def page_module(name: str) -> Response:
        return Response(modules[name], media_type="text/javascript") if name in modules else Response(status_code=404)

    @app.get("/page.css", include_in_schema=False)
    async def page_style() -> Response:
        return Response(styles() + style, media_type="text/css")

    @app.get("/page/region", include_in_schema=False)
    async def region() -> Response:
        return JSONResponse(about_region)

    @app.get("/page/suggestions", include_in_schema=False)
    async def suggestions(text: Annotated[str, Query(min_length=1, max_length=MAX_TEXT)]) -> Response:
        return await budget.spend(2 * prices.of_texts([text]), lambda: suggested(text))

    def suggested(text: str) -> Response:
        places = [place.to_dict() for place in engine.find(text, _SUGGESTIONS)]
        return JSONResponse({"places": places, "is_kind": len(places) > 1 and _is_kind(engine, text)})

    @app.get("/page/point", include_in_schema=False)
    async def point(text: Annotated[str, Query(min_length=1, max_length=MAX_TEXT)]) -> Response:
        return await budget.spend(prices.of_texts([text]), lambda: JSONResponse(_point_of(engine, text)))

    @app.get("/page/streets", include_in_schema=False)
    async def streets(box: Annotated[StreetsQuery, Query()]) -> Response:
        bounds = box.west, box.south, box.east, box.north
        built = (await live.engine_for(box.mode)).built
        return await budget.spend(prices.STREETS, lambda: JSONResponse(backdrop(built, bounds)))

    @app.post("/page/streets", include_in_schema=False)
    async def streets_around_a_car(box: StreetsQuery) -> Response:
        """The box tells where the car is, so it stays out of the URL."""
        return await streets(box)


def _point_of(engine: Engine, text: str) -> Point | None:
    """None unless the text means one place."""
    try:
        place = engine.place(text, online=False)
    except NavprotoError:
        return None
    return place.lat, place.lon


def _is_kind(engine: Engine, text: str) -> bool:
    """Whether the text is a category or a brand, of which a trip takes the nearest."""
    try:
        return isinstance(engine.stop(text, online=False), Choice)
    except NavprotoError:
        return False
