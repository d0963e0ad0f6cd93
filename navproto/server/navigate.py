"""`/api/navigate`: the follower, for a client that keeps the state. No position is logged or stored."""

import math
from typing import Any

import attrs
from fastapi import FastAPI
from fastapi.responses import Response
from pydantic import BaseModel, ConfigDict, Field

from ..directions.route import description_of
from ..engine.engine import Engine
from ..engine.request import Request
from ..navigation import follower
from ..navigation.changes import with_choice_taken
from ..navigation.fixes import checked_fix
from ..navigation.progress import Choice, Progress, key_of
from ..navigation.situation import Situation
from ..navigation.state import State
from . import prices
from .downloads import chosen_rank
from .drive_state import DriveOptions, KeptState, packed, unpacked
from .json_reply import JsonReply
from .live_city import LiveCity, bounded_answer
from .models import PROBLEMS, RouteQuery

_NOT_CACHED = {"Cache-Control": "no-store"}


class PostedFix(BaseModel):
    model_config = ConfigDict(extra="forbid")

    lat: float | None
    lon: float | None
    time: float = Field(description="Unix seconds, or seconds from any start")
    heading: float | None = None
    speed: float | None = None
    accuracy: float | None = None


class Update(BaseModel):
    model_config = ConfigDict(extra="forbid")

    state: KeptState = Field(description="That of the last reply, as it came")
    fix: PostedFix
    take: int | None = Field(None, description="The id of a choice to switch to, before the fix is used")


def add_navigate_routes(app: FastAPI, live: LiveCity) -> None:
    @app.post("/api/navigate", responses=PROBLEMS)
    async def navigate(update: Update) -> Response:
        """The next state after a fix, and what to show and say. docs/reference/driving.md lists the fields."""
        options = update.state.options
        price = prices.of_texts(options.avoid_street + options.familiar_street) + prices.of_fix(len(update.state.legs))
        return await live.spend(options.mode, price, lambda engine: _updated(engine, update), options.size())

    @app.post("/api/navigate/start", responses=PROBLEMS)
    async def start(query: RouteQuery) -> Response:
        """The first state of a drive along the route of rank `route`. The fields are those of /api/route."""
        return await live.spend(query.mode, query.price(), lambda engine: _started(engine, query), query.size())


def _started(engine: Engine, query: RouteQuery) -> Response:
    answer = bounded_answer(engine, query.request(), query.origin, query.destination)
    route = answer.routes[(chosen_rank(answer.trip, query.route, query.route_m) or 1) - 1]
    options = DriveOptions(**query.model_dump(include=set(DriveOptions.model_fields) - {"depart", "k"}))
    request = attrs.evolve(answer.request, via=(), k=options.k, depart=None, arrive_by=None)
    state, progress = follower.start(engine, request, route, route.depart.timestamp() if route.depart else math.nan)
    return _reply(engine, request, options, None, state, progress, answer.warnings)


def _updated(engine: Engine, update: Update) -> Response:
    options, posted = update.state.options, update.fix
    request = Request(**options.model_dump())
    fix = checked_fix(**posted.model_dump(), time_zone=engine.roads.region.time_zone)
    before = unpacked(Situation(engine, request, math.nan), update.state)
    state = before
    if update.take is not None:
        state = with_choice_taken(Situation(engine, request, before.moment(before.receiver.time)), before, update.take)
    return _reply(engine, request, options, before, *follower.follow(engine, request, state, fix), [])


def _reply(
    engine: Engine,
    request: Request,
    options: DriveOptions,
    before: State | None,
    state: State,
    now: Progress,
    warnings: list[str],
) -> Response:
    """The route, and each choice's line, are sent only when they are new."""
    is_new = before is None or state.course is not before.course
    known = set() if before is None or is_new else {branch.key for branch in before.choices.branches}
    body = {
        "state": packed(engine.network, state, options),
        "status": now.status,
        "position": now.position,
        "route_m": round(state.course.ends_m[-1] - now.remaining_m, 1),
        "step": now.step.to_dict(),
        "step_index": state.next_step,
        "to_step_m": round(now.to_step_m, 1),
        "remaining_m": round(now.remaining_m, 1),
        "remaining_s": round(now.remaining_s, 1),
        "say": now.say,
        "speed_limit_kmh": now.speed_limit_kmh,
        "route": _route(engine, request, now) if is_new else None,
        "choices": [_choice(choice, known) for choice in now.choices],
        "warnings": warnings,
    }
    return JsonReply(body, headers=_NOT_CACHED)


def _route(engine: Engine, request: Request, now: Progress) -> dict[str, Any]:
    """With each step's sentences, for a client that has lost the server."""
    route, speaker = now.route.to_dict(), Situation(engine, request, math.nan).speaker
    for step, cues in zip(route["steps"], speaker.script(description_of(now.route)), strict=True):
        step["cues"] = [{"before_m": round(metres), "say": text} for metres, text in cues]
    return route | {"units": speaker.units, "arrival": speaker.phrase("arrived")}


def _choice(choice: Choice, known: set[int]) -> dict[str, Any]:
    fields = {"id": key_of(choice), "fork_m": round(choice.fork_m, 1), "extra_s": round(choice.extra_s, 1)}
    if key_of(choice) in known:
        return fields
    return fields | {"summary": choice.route.summary, "geometry": choice.route.geometry}
