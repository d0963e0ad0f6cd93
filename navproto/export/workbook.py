"""Writing rows as an Excel workbook, a row at a time."""

import datetime
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ..base.geo import ATTRIBUTION
from ..base.progress import log
from ..errors import InputError
from .cells import plain_cells

# Excel's limits. The header takes one more row, and a number keeps 15 digits.
MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT, _LARGEST_WHOLE = 1_048_575, 16_384, 32_767, 10**15 - 1
_FIRST_YEAR = 1901


def check_rows(count: int, advice: str = "") -> None:
    if count > MOST_ROWS:
        raise InputError(
            f"The result has at least {count:,} rows, and an Excel sheet holds {MOST_ROWS:,}. "
            f"Save it as .csv, .gpkg or .parquet, or split the trips. {advice}".strip()
        )


def write_workbook(path: Path, parts: Iterator[pd.DataFrame], sheet: str = "routes") -> None:
    """The caller has used `check_rows`. The rows are on the first sheet, and the credit is on the second."""
    import xlsxwriter

    with tempfile.TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True) as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        try:
            with xlsxwriter.Workbook(path, options | {"default_date_format": "yyyy-mm-dd hh:mm:ss"}) as book:
                book.set_properties({"comments": f"Routes by navproto. {ATTRIBUTION}"})
                _fill(book.add_worksheet(sheet), parts, book.add_format({"num_format": "@"}))
                book.add_worksheet("credit").write_string(0, 0, f"Routes by navproto. {ATTRIBUTION}")
        except xlsxwriter.exceptions.FileCreateError as error:
            raise OSError(str(error)) from None


def _fill(sheet: Any, parts: Iterator[pd.DataFrame], text_format: Any) -> None:
    sheet.freeze_panes(1, 0)
    shortened = 0
    for row, cells in enumerate(_rows(parts)):
        for column, cell in enumerate(cells):
            if cell is None:
                continue
            if _is_held_exactly(cell):
                sheet.write(row, column, cell)
                continue
            text = str(cell).encode(errors="replace").decode()
            shortened += len(text) > _LONGEST_TEXT
            text = text[:_LONGEST_TEXT]
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
                sheet.write_rich_string(row, column, text[0], text[1], text[2:], text_format)
            else:
                sheet.write_string(row, column, text, text_format)
    if shortened:
        log.warning("Excel holds %d characters a cell, so %d cells were cut short.", _LONGEST_TEXT, shortened)


def _rows(parts: Iterator[pd.DataFrame]) -> Iterator[Any]:
    for i, part in enumerate(parts):
        names, rows = plain_cells(part)
        if len(names) > _MOST_COLUMNS:
            raise InputError(f"An Excel sheet holds {_MOST_COLUMNS:,} columns. Save the result as .csv or .parquet.")
        if not i:
            yield names
        yield from rows


def _is_held_exactly(cell: Any) -> bool:
    """As a number, a truth value or a date. Anything else is written as text."""
    if isinstance(cell, datetime.datetime):
        return cell.tzinfo is None and cell.year >= _FIRST_YEAR
    if isinstance(cell, int):
        return abs(cell) <= _LARGEST_WHOLE
    return isinstance(cell, float) and math.isfinite(cell)
