"""Loading cached kernels. This relies on private parts of Numba, and does nothing where they are gone."""

import functools
import pickle
from typing import Any


@functools.cache
def recompile_when_damaged() -> None:
    """One of our kernels whose cached file is cut short is compiled again. Other packages' are left to Numba."""
    try:
        from numba.core.caching import Cache

        read = Cache._load_overload  # noqa: SLF001
    except (ImportError, AttributeError):
        return

    def read_or_forget(cache: Any, signature: Any, context: Any) -> Any:
        try:
            return read(cache, signature, context)
        except (EOFError, pickle.UnpicklingError):
            if not cache._py_func.__module__.startswith(__package__):  # noqa: SLF001
                raise
            cache.flush()
            return None

    Cache._load_overload = read_or_forget  # noqa: SLF001


def load_without_compiler() -> None:
    """Before it reads a cache, Numba imports all that it could compile, and SciPy: a third of a command's time.

    Compiled code needs only the runtime, and the compiler sets itself up if it is ever called. This changes the whole
    process, so only the command does it.
    """
    recompile_when_damaged()
    try:
        from numba.core.caching import Cache
        from numba.core.runtime import rtsys

        read, guarded, start_runtime = Cache._load_overload, Cache._guard_against_spurious_io_errors, rtsys.initialize  # noqa: SLF001
    except (ImportError, AttributeError):
        return

    def load_overload(cache: Any, signature: Any, context: Any) -> Any:
        start_runtime(context)
        with guarded(cache):
            return read(cache, signature, context)

    Cache.load_overload = load_overload
