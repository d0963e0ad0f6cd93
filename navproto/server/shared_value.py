"""A value that forked processes have in common."""

import contextlib
import mmap
import os
import pickle
import sys
import tempfile
from collections.abc import Iterator
from typing import Generic, TypeVar, cast

T = TypeVar("T")

_STAMP_BYTES = 8


class SharedValue(Generic[T]):
    """Make it before forking, and get and set it only while it is `locked`, in one thread of each process.

    It lives in a file without a name, so nothing is left behind and no other program can write to it.
    """

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 - open for as long as the service runs
        self._stamp = mmap.mmap(-1, _STAMP_BYTES)

    @property
    def stamp(self) -> bytes:
        """Changes whenever the value is set. It is quick to read, and needs no lock."""
        return self._stamp[:]

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """The system frees the lock of a process that dies."""
        if sys.platform == "win32":  # there is only one process
            yield
            return
        import fcntl

        fcntl.lockf(self._file, fcntl.LOCK_EX)
        try:
            yield
        finally:
            fcntl.lockf(self._file, fcntl.LOCK_UN)

    def get(self) -> T | None:
        """None if it was never set, or not written whole."""
        self._file.seek(0)
        try:
            return cast(T, pickle.loads(self._file.read()))
        except (EOFError, pickle.UnpicklingError):
            return None

    def set(self, value: T) -> None:
        """On a full disk the value is lost."""
        with contextlib.suppress(OSError):
            self._file.seek(0)
            self._file.truncate()
            self._file.write(pickle.dumps(value))
            self._stamp[:] = os.urandom(_STAMP_BYTES)
