"""Opening a map file as text, whatever its packing and encoding."""

import bz2
import contextlib
import gzip
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ...base import limits
from ...base.encoding import marked_encoding
from ...errors import InputError

# Real maps pack about 20 to 1. Past this size and ratio, a file is refused without unpacking the rest.
_SUSPECT_BYTES, _SUSPECT_RATIO = 32 * 1024**2, 200


@contextlib.contextmanager
def opened_text(path: Path, bar: Any, errors: str = "strict") -> Iterator[IO[str]]:
    """`bar` follows the packed bytes, and may be None."""
    with path.open("rb") as file:
        magic = file.read(16)
        file.seek(0)
        stream = io.BufferedReader(_Unpacking(file, magic, bar), 1 << 16)
        head = stream.peek(4096)
        yield io.TextIOWrapper(stream, marked_encoding(head) or _declared_encoding(head), errors)


def _declared_encoding(head: bytes) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head)
    name = declared[1].decode() if declared else "utf-8"
    try:
        return name if "<".encode(name) == b"<" else "utf-8"
    except LookupError:
        raise InputError(f"it declares the unknown encoding {name}") from None


class _Unpacking(io.RawIOBase):
    """The file's bytes, unpacked if need be and bounded in size."""

    def __init__(self, file: IO[bytes], magic: bytes, bar: Any) -> None:
        self._file, self._bar, self._unpacked = file, bar, 0
        self._stream: Any = file
        if magic.startswith(b"\x1f\x8b"):
            self._stream = gzip.GzipFile(fileobj=file)
        elif magic.startswith(b"BZh"):
            self._stream = bz2.BZ2File(file)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count: int = self._stream.readinto(buffer)
        self._unpacked += count
        packed = self._file.tell()
        if self._unpacked > min(limits.MAX_UNPACKED_BYTES, max(_SUSPECT_BYTES, _SUSPECT_RATIO * packed)):
            raise InputError(
                f"it unpacks past the limit of {limits.MAX_UNPACKED_BYTES / 1024**3:g} GB, "
                f"or to over {_SUSPECT_RATIO} times its size"
            )
        if self._bar is not None:
            self._bar.update(packed - self._bar.n)
        return count
