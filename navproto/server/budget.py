"""The budget of work of one process. Requests queue by their price, so that cheap ones never wait for dear ones."""

import contextlib
from collections.abc import AsyncIterator, Callable
from typing import TypeVar

import anyio
import anyio.to_thread

from .prices import PRICED_ARCS

T = TypeVar("T")

# The highest prices of plain and of ordinary requests. Any dearer one is heavy.
_PLAIN, _ORDINARY = 0.05, 0.5
# A lane takes on this many seconds of work for each of its cores, and no request waits longer for its turn.
BUDGET_S = 60.0
RETRY_AFTER_S = 5


class BusyError(Exception):
    def __init__(self) -> None:
        super().__init__(
            "The service is busy with other requests as large as this one. "
            f"Try again in {RETRY_AFTER_S} seconds, send fewer at a time, or ask for less."
        )


@contextlib.asynccontextmanager
async def in_turn(turns: anyio.Semaphore) -> AsyncIterator[None]:
    """Holds one of the turns, or raises BusyError if none comes in time."""
    with anyio.move_on_after(BUDGET_S) as waiting:
        await turns.acquire()
    if waiting.cancelled_caught:
        raise BusyError
    try:
        yield
    finally:
        turns.release()


class _Lane:
    """Requests wait in order on the event loop, where they hold no thread. An empty lane takes one of any price."""

    def __init__(self, threads: int, budget: float) -> None:
        self._turns, self._threads = anyio.Semaphore(threads), anyio.CapacityLimiter(threads)
        self._budget, self._prices = budget, list[float]()

    async def run(self, price: float, work: Callable[[], T]) -> T:
        if self._prices and sum(self._prices) + price > self._budget:
            raise BusyError
        self._prices.append(price)
        try:
            async with in_turn(self._turns):
                return await anyio.to_thread.run_sync(work, limiter=self._threads)
        finally:
            self._prices.remove(price)


class Budget:
    """`cores` is how many the process may use, and `arcs` the size of its city."""

    def __init__(self, cores: int, arcs: int) -> None:
        per_core = BUDGET_S * PRICED_ARCS / max(arcs, 1)
        self._ordinary = _Lane(cores + 1, cores * per_core)
        heavy_cores = max(cores - 1, 1)
        self._heavy = _Lane(heavy_cores, heavy_cores * per_core)

    async def spend(self, price: float, work: Callable[[], T]) -> T:
        """Do the work in a thread, or raise BusyError. Plain work is never refused."""
        if price <= _PLAIN:
            return await anyio.to_thread.run_sync(work)
        return await (self._ordinary if price <= _ORDINARY else self._heavy).run(price, work)
