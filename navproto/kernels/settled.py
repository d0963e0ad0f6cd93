"""Calling a kernel without first working out the types of its arguments."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def settled(kernel: F) -> F:
    """For a kernel that takes records or many arrays, which Numba is as slow to look over as it may be to run.

    Every call must pass the types that the first did. Only the tests check that, with Numba's bounds checks on.
    """
    dispatcher: Any = kernel
    compiled = None

    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled:
            return compiled(*arguments)
        result = kernel(*arguments)
        signatures = getattr(dispatcher, "signatures", [])
        if numba.config.BOUNDSCHECK:
            assert len(signatures) == 1, f"{kernel.__name__} was called with other types than before"
        elif len(signatures) == 1:
            compiled = dispatcher.get_overload(signatures[0])
        return result

    return cast(F, call)
