"""The formats that GPS devices write. To add one, list it in `RECORDINGS`; every reader then takes it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..traces.gpx import gpx_fixes
from .table import Table, Wanted


class Recording(NamedTuple):
    """`recognises` is given the file's first bytes, unpacked, and the same as text. `blocks` yields frames with the
    columns `names`, which get their roles as any header does. Times with no zone are in UTC.
    """

    recognises: Callable[[bytes, str], bool]
    blocks: Callable[[Path], Iterator[pd.DataFrame]]
    names: Sequence[str] = ("trip", "time", "lat", "lon")


def _gpx_blocks(path: Path) -> Iterator[pd.DataFrame]:
    for fixes in gpx_fixes(path):
        yield pd.DataFrame(fixes, columns=["trip", "time", "lat", "lon"])


# These are tried in order, before any other format.
RECORDINGS = [
    Recording(lambda _, text: text.startswith("<") and "gpx" in text and "<kml" not in text, _gpx_blocks),
]


def recording_table(path: Path, recording: Recording, wanted: Wanted) -> Table:
    def read(positions: Sequence[int], _numeric: Collection[int]) -> Iterator[pd.DataFrame]:
        row = 1
        for block in recording.blocks(path):
            cells = pd.DataFrame({at: block[recording.names[at]] for at in positions}, block.index)
            yield cells.set_axis(pd.RangeIndex(row, row + len(block)))
            row += len(block)

    return Table(wanted, wanted.header(recording.names), read, time_zone="UTC")
