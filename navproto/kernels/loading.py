"""Loading cached kernels without waking Numba's compiler."""

import pickle
from typing import Any


def load_without_compiler() -> None:
    """Before it reads a cache, Numba imports all that it could compile, and SciPy: a third of a command's time.

    Compiled code needs only the runtime, and the compiler sets itself up if it is ever called. This changes the whole
    process, so only the command does it. It relies on private parts of Numba, and does nothing where they are gone.
    """
    try:
        from numba.core.caching import Cache
        from numba.core.runtime import rtsys

        read, guarded, start_runtime = Cache._load_overload, Cache._guard_against_spurious_io_errors, rtsys.initialize  # noqa: SLF001
    except (ImportError, AttributeError):
        return

    def load_overload(cache: Any, signature: Any, context: Any) -> Any:
        start_runtime(context)
        with guarded(cache):
            try:
                return read(cache, signature, context)
            except (EOFError, pickle.UnpicklingError):  # A file was cut short, so the kernel is compiled again.
                cache.flush()
        return None

    Cache.load_overload = load_overload
