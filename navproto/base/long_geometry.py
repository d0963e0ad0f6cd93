"""Letting other threads run during a long operation on one geometry."""

from collections.abc import Callable
from typing import Any

import numpy as np

# Shapely leaves the GIL to NumPy, which keeps it for a loop of up to 500 elements, however long they take.
_RELEASING_SIZE = 501


def without_gil(operation: Callable[..., Any], geometry: Any, *arguments: Any, **options: Any) -> Any:
    """The result of one of Shapely's functions. The padding is None, which they skip."""
    padded = np.full(_RELEASING_SIZE, None)
    padded[0] = geometry
    return operation(padded, *arguments, **options)[0]
