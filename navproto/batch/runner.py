"""One batch run: check everything, route into the journal, then write the result in one piece."""

import contextlib
import hashlib
import importlib.util
import itertools
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import filelock

from .. import __version__, store
from ..atomic import replacing
from ..catalog import load_city
from ..city import City
from ..errors import InputError, missing_extra
from ..export.files import check_output, unwritable
from ..geo import ATTRIBUTION
from ..limits import checked_via
from ..progress import log, progress_bar
from .job import COLUMNS, Chunk, Job
from .journal import Journal
from .pools import run_locally, run_on_cluster
from .trips import Trip, read_trips
from .writers import WRITERS

_TRIPS_PER_CHUNK = 50
# Fewer trips than this are done before worker processes could start.
_WORTH_WORKERS = 400


def run_batch(
    source: str, table: Path, output: Path, options: dict[str, Any], workers: int | None, scheduler: str | None
) -> None:
    """`options` are keywords of `City.routes`."""
    check_output(output, WRITERS)
    suffix = output.suffix.lower()
    if "parquet" in suffix and importlib.util.find_spec("pyarrow") is None:
        raise missing_extra("GeoParquet", "parquet")
    if scheduler and options["online"]:
        raise InputError(
            "--online cannot run on a cluster, which would not keep to Nominatim's rate. Drop one of them."
        )
    if output.exists() and table.exists() and output.samefile(table):
        raise InputError(f"The output would replace the trips in {table}. Choose another name.")
    if table.exists() and not table.is_file():
        raise InputError(f"{table} is not a plain file, and the trips are read more than once. Save them to a file.")
    city = load_city(source)

    def trips() -> Iterator[Trip]:
        return read_trips(table, lambda: city._finder.words)

    total = sum(1 for _ in trips())
    job = _make_job(city, options, geometry=suffix != ".csv")
    folder = output.with_name(output.name + ".partial")
    try:
        with _journal(folder, _fingerprint(city, job, table)) as journal:
            remaining = itertools.islice(trips(), journal.trips, None)
            chunks = iter(lambda: list(itertools.islice(remaining, _TRIPS_PER_CHUNK)), [])
            if scheduler:
                results = run_on_cluster(job, chunks, scheduler)
            else:
                city._warm_up([job.method])  # so that the workers do not each compile
                slow = total - journal.trips >= _WORTH_WORKERS or (
                    job.method in ("tmps", "lawler") and total > _TRIPS_PER_CHUNK
                )
                results = run_locally(job, chunks, workers or (_cores() if slow else 1))
            with (
                contextlib.closing(results),
                progress_bar(f"Routing {total:,} trips", "trips", total, journal.trips) as bar,
            ):
                for chunk in results:
                    journal.append(chunk)
                    bar.update(chunk.trips)
            counts = {"routes": 0, "failed": 0, "doubtful": 0}
            with replacing(output, folder) as temporary:
                WRITERS[suffix](temporary, _counted(journal.chunks(), counts))
    except OSError as error:
        raise unwritable(output, error) from None
    except KeyboardInterrupt:
        log.warning("The finished trips are kept in %s. Run the same command again to resume.", folder)
        raise
    shutil.rmtree(folder, ignore_errors=True)
    log.info(
        "Saved %s: %d routes for %d trips; %d failed, %d have a warning. %s",
        output,
        counts["routes"],
        total,
        counts["failed"],
        counts["doubtful"],
        ATTRIBUTION,
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _make_job(city: City, options: dict[str, Any], *, geometry: bool) -> Job:
    via = [city._place(stop, options["online"]) for stop in checked_via(options["via"])]
    metric, warnings = city._costs(
        *(options.get(name) for name in ("optimize", "avoid", "avoid_street", "familiar", "familiar_street", "traffic"))
    )
    for warning in [*city._built.manifest["notes"], *warnings]:
        log.warning("Note: %s", warning)
    speeds = metric.speeds.edge_s, metric.speeds.piece_s, metric.speeds.closed
    return Job(
        store.to_bytes(city._built),
        speeds,
        metric.preferences,
        via,
        geometry=geometry,
        **{name: options[name] for name in ("k", "method", "thresholds", "online")},
    )


def _fingerprint(city: City, job: Job, table: Path) -> str:
    """Changes with anything that the result depends on."""
    with table.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    wishes = job.preferences
    streets = sorted(wishes.avoid_streets), wishes.familiar is not None and sorted(wishes.familiar)
    settings = (
        __version__,
        city._built.manifest,
        wishes.optimize,
        wishes.avoid,
        streets,
        job.via,
        job.k,
        job.method,
        job.thresholds,
    )
    digest.update(ascii((settings, job.online, job.geometry)).encode())
    digest.update(job.speeds[0].tobytes())
    return digest.hexdigest()


@contextlib.contextmanager
def _journal(folder: Path, fingerprint: str) -> Iterator[Journal]:
    folder.mkdir(exist_ok=True)
    try:
        lock = filelock.FileLock(folder / "lock", timeout=0).acquire()
    except filelock.Timeout:
        raise InputError(f"Another run is using {folder}. Wait for it, or choose another output.") from None
    with lock, (folder / "journal").open("a+b") as file:
        journal = Journal(file, fingerprint)
        if journal.discarded:
            log.warning(
                "The trips, city or options differ from those of the interrupted run, so this one starts afresh."
            )
        elif journal.trips:
            log.info("Resuming after %d finished trips.", journal.trips)
        yield journal


def _counted(chunks: Iterator[Chunk], counts: dict[str, int]) -> Iterator[Chunk]:
    rank, warning = COLUMNS.index("rank"), COLUMNS.index("warning")
    for chunk in chunks:
        for row in chunk.rows:
            counts["routes" if row[rank] else "failed"] += 1
            counts["doubtful"] += row[rank] == 1 and bool(row[warning])
        yield chunk
