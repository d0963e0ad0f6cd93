"""Whole columns of cells as text or numbers."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Array
from .text_tables import parse_id, parse_number


def is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return pd.isna(cell) is True or getattr(cell, "is_empty", False) is True


def as_text(column: pd.Series) -> pd.Series:
    """Trimmed, and "" where a cell is empty."""
    return column.astype("string").fillna("").str.strip()


def as_numbers(column: pd.Series) -> Array:
    """NaN where a cell holds none."""
    if column.dtype.kind in "iuf":
        return np.array(column.to_numpy(float, na_value=np.nan))
    text = as_text(column)
    plain = pd.to_numeric(text.str.replace(",", ".", regex=False), errors="coerce")
    numbers: Array = np.array(plain.to_numpy(float, na_value=np.nan))
    dressed = np.isnan(numbers) & (text != "").to_numpy(bool)
    codes, cells = pd.factorize(text[dressed])
    numbers[dressed] = np.array([_dressed_number(cell) for cell in cells], float)[codes]
    return numbers


def _dressed_number(cell: str) -> float | None:
    number = parse_number(cell.removesuffix("°"))
    return parse_id(cell) if number is None else number


def spelled_seconds(text: str) -> float | None:
    """Of a duration that shows its units, such as 1h 30min, 7,5 min or 0:07:30; None for any other text."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", text[:40].strip().lower().rstrip("."))
    try:
        return float(pd.Timedelta(text.replace("mins", "min").replace("hrs", "h")).total_seconds())
    except (ValueError, OverflowError):
        return None
