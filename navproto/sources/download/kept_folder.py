"""Where a download keeps what has arrived until its city is stored, so that it can resume."""

import contextlib
import hashlib
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import filelock
import requests

from ...base.home import home_folder
from ...base.progress import log
from ...errors import StoreError

# The map changes, and tiles of very different ages would not join up.
KEPT_DAYS = 3


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


@contextlib.contextmanager
def kept_folder(identity: str) -> Iterator[Path]:
    """The folder is removed once the block has succeeded, and outlasts a failure.

    A store runs one download at a time, which also spares the server.
    """
    downloads = home_folder() / "downloads"
    folder, lock = downloads / short_hash(identity), filelock.FileLock(downloads / "lock")
    try:
        try:
            downloads.mkdir(parents=True, exist_ok=True)
            _acquire(lock)
            _remove_stale(downloads)
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise StoreError(
                f"Cannot write to {downloads}: {error.strerror or error}. "
                "Set NAVPROTO_HOME to a folder you can write to."
            ) from None
        yield folder
        shutil.rmtree(folder, ignore_errors=True)
    finally:
        with contextlib.suppress(OSError):
            folder.rmdir()  # if nothing arrived
        lock.release()


@contextlib.contextmanager
def saving_in(folder: Path) -> Iterator[None]:
    """Explains a failure to write."""
    try:
        yield
    except requests.RequestException:  # which is an OSError too
        raise
    except OSError as error:
        raise StoreError(
            f"Cannot save the download in {folder}: {error.strerror or error}. "
            "Make room, and run the same command to resume."
        ) from None


def _acquire(lock: filelock.BaseFileLock) -> None:
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        log.info("Waiting for another download to finish...")
        lock.acquire()


def _remove_stale(downloads: Path) -> None:
    for path in downloads.glob("*/*"):
        if time.time() - path.stat().st_mtime > KEPT_DAYS * 24 * 3600:
            path.unlink()
