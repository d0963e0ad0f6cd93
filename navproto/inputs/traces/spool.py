"""`Traces`: any number of fixes, in any order, handed back as whole trips."""

import itertools
import tempfile
from collections.abc import Iterator
from typing import Self

import numpy as np

from ...base.arrays import Array, offsets
from ...errors import NavprotoError
from .trips import Trips

FIX_ROW = np.dtype([("trip", "i4"), ("lat", "f8"), ("lon", "f8"), ("time", "f8")])
_IN_MEMORY_BYTES = 32 << 20


class Traces:
    """Fixes wait in a temporary file, in blocks that are each sorted by trip. Only the trips' ids stay in memory.

    `notes` says what was skipped in reading.
    """

    def __init__(self) -> None:
        self.ids: list[str] = []
        self.notes: list[str] = []
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._block_starts = [0]
        self._counts = np.zeros(0, np.int64)

    @property
    def trip_count(self) -> int:
        return len(self.ids)

    @property
    def fix_count(self) -> int:
        return self._block_starts[-1]

    def add(self, rows: Array) -> None:
        """`rows` are FIX_ROWs, whose trips index `ids` once all are added."""
        try:
            self._file.seek(self.fix_count * FIX_ROW.itemsize)
            self._file.write(rows[np.argsort(rows["trip"], kind="stable")].tobytes())
            self._file.flush()
        except OSError as error:
            raise NavprotoError(
                f"Cannot keep the fixes in {tempfile.gettempdir()}: {error.strerror}. Make room, or set TMPDIR."
            ) from None
        self._block_starts.append(self.fix_count + len(rows))
        counts = np.bincount(rows["trip"], minlength=len(self._counts))
        counts[: len(self._counts)] += self._counts
        self._counts = counts

    def add_trips(self, trips: Trips) -> None:
        rows = np.empty(len(trips.lat), FIX_ROW)
        rows["trip"] = self.trip_count + trips.trip_of_fix
        rows["lat"], rows["lon"], rows["time"] = trips.lat, trips.lon, trips.time
        self.ids += trips.ids
        self.add(rows)

    def chunks(self, fixes: int = 20_000) -> Iterator[Trips]:
        """Whole trips in the order first met, about so many fixes at a time. A trip's fixes are in the order added."""
        if not self.fix_count:
            return
        first = offsets(self._counts)
        cuts = np.unique(np.append(np.searchsorted(first, np.arange(0, self.fix_count, fixes)), self.trip_count))
        blocks = itertools.pairwise(self._block_starts)
        rows_at = np.array([start + np.searchsorted(self._read(start, stop)["trip"], cuts) for start, stop in blocks])
        for i, (low, high) in enumerate(itertools.pairwise(cuts.tolist())):
            parts = [self._read(start, stop) for start, stop in rows_at[:, i : i + 2].tolist() if stop > start]
            rows = np.concatenate(parts)
            rows = rows[np.argsort(rows["trip"], kind="stable")]
            counts = np.bincount(rows["trip"] - low, minlength=high - low)
            yield Trips(self.ids[low:high], offsets(counts), *(rows[name].copy() for name in ("lat", "lon", "time")))

    def _read(self, start: int, stop: int) -> Array:
        self._file.seek(start * FIX_ROW.itemsize)
        return np.frombuffer(self._file.read((stop - start) * FIX_ROW.itemsize), FIX_ROW)

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
