"""Writing a file so that its name never holds half of it."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

TEMPORARY_PREFIX = ".navproto-"


@contextlib.contextmanager
def replacing(path: Path, folder: Path | None = None) -> Iterator[Path]:
    """Yields a temporary path with the same suffix, which becomes `path` if the block succeeds.

    It lies beside `path`, or in a `folder` on the same file system.
    """
    path = path.resolve()  # write through a link, rather than replace it
    temporary = (folder or path.parent) / f"{TEMPORARY_PREFIX}{uuid.uuid4().hex[:12]}{path.suffix.lower()}"
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
