"""Keeping an engine's speeds those of a file, in every process of the service."""

import logging
import threading
import time
from pathlib import Path
from typing import NamedTuple

from ..base.file_state import file_state
from ..base.progress import log
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import NavprotoError
from ..inputs.roles import NamedColumns
from ..routing.traffic import Traffic, traffic_warnings
from .shared_value import SharedValue

# A file that has only just been written gets a few pauses to come to rest.
_PAUSE_S, _MOST_PAUSES = 0.025, 8

FileState = tuple[int, ...] | None


class Reading(NamedTuple):
    """The file in one `state`. If it `is_broken` or missing then, `traffic` is the last good table."""

    state: FileState
    traffic: Traffic
    is_broken: bool = False


class TrafficFile:
    """The first process to notice a change reads the file, and the others take its reading.

    So they agree on the last good speeds, even one that had no request while those were in the file.
    """

    def __init__(self, engine: Engine, path: Path, columns: NamedColumns | None = None) -> None:
        self._engine, self._path, self._columns = engine, path, columns
        self._latest, self._refreshing = SharedValue[Reading](), threading.Lock()
        self._stamp, self._said = self._latest.stamp, set[str]()
        self.reading = Reading(self._state_at_rest(), self._table())
        for warning in traffic_warnings(engine.set_traffic(self.reading.traffic)):
            log.warning("%s", warning)

    @property
    def needs_refresh(self) -> bool:
        """Not while a thread is at it: other requests go on with the old speeds."""
        if self._refreshing.locked():
            return False
        return file_state(self._path) != self.reading.state or self._latest.stamp != self._stamp

    def refresh(self) -> None:
        if not self.needs_refresh or not self._refreshing.acquire(blocking=False):
            return
        try:
            with self._latest.locked():
                reading = self._latest.get() or self.reading
                if (state := self._state_at_rest()) != reading.state:
                    reading = self._read(state, reading)
                    self._latest.set(reading)
                stamp = self._latest.stamp
            self._engine.set_traffic(reading.traffic)
            self.reading, self._stamp = reading, stamp
        finally:
            self._refreshing.release()

    def _read(self, state: FileState, before: Reading) -> Reading:
        try:
            traffic = self._table()
        except NavprotoError as error:
            log.warning("%s Keeping the last good speeds.", error)
            return Reading(state, before.traffic, is_broken=True)
        log.info("Read %d traffic rows. %s", traffic.report.rows, " ".join(traffic_warnings(traffic.report)))
        return Reading(state, traffic)

    def _table(self) -> Traffic:
        """What the last reading said of the file's columns is not said again."""
        reader, said = threading.get_ident(), set[str]()

        def is_news(record: logging.LogRecord) -> bool:
            if record.thread != reader:
                return True
            said.add(record.getMessage())
            return record.getMessage() not in self._said

        log.addFilter(is_news)
        try:
            traffic = self._engine.conditions(Request(traffic=self._path, columns=self._columns)).traffic
        finally:
            log.removeFilter(is_news)
        self._said = said or self._said
        assert traffic is not None
        return traffic

    def _state_at_rest(self) -> FileState:
        for _ in range(_MOST_PAUSES):
            if file_state(self._path) == file_state(self._path):
                break
            time.sleep(_PAUSE_S)
        return file_state(self._path)
