"""Changing a stored file: one writer at a time, and all or nothing."""

import contextlib
import zipfile
from collections.abc import Iterator
from pathlib import Path

from ..base.atomic import TEMPORARY_PREFIX, replacing
from ..base.progress import log
from ..errors import StoreError
from .names import check_folder, has_a_name, leads_nowhere


def check_link(path: Path) -> None:
    """A link that leads nowhere may be a city on a disk that is not connected, so it is never taken for no city."""
    check_folder(path.parent)
    if leads_nowhere(path):
        drop = f"drop the link with: navproto city remove {path.stem}" if has_a_name(path) else "delete the link."
        raise StoreError(
            f"The city {path.stem!r} is a link to {path.readlink()}, which is not there. Connect its disk, or {drop}"
        )


@contextlib.contextmanager
def locked(path: Path) -> Iterator[Path]:
    """Yields the file that `path` leads to, and holds its lock. The system frees that if the process dies."""
    import filelock

    check_link(path)
    with reporting_failure(path):
        target = path.resolve()
        work = _work_folder(target)
        work.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(work / "lock")
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            log.info("Waiting for another navproto that is writing this city...")
            lock.acquire()
    try:
        for leftover in work.glob(f"{TEMPORARY_PREFIX}*"):  # of a writer that was killed
            with contextlib.suppress(OSError):
                leftover.unlink()
        yield target
    finally:
        lock.release()


@contextlib.contextmanager
def new_archive(path: Path) -> Iterator[zipfile.ZipFile]:
    """It becomes `path` only if the block succeeds. Call it while `locked`."""
    with (
        reporting_failure(path),
        replacing(path, _work_folder(path)) as temporary,
        zipfile.ZipFile(temporary, "w") as archive,
    ):
        yield archive


@contextlib.contextmanager
def reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(
            f"Cannot write to {path.parent}: {error.strerror or error}. Nothing there was changed. "
            "Make room, or set NAVPROTO_HOME to a folder you can write to."
        ) from None


def _work_folder(path: Path) -> Path:
    """It is on the file's own disk, so that a rename is atomic. Names that differ only in case share it."""
    return path.resolve().parent / ".work" / path.resolve().stem.casefold()
