"""A part of a batch's result, as its writers take it."""

import pandas as pd

from ..base.arrays import Array


def plain_cells(part: pd.DataFrame) -> tuple[list[str], Array]:
    """The names of its columns and its rows, without the geometry. An empty cell is None."""
    cells = part.drop(columns="geometry").astype(object)
    return [str(name) for name in cells.columns], cells.where(cells.notna(), None).to_numpy()
