"""Calling a function on another core, where a thread would wait for the GIL.

The process is a new Python. `multiprocessing` would either fork, which not every system can, or run the user's script
again.
"""

import contextlib
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

from .cores import core_count
from .garbage import collecting_seldom

T = TypeVar("T")

# Its arguments are the file of the call, the file for the result, and where to look for modules.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import answer; answer(*sys.argv[1:3])"


@contextlib.contextmanager
def on_the_side(function: Callable[..., T], *arguments: Any, is_long: bool) -> Iterator[Callable[[], T]]:
    """Starts the call, and yields a function that waits for its result. The process ends with the block.

    A call that is not long enough to repay starting Python is made here instead, when its result is asked for. So is
    one whose process fails for any reason, and its errors are then raised as usual. It must have no side effects.
    """
    with contextlib.ExitStack() as stack:
        process = None
        if is_long and _can_start_python():
            with contextlib.suppress(OSError):
                scratch = tempfile.TemporaryDirectory(prefix="navproto-", ignore_cleanup_errors=True)
                folder = stack.enter_context(scratch)
                call_file, result_file = Path(folder, "call"), Path(folder, "result")
                _save(call_file, (function, arguments))
                command = [sys.executable, "-P", "-c", _PROGRAM, *map(str, (call_file, result_file, *sys.path))]
                nowhere = subprocess.DEVNULL
                process = stack.enter_context(subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere))
                stack.callback(process.kill)

        def result() -> T:
            if process and process.wait() == 0 and result_file.exists():
                return cast(T, _load(result_file))
            return function(*arguments)

        yield result


def answer(call_file: str, result_file: str) -> None:
    """All that the side process does."""
    with collecting_seldom():
        function, arguments = _load(Path(call_file))
        unfinished = Path(f"{result_file}.part")
        _save(unfinished, function(*arguments))
        unfinished.replace(result_file)


def _can_start_python() -> bool:
    """In a program that embeds Python, such as QGIS, `sys.executable` may be that program."""
    return core_count() > 1 and Path(sys.executable or "").name.lower().startswith("python")


def _save(path: Path, value: Any) -> None:
    with path.open("wb") as file:
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
