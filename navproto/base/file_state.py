"""Telling whether a file has changed, without reading it."""

import os
import time

# File systems keep times coarsely, so a file written this recently may yet change without a sign.
_SETTLING_NS = 20_000_000


def file_state(path: str | os.PathLike[str]) -> tuple[int, ...] | None:
    """Equal for as long as the file stays the same. None if there is none."""
    try:
        status = os.stat(path)  # noqa: PTH116
    except (OSError, ValueError):
        return None
    now = time.time_ns()
    unsettled = now if abs(now - status.st_ctime_ns) < _SETTLING_NS else 0
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns, unsettled
