"""The `navproto` command. Results go to stdout; progress and warnings go to stderr."""

import atexit
import gc
import importlib
import io
import logging
import os
import sys
from types import ModuleType

from ..base.garbage import without_collecting
from ..base.progress import log
from ..errors import NavprotoError
from ..export.text import printable
from ..kernels.loading import load_without_compiler
from .arguments import parse_arguments

INTERRUPTED = 130


class _Stderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr, flush=True)


def _import(command: str, *, owns_process: bool) -> ModuleType:
    """Each command is imported only when it runs, which keeps the others quick to start."""
    module = importlib.import_module(f".{command}", __name__)
    if owns_process:
        load_without_compiler()
        # Modules last as long as the process, so searching them for garbage only costs time, now and on the way out.
        gc.freeze()
        atexit.register(gc.freeze)
    return module


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    handler, level = _Stderr(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        without_collecting(lambda: _import(arguments.command, owns_process=argv is None)).run(arguments)
        sys.stdout.flush()
    except NavprotoError as error:
        log.error("navproto: %s", error)
        return 1
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (OSError, MemoryError) as error:
        log.error("navproto: %s. Check the disk, memory and permissions, and try again.", str(error) or "Out of memory")
        return 1
    except KeyboardInterrupt:
        log.error("navproto: interrupted.")
        return INTERRUPTED
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
    return 0
