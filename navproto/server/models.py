"""The JSON API's requests and answers, for validation and for OpenAPI."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from ..base.limits import MAX_TEXT, MAX_VIA
from ..base.vehicle_size import MOST, Size
from ..engine.request import Request
from . import prices
from .live_city import MOST_WORK

Text = Annotated[str, Field(min_length=1, max_length=MAX_TEXT)]
Mode = Literal["car", "bicycle", "foot", "truck"]


class _Query(BaseModel):
    model_config = ConfigDict(extra="forbid")


class CostQuery(_Query):
    # Each field is the `Request` field of its name. None may name a file.
    mode: Mode = "car"
    depart: Text | None = Field(None, description="2026-03-02 08:15, 08:15 or now, on the city's clock")
    optimize: Literal["time", "distance", "usual"] = "time"
    height_m: float | None = Field(None, gt=0, le=MOST["height_m"], description="Of a car, van or truck")
    width_m: float | None = Field(None, gt=0, le=MOST["width_m"], description="Of a car, van or truck")
    length_m: float | None = Field(None, gt=0, le=MOST["length_m"], description="Of a car, van or truck")
    weight_t: float | None = Field(None, gt=0, le=MOST["weight_t"], description="Of a car, van or truck")
    avoid: list[Text] = Field([], max_length=4, description="motorway, toll, ferry or unpaved")
    avoid_street: list[Text] = Field([], max_length=20)
    familiar_street: list[Text] = Field([], max_length=100)

    def size(self) -> Size:
        return Size(self.height_m, self.width_m, self.length_m, self.weight_t)

    def price_of_costs(self) -> float:
        streets = self.avoid_street + self.familiar_street
        return prices.of_costs(streets) if streets or self.avoid or self.depart or self.optimize != "time" else 0


class RouteQuery(CostQuery):
    # But for the ends and the last three, each field is the `Request` field of its name. None may name a file.
    origin: Text = Field(description="An address, a place name or lat,lon")
    destination: Text
    k: int = Field(5, ge=1, le=max(MOST_WORK.values()), description="Fewer with many legs, or with tmps or lawler")
    method: Literal["alternatives", "tmps", "lawler", "exact"] = "alternatives"
    via: list[Text] = Field([], max_length=MAX_VIA)
    arrive_by: Text | None = Field(None, description="In place of depart: each route leaves as late as it can")
    units: Literal["km", "mi"] | None = Field(None, description="Of the text; by default the city's own")
    lang: Literal["en", "ko", "de"] = "en"
    format: Literal["json", "html", "gpx", "geojson"] = "json"
    route: int | None = Field(None, ge=1, description="Return only the route of this rank; a map opens on it")
    route_m: float | None = Field(None, description="That route's distance_m, which finds it if the ranks have changed")

    def request(self) -> Request:
        return Request(**self.model_dump(exclude={"origin", "destination", "format", "route", "route_m"}))

    def price(self) -> float:
        places = prices.of_texts([self.origin, *self.via, self.destination])
        routes = prices.of_routes(self.method, self.k, len(self.via) + 1)
        if self.arrive_by:
            routes = prices.of_deadline(routes)
        return places + self.price_of_costs() + routes + prices.of_download(self.format)


class FindQuery(_Query):
    text: Text
    n: int = Field(5, ge=1, le=50)


class Place(BaseModel):
    label: str
    lat: float
    lon: float
    kind: str
    approximate: bool
    note: str
    district: str | None
    category: str | None = Field(description="What it is, in words, such as museum")


class Candidate(Place):
    distance_m: float | None = Field(description="From the trip's other end in a straight line, if that is known")


class Stop(Place):
    snap_m: float


class Lane(BaseModel):
    indications: list[str]
    valid: bool


class Step(BaseModel):
    instruction: str
    type: str
    modifier: str | None
    name: str
    ref: str | None
    exit: int | None
    exit_ref: str | None
    toward: str | None
    lanes: list[Lane] | None = Field(description="From left to right, where the map has them for this junction")
    distance_m: float
    duration_s: float
    location: tuple[float, float] = Field(description="lat, lon")
    geometry_index: int = Field(description="The manoeuvre's place among the coordinates of the route's geometry")


class Leg(BaseModel):
    duration_s: float
    distance_m: float
    depart: str | None
    arrive: str | None


class Route(BaseModel):
    rank: int
    duration_s: float
    duration_range_s: tuple[float, float] | None
    depart: str | None
    safe_depart: str | None = Field(description="With arrive_by, once learned: in time nine times in ten")
    arrive: str | None
    distance_m: float
    summary: str
    overlap: float
    extra_s: float
    extra_m: float
    turns: int
    badges: list[str]
    familiar_share: float | None
    cycleway_share: float | None = Field(description="This and the next three are null unless the mode is bicycle")
    quiet_share: float | None
    busy_share: float | None
    pushing_share: float | None
    through: tuple[float, float] | None = Field(description="lat, lon")
    legs: list[Leg]
    osm_nodes: list[int]
    geometry: dict[str, Any] = Field(description="A GeoJSON LineString")
    steps: list[Step]


class Trip(BaseModel):
    method: str
    mode: Mode
    origin: Stop
    destination: Stop
    via: list[Stop]
    depart: str | None
    arrive_by: str | None
    units: Literal["km", "mi"] = Field(description="What the driver reads. The numbers here are always metric")
    lang: str
    routes: list[Route]
    warnings: list[str]
    attribution: str


class Problem(BaseModel):
    message: str
    text: str | None = Field(None, description="The ambiguous text, if that is the problem")
    candidates: list[Candidate] = []


PROBLEMS: dict[int | str, dict[str, Any]] = {status: {"model": Problem} for status in (400, 422, 503)}
