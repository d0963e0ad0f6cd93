"""Holding off Python's garbage collector."""

import gc
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def without_collecting(build: Callable[[], T]) -> T:
    """For a moment in which thousands of lists are made and none dropped, so that collecting would find nothing."""
    if not gc.isenabled():
        return build()
    gc.disable()
    try:
        return build()
    finally:
        gc.enable()
