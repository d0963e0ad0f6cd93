"""Finished chunks, kept beside the output until it is whole, so that a run can resume."""

import datetime
import itertools
import json
import re
import struct
import zlib
from collections.abc import Iterator
from typing import IO

from ..analysis.choice_sets import Chunk

# The sizes of a record's JSON and of its lines, and the checksum of both.
_FRAME = struct.Struct("<QQI")


class Journal:
    """Its first line has the run's fingerprint and when it first `started`, which a resumed run takes over.

    A run that finished no trip leaves nothing to resume. Records count only up to the first damaged one.
    """

    def __init__(self, file: IO[bytes], fingerprint: str, started: datetime.datetime) -> None:
        self._file, opening = file, f"navproto batch {fingerprint} "
        self._header = f"{opening}{int(started.timestamp()):010}\n".encode()
        file.seek(0)
        found = file.read(len(self._header))
        earlier = re.fullmatch(re.escape(opening.encode()) + rb"([0-9]{10})\n", found)
        self.discarded = bool(found) and not earlier
        if earlier and any(self.chunks()):
            self.started = datetime.datetime.fromtimestamp(int(earlier[1]), datetime.UTC)
        else:
            self.started = started
            file.truncate(0)
            file.write(self._header)
        self.trips, sound = 0, len(self._header)
        for chunk in self.chunks():
            self.trips, sound = self.trips + chunk.trips, file.tell()
        file.truncate(sound)

    def append(self, chunk: Chunk) -> None:
        table = json.dumps([chunk.trips, chunk.rows, [len(line) for line in chunk.lines]]).encode()
        body = table + b"".join(chunk.lines)
        self._file.write(_FRAME.pack(len(table), len(body) - len(table), zlib.crc32(body)) + body)
        self._file.flush()
        self.trips += chunk.trips

    def chunks(self) -> Iterator[Chunk]:
        file = self._file
        end = file.seek(0, 2)
        file.seek(len(self._header))
        while len(frame := file.read(_FRAME.size)) == _FRAME.size:
            table_size, lines_size, checksum = _FRAME.unpack(frame)
            if not table_size or file.tell() + table_size + lines_size > end:
                return
            body = file.read(table_size + lines_size)
            if zlib.crc32(body) != checksum:
                return
            trips, rows, sizes = json.loads(body[:table_size])
            stops = list(itertools.accumulate(sizes, initial=table_size))
            yield Chunk(trips, rows, [body[start:stop] for start, stop in itertools.pairwise(stops)])
