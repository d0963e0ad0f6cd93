"""How kernels are compiled and where the compiled code is cached."""

import functools
import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def step(function: F) -> F:
    """Compile a helper that neither allocates nor returns a new array.

    Without Numba's runtime it skips the atomic reference count on every array it is passed.
    """
    return cast(F, _widening(numba.njit(_nrt=False, **_INNER)(function)))


def hot(function: F) -> F:
    """A `step` of an inner loop. It is always inlined, since a call would copy each array's seven words."""
    return cast(F, _widening(numba.njit(_nrt=False, forceinline=True, **_INNER)(function)))


def view(function: F) -> F:
    """Inline a helper that returns a slice, which a `step` cannot."""
    return cast(F, numba.njit(inline="always", **_INNER)(function))


def routine(function: F) -> F:
    """Compile a helper that allocates."""
    return cast(F, _widening(numba.njit(_nrt=True, **_INNER)(function)))


def _widening(dispatcher: Any) -> Any:
    """Compile a helper once, not again for each integer width and each constant it is called with."""
    template_for = dispatcher.get_call_template

    def widened(args: Any, keywords: Any) -> Any:
        plain = map(numba.types.unliteral, args)
        return template_for([numba.int64 if isinstance(t, numba.types.Integer) else t for t in plain], keywords)

    dispatcher.get_call_template = widened
    return dispatcher


def kernel(function: F) -> F:
    """Compile an entry point that is cached on disk and releases the GIL."""
    return _entry_point(function, nogil=True)


def brief_kernel(function: F) -> F:
    """Compile an entry point of a few microseconds: handing over the GIL would cost more than it."""
    return _entry_point(function, nogil=False)


def _entry_point(function: F, *, nogil: bool) -> F:
    folder = _cache_folder()
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")  # read once, while the function is decorated
    try:
        options = {"nogil": nogil, "no_cfunc_wrapper": True, "error_model": "numpy"}
        return cast(F, numba.njit(cache=folder is not None, **options)(function))
    finally:
        numba.config.CACHE_DIR = previous


@functools.cache
def _cache_folder() -> Path | None:
    """The first writable cache folder, named after all the kernels' source.

    Numba's own key covers one file, so it would miss an edit to a callee in another.
    """
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    user = os.getuid() if hasattr(os, "getuid") else 0
    chosen = Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir("navproto"))
    for root in (chosen, Path(tempfile.gettempdir(), f"navproto-{user}")):
        folder = root / f"kernels-{digest.hexdigest()[:16]}"
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root != chosen and root.lstat().st_uid != user:
                continue  # cached code is run, so never take it from another user
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Says, once in a process, why the first run is slow."""

    told = False

    def on_start(self, started: Any) -> None:
        if not self.told and started.data["dispatcher"].py_func.__module__.startswith(__package__):
            self.told = True
            logging.getLogger("navproto").warning(
                "Compiling search kernels. This happens once and takes under a minute."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
