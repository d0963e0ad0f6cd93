"""A city as the service uses it: with bounded work, and speeds that follow a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import anyio

from ..base.options import MODES
from ..base.vehicle_size import NO_SIZE, Size
from ..engine.answer import Answer
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError
from ..inputs.roles import NamedColumns
from ..places.place import PlaceLike
from ..store.modes import check_serves, lessons_by_mode, modes_served
from . import prices
from .budget import Budget
from .traffic_file import TrafficFile
from .warm_up import warm_up

T = TypeVar("T")

# The most that k times the number of legs may be. The paper's two methods cost far more a route.
MOST_WORK = {"alternatives": 100, "exact": 100, "tmps": 25, "lawler": 10}
# This k is allowed however many legs there are.
_ALWAYS_ALLOWED = {"alternatives": 5, "exact": 5, "tmps": 1, "lawler": 1}
_BROKEN = "The traffic file is missing or broken, so the last good speeds are in use."


def most_routes(method: str, legs: int) -> int:
    return max(MOST_WORK[method] // legs, _ALWAYS_ALLOWED[method])


def bounded_answer(engine: Engine, request: Request, origin: PlaceLike, destination: PlaceLike) -> Answer:
    """The request must name no file."""
    k, method, legs = request.k, request.method, len(request.via) + 1
    if k > (most := most_routes(method, legs)):
        raise InputError(
            f"k = {k} over {legs} leg{'s' * (legs > 1)} is too much work for one request: "
            f"with {method}, k may be at most {most}."
        )
    return engine.answer(request, origin, destination)


class LiveCity:
    """`engine` is that of the default mode. Those of the others are opened when they are first asked for."""

    def __init__(self, engine: Engine, traffic: Path | None, cores: int, columns: NamedColumns | None = None) -> None:
        self.engine, self.budget = engine, Budget(cores, len(engine.network.turn_s))
        self.modes = modes_served(engine.built)
        self._file = TrafficFile(engine, traffic, columns) if traffic else None
        self._engines, self._opening = {engine.mode: engine}, {mode: anyio.Lock() for mode in MODES}
        self._learned = set(lessons_by_mode(engine.built))

    async def spend(self, mode: str, price: float, work: Callable[[Engine], T], size: Size = NO_SIZE) -> T:
        """Do work that needs the engine for a mode and size, and the latest speeds, within the budget."""
        request = None if size == NO_SIZE else Request(mode=mode, **size._asdict())
        usual = await self.engine_for(mode)
        if request:
            await self._open_for_size(usual, size)
            price += 0 if usual.sizes.is_fitted(size) else prices.NEW_SIZE

        def with_latest_speeds() -> T:
            self.refresh()
            return work(usual.for_request(request) if request else usual)

        return await self.budget.spend(price, with_latest_speeds)

    async def engine_for(self, mode: str) -> Engine:
        """Opening one is heavy work. Other requests for that mode wait on the event loop, and hold no thread or lane.

        The store's lock lets one process build the network, and the others load it.
        """
        if mode not in self._engines:
            check_serves(self.engine.built, mode)
            async with self._opening[mode]:
                if mode not in self._engines:
                    self._engines[mode] = await self.budget.spend(prices.NEW_MODE, lambda: self._opened(mode))
        return self._engines[mode]

    async def _open_for_size(self, usual: Engine, size: Size) -> None:
        """A car that is given a size has a network of its own, which is opened as a mode's is."""
        if not usual.sizes.is_open(size):
            async with self._opening[usual.mode]:
                if not usual.sizes.is_open(size):
                    await self.budget.spend(prices.NEW_MODE, lambda: usual.sizes.open(size))

    def _opened(self, mode: str) -> Engine:
        engine = self.engine.for_mode(mode)
        warm_up(engine)
        return engine

    def ready_engine(self, mode: str) -> Engine | None:
        """None if using it would take more than the query itself."""
        return None if self._file and self._file.needs_refresh else self._engines.get(mode)

    @property
    def learned_modes(self) -> list[str]:
        return [mode for mode in self.modes if self._has_learned(mode)]

    def _has_learned(self, mode: str) -> bool:
        engine = self._engines.get(mode)
        return engine.built.experience is not None if engine else mode in self._learned

    def refresh(self) -> None:
        """Take new speeds if the file has changed. Meanwhile, other requests go on with the old ones."""
        if self._file:
            self._file.refresh()

    def traffic_state(self) -> dict[str, Any]:
        if self._file is None:
            return {"rows": 0, "unmatched": 0, "error": None}
        _, traffic, is_broken = self._file.reading
        report = traffic.report
        return {"rows": report.rows, "unmatched": len(report.unmatched), "error": _BROKEN if is_broken else None}
