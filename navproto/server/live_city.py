"""A city as the service uses it: with bounded work, and speeds that follow a file."""

import threading
from pathlib import Path
from typing import Any

from ..city import City
from ..errors import InputError, NavprotoError
from ..progress import log
from ..results import Routes

MAX_VIA = 10
# The most that k times the number of legs may be. The paper's two methods cost far more a route.
MOST_WORK = {"alternatives": 100, "exact": 100, "tmps": 25, "lawler": 10}


class LiveCity:
    """`traffic_error` says why the file's latest content is not in use."""

    def __init__(self, city: City, traffic: Path | None) -> None:
        self.city, self._path = city, traffic
        self._reading = threading.Lock()
        self._seen = self._signature()
        self.traffic_error: str | None = None
        self.traffic = city.set_traffic(traffic)
        for warning in self.traffic._warnings() if traffic else ():
            log.warning("%s", warning)

    def routes(self, stops: list[Any], k: int, method: str, **options: Any) -> Routes:
        """`options` must not be ones that name files."""
        legs = len(stops) - 1
        if k * legs > MOST_WORK[method]:
            raise InputError(
                f"k = {k} over {legs} leg{'s' * (legs > 1)} is too much work for one request: "
                f"with {method}, k times the legs may be at most {MOST_WORK[method]}."
            )
        self.refresh()
        return self.city.routes(stops[0], stops[-1], k, method, via=stops[1:-1], **options)

    def refresh(self) -> None:
        """Take new speeds if the file has changed. Meanwhile, other requests go on with the old ones."""
        if self._signature() == self._seen or not self._reading.acquire(blocking=False):
            return
        try:
            self._seen = self._signature()
            self.traffic, self.traffic_error = self.city.set_traffic(self._path), None
            log.info("Read %d traffic rows. %s", self.traffic.rows, " ".join(self.traffic._warnings()))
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
