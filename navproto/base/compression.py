"""Reading a file whether or not it is compressed."""

import bz2
import gzip
import lzma
import re
import zlib
from pathlib import Path
from typing import IO, cast

# What a damaged or unfinished archive raises, beside OSError.
UNPACKING_ERRORS = (EOFError, zlib.error, lzma.LZMAError)


def open_unpacked(path: Path) -> IO[bytes]:
    """The content tells gzip, bzip2 and xz, whatever the name."""
    with path.open("rb") as file:
        head = file.read(10)
    if head.startswith(b"\x1f\x8b"):
        return cast(IO[bytes], gzip.open(path))
    if re.match(rb"BZh[1-9]1AY&SY", head):
        return bz2.open(path)
    if head.startswith(b"\xfd7zXZ"):
        return lzma.open(path)
    return path.open("rb")
