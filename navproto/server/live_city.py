"""A city as the service uses it: with bounded work, and speeds that follow a file."""

import threading
from pathlib import Path

from ..base.progress import log
from ..engine.answer import Answer
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError, NavprotoError
from ..places.place import PlaceLike
from ..routing.traffic import traffic_warnings

MAX_VIA = 10
# The most that k times the number of legs may be. The paper's two methods cost far more a route.
MOST_WORK = {"alternatives": 100, "exact": 100, "tmps": 25, "lawler": 10}


class LiveCity:
    """`traffic_error` says why the file's latest content is not in use."""

    def __init__(self, engine: Engine, traffic: Path | None) -> None:
        self.engine, self._path = engine, traffic
        self._reading = threading.Lock()
        self._seen = self._signature()
        self.traffic_error: str | None = None
        self.traffic = engine.set_traffic(traffic)
        for warning in traffic_warnings(self.traffic) if traffic else ():
            log.warning("%s", warning)

    def answer(self, request: Request, origin: PlaceLike, destination: PlaceLike) -> Answer:
        """The request must name no file."""
        k, method, legs = request.k, request.method, len(request.via) + 1
        if k * legs > MOST_WORK[method]:
            raise InputError(
                f"k = {k} over {legs} leg{'s' * (legs > 1)} is too much work for one request: "
                f"with {method}, k times the legs may be at most {MOST_WORK[method]}."
            )
        self.refresh()
        return self.engine.answer(request, origin, destination)

    def refresh(self) -> None:
        """Take new speeds if the file has changed. Meanwhile, other requests go on with the old ones."""
        if self._signature() == self._seen or not self._reading.acquire(blocking=False):
            return
        try:
            self._seen = self._signature()
            self.traffic, self.traffic_error = self.engine.set_traffic(self._path), None
            log.info("Read %d traffic rows. %s", self.traffic.rows, " ".join(traffic_warnings(self.traffic)))
        except NavprotoError as error:
            self.traffic_error = "The traffic file is missing or broken, so the last good speeds are in use."
            log.warning("%s Keeping the last good speeds.", error)
        finally:
            self._reading.release()

    def _signature(self) -> tuple[int, ...] | None:
        try:
            status = self._path.stat() if self._path else None
        except OSError:
            return None
        return (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns) if status else None
