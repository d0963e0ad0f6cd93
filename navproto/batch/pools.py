"""Where tasks run: in this process, in local processes, or on a Dask cluster."""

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
from typing import Any, Protocol, TypeVar

from ..errors import NavprotoError, missing_extra

_IN_FLIGHT_PER_WORKER = 4
_CONNECT_S = 10
_AGAIN = "Run the same command again; a batch resumes."

Task = TypeVar("Task", contravariant=True)
Result = TypeVar("Result", covariant=True)


class Work(Protocol[Task, Result]):
    """It is sent to each worker once, and then runs any number of tasks."""

    def run(self, task: Task, /) -> Result: ...


_local_jobs: list[Work[Any, Any]] = []


def _in_order(submit: Callable[[Task], Any], tasks: Iterable[Task], workers: int) -> Iterator[Any]:
    """Only a few tasks are out at a time, which is what bounds the memory."""
    waiting: collections.deque[Any] = collections.deque()
    for task in tasks:
        waiting.append(submit(task))
        if len(waiting) >= _IN_FLIGHT_PER_WORKER * workers:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def run_locally(job: Work[Task, Result], tasks: Iterable[Task], workers: int) -> Generator[Result, None, None]:
    if workers == 1:
        yield from map(job.run, tasks)
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker, (job,))
    try:
        yield from _in_order(lambda task: pool.submit(_run_local_task, task), tasks, workers)
    except BrokenProcessPool:
        raise NavprotoError(f"A worker process died, perhaps for lack of memory. {_AGAIN}") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(job: Work[Any, Any]) -> None:
    _local_jobs.append(job)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl+C
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_local_task(task: object) -> Any:
    return _local_jobs[0].run(task)


def run_on_cluster(job: Work[Task, Result], tasks: Iterable[Task], address: str) -> Generator[Result, None, None]:
    """The job travels as a worker plugin, so each worker gets it once, also one that joins or restarts later."""
    try:
        import distributed
    except ModuleNotFoundError:
        raise missing_extra("--scheduler", "dask") from None

    class Carrier(distributed.WorkerPlugin):  # type: ignore[misc]
        def __init__(self, job: Work[Any, Any]) -> None:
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
            lambda task: client.submit(_run_cluster_task, name, _Parcel(task), pure=False, retries=3),
            tasks,
            threads,
        )
    except (OSError, ImportError, distributed.KilledWorker, distributed.CancelledError) as error:
        raise NavprotoError(
            f"The cluster failed ({error!s:.200}). Its workers need this version of navproto. {_AGAIN}"
        ) from None
    finally:
        with contextlib.suppress(OSError, ValueError):
            client.unregister_worker_plugin(name)
        client.close()


class _Parcel:
    """Keeps Dask from searching a task for the keys of other tasks."""

    def __init__(self, task: object) -> None:
        self.task = task


def _run_cluster_task(name: str, parcel: _Parcel) -> Any:
    from distributed import get_worker

    job: Work[Any, Any] = get_worker().plugins[name].job
    return job.run(parcel.task)
