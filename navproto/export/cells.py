"""The cells of a table of results, and writing them as CSV."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ..base.arrays import Array

_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠](?![0-9]+(\.[0-9]+)?\Z)|\s*[=@]")


def plain_cells(part: pd.DataFrame) -> tuple[list[str], Array]:
    """The names of its columns and its rows, without any geometry. An empty cell is None."""
    cells = part.drop(columns="geometry", errors="ignore").astype(object)
    return [str(name) for name in cells.columns], cells.where(cells.notna(), None).to_numpy()


def as_text(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def write_csv(path: Path, parts: Iterator[pd.DataFrame]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file)
        for i, part in enumerate(parts):
            names, rows = plain_cells(part)
            writer.writerows(map(as_text, row) for row in (rows if i else [names, *rows]))
