"""The time that a peer gets for one job, such as a step of its build or its trips in one table."""

import contextvars
import subprocess
from pathlib import Path

from . import PEER_LIMIT_S

LIMIT_S = contextvars.ContextVar[float]("LIMIT_S", default=PEER_LIMIT_S)


class PeerError(Exception):
    """A peer failed or ran out of time. Its row says so under `missing`, and has no ratio."""


def ran_out(job: str) -> str:
    return f"ran out of time: {job} took over {LIMIT_S.get():g} s (--peer-limit)"


def run_peer(program: Path, *arguments: object) -> None:
    try:
        subprocess.run([program, *map(str, arguments)], check=True, capture_output=True, timeout=LIMIT_S.get())
    except subprocess.TimeoutExpired:
        raise PeerError(ran_out(program.stem)) from None
    except subprocess.CalledProcessError as error:
        raise PeerError(f"{program.stem} failed with status {error.returncode}") from None
