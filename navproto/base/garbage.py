"""Holding off Python's garbage collector."""

import contextlib
import gc
from collections.abc import Callable, Iterator
from typing import TypeVar

T = TypeVar("T")

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def without_collecting(build: Callable[[], T]) -> T:
    """For a moment in which thousands of lists are made and none dropped, so that collecting would find nothing."""
    if not gc.isenabled():
        return build()
    gc.disable()
    try:
        return build()
    finally:
        gc.enable()


@contextlib.contextmanager
def collecting_seldom() -> Iterator[None]:
    """For a long job that keeps millions of objects, which the collector would search again and again."""
    usual = gc.get_threshold()
    if not 0 < usual[0] < _OBJECTS_BETWEEN_COLLECTIONS:
        yield
        return
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
