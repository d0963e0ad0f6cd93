"""A DataFrame or GeoDataFrame as a table."""

from collections.abc import Collection, Iterator, Sequence

import pandas as pd

from .table import BLOCK_ROWS, Header, Table, Wanted


def frame_table(frame: pd.DataFrame, wanted: Wanted) -> Table:
    """Its active geometry has the role `geometry`, unless it has another."""
    header = wanted.header(list(frame.columns))
    active = getattr(frame, "active_geometry_name", None)
    is_free = active is not None and active in header.names and "geometry" not in wanted.named
    if is_free and header.names.index(active) not in header.columns.values():
        header.columns["geometry"] = header.names.index(active)
    return held_table(frame, pd.RangeIndex(1, len(frame) + 1), header, wanted)


def held_table(frame: pd.DataFrame, numbers: pd.Index, header: Header, wanted: Wanted) -> Table:
    """`numbers` are those that messages give the rows."""

    def read(positions: Sequence[int], _numeric: Collection[int]) -> Iterator[pd.DataFrame]:
        for start in range(0, len(frame), BLOCK_ROWS):
            rows = slice(start, start + BLOCK_ROWS)
            yield pd.DataFrame({at: frame.iloc[rows, at].set_axis(numbers[rows]) for at in positions}, numbers[rows])

    return Table(wanted, header, read, lambda: frame)


def index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Makes columns of the index's named levels."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named) if named else frame
