"""Where chunks run: in this process, in local processes, or on a Dask cluster."""

import collections
import contextlib
import multiprocessing
import os
import signal
import threading
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from ..errors import NavprotoError, missing_extra
from .job import Chunk, Job
from .trips import Trip

_IN_FLIGHT_PER_WORKER = 4
_CONNECT_S = 10
_RESUME = "Run the same command again to resume."
_local_jobs: list[Job] = []


def _in_order(submit: Callable[[list[Trip]], Any], chunks: Iterable[list[Trip]], workers: int) -> Iterator[Chunk]:
    """Only a few chunks are out at a time, which is what bounds the memory."""
    waiting: collections.deque[Any] = collections.deque()
    for trips in chunks:
        waiting.append(submit(trips))
        if len(waiting) >= _IN_FLIGHT_PER_WORKER * workers:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def run_locally(job: Job, chunks: Iterable[list[Trip]], workers: int) -> Generator[Chunk, None, None]:
    if workers == 1:
        yield from map(job.run, chunks)
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker, (job,))
    try:
        yield from _in_order(lambda trips: pool.submit(_run_local_chunk, trips), chunks, workers)
    except BrokenProcessPool:
        raise NavprotoError(f"A worker process died, perhaps for lack of memory. {_RESUME}") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(job: Job) -> None:
    _local_jobs.append(job)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl+C
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_local_chunk(trips: list[Trip]) -> Chunk:
    return _local_jobs[0].run(trips)


def run_on_cluster(job: Job, chunks: Iterable[list[Trip]], address: str) -> Generator[Chunk, None, None]:
    """The job travels as a worker plugin, so each worker gets it once, also one that joins or restarts later."""
    try:
        import distributed
    except ModuleNotFoundError:
        raise missing_extra("--scheduler", "dask") from None

    class Carrier(distributed.WorkerPlugin):  # type: ignore[misc]
        def __init__(self, job: Job) -> None:
            self.job = job

    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise NavprotoError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None
    name = f"navproto-{uuid.uuid4().hex}"
    try:
        client.register_plugin(Carrier(job), name=name)
        threads = max(sum(client.nthreads().values()), 2)
        yield from _in_order(
            lambda trips: client.submit(_run_cluster_chunk, name, _Parcel(trips), pure=False, retries=3),
            chunks,
            threads,
        )
    except (OSError, ImportError, distributed.KilledWorker, distributed.CancelledError) as error:
        raise NavprotoError(
            f"The cluster failed ({error!s:.200}). Its workers need this version of navproto. {_RESUME}"
        ) from None
    finally:
        with contextlib.suppress(OSError, ValueError):
            client.unregister_worker_plugin(name)
        client.close()


class _Parcel:
    """Keeps Dask from searching the trips for the keys of other tasks."""

    def __init__(self, trips: list[Trip]) -> None:
        self.trips = trips


def _run_cluster_chunk(name: str, parcel: _Parcel) -> Chunk:
    from distributed import get_worker

    job: Job = get_worker().plugins[name].job
    return job.run(parcel.trips)
