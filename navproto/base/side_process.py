"""Calling a function on another core, where a thread would wait for the GIL.

The process is a new Python. `multiprocessing` would either fork, which not every system can, or run the user's script
again.
"""

import contextlib
import importlib
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from .cores import core_count
from .garbage import collecting_seldom

T = TypeVar("T")

# Its arguments are the folder for the call and its result, the modules to import, and where to look for modules.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import answer; answer(*sys.argv[1:3])"


class SideProcess(NamedTuple):
    """It makes one call. With no `process`, that is made here when its result is asked for."""

    process: subprocess.Popen[bytes] | None = None
    folder: Path = Path()

    def start(self, function: Callable[..., T], *arguments: Any) -> Callable[[], T]:
        """Returns a function that waits for the result.

        If the process fails for any reason, the call is made again here, and its errors are raised as usual. So it
        must have no side effects.
        """
        is_sent = self._send(function, arguments)

        def result() -> T:
            if self.process and is_sent and self.process.wait() == 0 and (self.folder / "result").exists():
                return cast(T, _load(self.folder / "result"))
            return function(*arguments)

        return result

    def _send(self, *call: Any) -> bool:
        if self.process and self.process.stdin:
            with contextlib.suppress(OSError):
                _save(self.folder / "call", call)
                self.process.stdin.write(b"\n")
                return True
        return False


@contextlib.contextmanager
def side_process(*modules: str, is_wanted: bool) -> Iterator[SideProcess]:
    """It imports the `modules` while it waits for its call, and ends with the block."""
    with contextlib.ExitStack() as stack:
        side = SideProcess()
        if is_wanted and _can_start_python():
            with contextlib.suppress(OSError):
                scratch = tempfile.TemporaryDirectory(prefix="navproto-", ignore_cleanup_errors=True)
                folder, nowhere = stack.enter_context(scratch), subprocess.DEVNULL
                command = [sys.executable, "-P", "-c", _PROGRAM, folder, " ".join(modules), *_module_folders()]
                process = subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere)
                stack.enter_context(process)
                stack.callback(process.kill)
                side = SideProcess(process, Path(folder))
        yield side


@collecting_seldom()
def answer(folder: str, modules: str) -> None:
    """All that a side process does."""
    caller = os.getppid()
    for module in modules.split():
        with contextlib.suppress(ImportError):
            importlib.import_module(module)
    if is_called := sys.stdin.readline():
        function, arguments = _load(Path(folder, "call"))
        _save(unfinished := Path(folder, "unfinished"), function(*arguments))
        unfinished.replace(Path(folder, "result"))
    if not is_called or os.getppid() != caller:  # the caller has died
        shutil.rmtree(folder)


def _module_folders() -> list[str]:
    """A relative one is left out, since the working folder may have changed. This package is found where it was."""
    folders = [folder for folder in map(str, sys.path) if Path(folder).is_absolute()]
    own = str(Path(__file__).parents[2])
    return folders if own in folders else [own, *folders]


def _can_start_python() -> bool:
    """In a program that embeds Python, such as QGIS, or a frozen one, `sys.executable` may be that program."""
    is_python = Path(sys.executable or "").name.lower().startswith("python") and not getattr(sys, "frozen", False)
    return is_python and core_count() > 1


def _save(path: Path, value: Any) -> None:
    with path.open("wb") as file:
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
