"""Running the service in one process for each core. They are forked, so they share the city's memory."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from ..base.progress import log

# Elsewhere there is no fork, or it is unsafe, or a port does not spread its connections over several sockets.
CAN_FORK = sys.platform == "linux" and hasattr(os, "fork")
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# Requests in flight get this long to finish.
GRACE_S = 5
_RESTART_PAUSE_S = 0.5

Job = Callable[[], None]


def run_forked(jobs: Sequence[Job], on_started: Callable[[], None]) -> None:
    """Keep a process running for each job until KeyboardInterrupt. SIGTERM must end a job."""
    workers: dict[Job, BaseProcess] = {}
    try:
        for job in jobs:
            _start(job, workers)
        on_started()
        while True:
            ended = wait([worker.sentinel for worker in workers.values()])
            time.sleep(_RESTART_PAUSE_S)
            for job, worker in list(workers.items()):
                if worker.sentinel in ended:
                    worker.join()
                    log.warning("A worker process ended with status %s. Starting another.", worker.exitcode)
                    _start(job, workers)
    finally:
        _stop(list(workers.values()))


def _start(job: Job, workers: dict[Job, BaseProcess]) -> None:
    """Signals wait until the worker is on record, and has its own handlers."""
    worker = multiprocessing.get_context("fork").Process(target=_work, args=(job,))
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        worker.start()
        workers[job] = worker
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)


def _work(job: Job) -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    job()


def _stop_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _stop(workers: list[BaseProcess]) -> None:
    """A second Ctrl+C cuts the wait short."""
    deadline = time.monotonic() + GRACE_S + 1
    try:
        for worker in workers:
            worker.terminate()
        for worker in workers:
            worker.join(max(deadline - time.monotonic(), 0))
    finally:
        for worker in workers:
            worker.kill()
            worker.join()
