"""How kernels are compiled and where the compiled code is cached."""

import functools
import hashlib
import logging
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# `_nrt`, the wrapper options and `get_call_template` are private to Numba. Where one is gone, a helper
# is compiled the public way: it then compiles or runs slower, but gives the same results.
_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]+) import", re.MULTILINE)


def step(function: F) -> F:
    """Compile a helper that neither allocates nor returns a new array.

    Without Numba's runtime it skips the atomic reference count on every array it is passed.
    """
    return _widening(_compiled(function, {"_nrt": False, **_NO_WRAPPERS}))


def hot(function: F) -> F:
    """A `step` of an inner loop. It is always inlined, since a call would copy each array's seven words."""
    return _widening(_compiled(function, {"_nrt": False, "forceinline": True, **_NO_WRAPPERS}))


def view(function: F) -> F:
    """Inline a helper that returns a slice, which a `step` cannot."""
    return _compiled(function, _NO_WRAPPERS, inline="always")


def routine(function: F) -> F:
    """Compile a helper that allocates."""
    return _widening(_compiled(function, {"_nrt": True, **_NO_WRAPPERS}))


def shared(function: F) -> F:
    """Leave a small function as it is in Python, and let kernels call it too."""
    return cast(F, register_jitable(function))


def _compiled(function: F, tuning: dict[str, bool], **options: Any) -> F:
    known = {name: value for name, value in tuning.items() if hasattr(_known_options(), name)}
    return cast(F, numba.njit(error_model="numpy", **known, **options)(function))


@functools.cache
def _known_options() -> Any:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return None
    return CPUTargetOptions


def _widening(function: F) -> F:
    """Compile a helper once, not again for each integer width and each constant it is called with."""
    dispatcher: Any = function
    template_for = getattr(dispatcher, "get_call_template", None)
    if template_for is None:
        return function

    def widened(args: Any, keywords: Any) -> Any:
        plain = map(numba.types.unliteral, args)
        return template_for([numba.int64 if isinstance(t, numba.types.Integer) else t for t in plain], keywords)

    dispatcher.get_call_template = widened
    return function


def kernel(function: F) -> F:
    """Compile an entry point that is cached on disk and releases the GIL."""
    return _entry_point(function, nogil=True)


def brief_kernel(function: F) -> F:
    """Compile an entry point of a few microseconds: handing over the GIL would cost more than it."""
    return _entry_point(function, nogil=False)


def _entry_point(function: F, *, nogil: bool) -> F:
    folder = _cache_folder(Path(function.__code__.co_filename))
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")  # read once, while the function is decorated
    try:
        return _compiled(function, {"no_cfunc_wrapper": True}, cache=folder is not None, nogil=nogil)
    finally:
        numba.config.CACHE_DIR = previous


def source_digest(module: Path) -> str:
    """Of a module and of all the package's modules that it imports, directly or not."""
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())
    modules = [module]
    for path in modules:
        source, imported = _source_and_imports(path)
        digest.update(source)
        modules += [other for other in imported if other not in modules]
    return digest.hexdigest()[:16]


@functools.cache
def _source_and_imports(module: Path) -> tuple[bytes, list[Path]]:
    source = module.read_bytes()
    names = dict.fromkeys(_RELATIVE_IMPORT.findall(source))
    return source, [module.parents[len(dots) - 1] / f"{name.decode().replace('.', '/')}.py" for dots, name in names]


@functools.cache
def _cache_folder(module: Path) -> Path | None:
    """The first writable cache folder, named after all the source that the module's kernels may call.

    Numba's own key covers one file, so it would miss an edit to a callee in another.
    """
    digest = source_digest(module)
    user = os.getuid() if hasattr(os, "getuid") else 0
    chosen = Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir("navproto"))
    for root in (chosen, Path(tempfile.gettempdir(), f"navproto-{user}")):
        folder = root / f"kernels-{digest}"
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
