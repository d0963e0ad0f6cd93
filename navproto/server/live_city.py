"""A city as the service uses it: with bounded work, and speeds that follow a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ..engine.answer import Answer
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError
from ..inputs.roles import NamedColumns
from ..places.place import PlaceLike
from .budget import Budget
from .traffic_file import TrafficFile

T = TypeVar("T")

# The most that k times the number of legs may be. The paper's two methods cost far more a route.
MOST_WORK = {"alternatives": 100, "exact": 100, "tmps": 25, "lawler": 10}
# This k is allowed however many legs there are.
_ALWAYS_ALLOWED = {"alternatives": 5, "exact": 5, "tmps": 1, "lawler": 1}
_BROKEN = "The traffic file is missing or broken, so the last good speeds are in use."


def most_routes(method: str, legs: int) -> int:
    return max(MOST_WORK[method] // legs, _ALWAYS_ALLOWED[method])


class LiveCity:
    def __init__(self, engine: Engine, traffic: Path | None, cores: int, columns: NamedColumns | None = None) -> None:
        self.engine, self.budget = engine, Budget(cores, len(engine.network.turn_s))
        self._file = TrafficFile(engine, traffic, columns) if traffic else None

    async def spend(self, price: float, work: Callable[[], T]) -> T:
        """Do work that needs the latest speeds, within the budget."""

        def with_latest_speeds() -> T:
            self.refresh()
            return work()

        return await self.budget.spend(price, with_latest_speeds)

    def answer(self, request: Request, origin: PlaceLike, destination: PlaceLike) -> Answer:
        """The request must name no file."""
        k, method, legs = request.k, request.method, len(request.via) + 1
        if k > (most := most_routes(method, legs)):
            raise InputError(
                f"k = {k} over {legs} leg{'s' * (legs > 1)} is too much work for one request: "
                f"with {method}, k may be at most {most}."
            )
        return self.engine.answer(request, origin, destination)

    @property
    def needs_refresh(self) -> bool:
        return self._file is not None and self._file.needs_refresh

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
