"""The time that a peer gets for one job, such as a step of its build or its trips in one table."""

import contextvars
import subprocess
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from . import PEER_LIMIT_S

T = TypeVar("T")

LIMIT_S = contextvars.ContextVar[float]("LIMIT_S", default=PEER_LIMIT_S)


class PeerError(Exception):
    """A peer failed or ran out of time. Its row says so under `missing`, and has no ratio."""


def ran_out(job: str) -> str:
    return f"ran out of time: {job} took over {LIMIT_S.get():g} s (--peer-limit)"


def is_over(spent_ms: float) -> bool:
    """A call in this process cannot be interrupted, so a peer that has had its time is only asked no more."""
    return spent_ms > 1000 * LIMIT_S.get()


def in_time(cases: Iterable[T]) -> Iterator[T]:
    """As many of the first as are dealt with in a peer's time."""
    started = time.perf_counter()
    for case in cases:
        yield case
        if is_over(1000 * (time.perf_counter() - started)):
            return


def run_peer(program: Path, *arguments: object) -> None:
    try:
        subprocess.run([program, *map(str, arguments)], check=True, capture_output=True, timeout=LIMIT_S.get())
    except subprocess.TimeoutExpired:
        raise PeerError(ran_out(program.stem)) from None
    except subprocess.CalledProcessError as error:
        raise PeerError(f"{program.stem} failed with status {error.returncode}") from None
