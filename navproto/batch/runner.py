"""One batch run: check everything, route into the journal, then write the result in one piece."""

import contextlib
import datetime
import functools
import hashlib
import itertools
import shutil
from collections.abc import Iterator
from pathlib import Path

import attrs
import filelock

from .. import __version__
from ..analysis.choice_sets import COLUMNS, Chunk, columns_for, in_parts, noted_conditions, route_table, shows_times
from ..base.atomic import replacing
from ..base.clock import on_clock, this_moment
from ..base.cores import core_count
from ..base.geo import ATTRIBUTION
from ..base.progress import log, progress_bar
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError
from ..export.files import unwritable
from ..export.workbook import check_rows
from ..inputs.own_columns import OwnColumns
from ..inputs.trips import Trip, open_trips, read_trips
from ..store import derived
from .checks import check_table_output
from .job import BatchJob
from .journal import Journal
from .pools import run_locally, run_on_cluster
from .writers import WRITERS

_TRIPS_PER_CHUNK = 50
# Trips with their own departure times go in larger chunks, where more of them share an hour's costs.
_MOST_TIMED_TRIPS_PER_CHUNK = 2000
_ROWS_PER_PART = 4000
# Fewer trips than this are done before worker processes could start.
_WORTH_WORKERS = 400


def run_batch(
    source: str,
    table: Path,
    output: Path,
    request: Request,
    workers: int | None,
    scheduler: str | None,
    crs: str | None,
) -> None:
    _check(table, output, request, scheduler)
    engine, suffix = Engine.open_for(source, request), output.suffix.lower()
    request = request.for_tables(1)
    sheet = open_trips(table, lambda: engine.finder.words, request.columns)
    trips = functools.partial(read_trips, sheet, crs, engine.roads.region.time_zone)
    total, digest = _survey(trips())
    if suffix == ".xlsx":
        check_rows(total)
    has_own_times, columns = "depart" in sheet.columns or "arrive_by" in sheet.columns, columns_for(request, sheet)
    size = _chunk_size(total, 4 * core_count() if scheduler else workers or core_count(), timed=has_own_times)
    job = _make_job(engine, request, geometry=suffix not in (".csv", ".xlsx"), times=shows_times(request, sheet))
    folder = output.with_name(output.name + ".partial")
    try:
        with _journal(folder, _fingerprint(engine, job, digest), job.started) as journal:
            job.started = journal.started
            if journal.trips and (request.depart or request.arrive_by or has_own_times):
                began = on_clock(job.started, engine.roads.region.time_zone)
                log.info("Departures with no date stay on %s, the day when the run began.", began.date())
            remaining = itertools.islice(trips(), journal.trips, None)
            chunks = iter(lambda: list(itertools.islice(remaining, size)), [])
            if scheduler:
                results = run_on_cluster(job, chunks, scheduler)
            else:
                engine.warm_up([request.method])  # so that the workers do not each compile
                results = run_locally(job, chunks, workers or _workers_for(total - journal.trips, request.method))
            bar = progress_bar(f"Routing {total:,} trips", "trips", total, journal.trips)
            with contextlib.closing(results), bar:
                for chunk in results:
                    journal.append(chunk)
                    bar.update(chunk.trips)
            if suffix == ".xlsx":
                keep = f"To keep the finished routes, rename {folder} to {output.stem}.csv.partial and choose .csv."
                check_rows(sum(len(chunk.rows) for chunk in journal.chunks()), keep)
            counts = {"routes": 0, "failed": 0, "doubtful": 0}
            own = OwnColumns(sheet, columns, for_file=True)
            parts = in_parts(_counted(journal.chunks(), counts), _ROWS_PER_PART)
            with replacing(output, folder) as temporary:
                WRITERS[suffix](temporary, (route_table(part, own.take(part.trips), columns) for part in parts))
    except OSError as error:
        raise unwritable(output, error) from None
    except KeyboardInterrupt:
        log.warning("The finished trips are kept in %s. Run the same command again to resume.", folder)
        raise
    shutil.rmtree(folder, ignore_errors=True)
    outcome = "{routes} routes for {total} trips; {failed} failed, {doubtful} have a warning"
    log.info("Saved %s: %s. %s", output, outcome.format(total=total, **counts), ATTRIBUTION)


def _check(table: Path, output: Path, request: Request, scheduler: str | None) -> None:
    check_table_output(output, WRITERS, "trips", table)
    if scheduler and request.online:
        raise InputError(
            "--online cannot run on a cluster, which would not keep to Nominatim's rate. Drop one of them."
        )


def _chunk_size(trips: int, shares: int, *, timed: bool) -> int:
    larger = min(-(-trips // shares), _MOST_TIMED_TRIPS_PER_CHUNK) if timed else 0
    return max(_TRIPS_PER_CHUNK, larger)


def _workers_for(trips: int, method: str) -> int:
    least = _TRIPS_PER_CHUNK + 1 if method in ("tmps", "lawler") else _WORTH_WORKERS
    return core_count() if trips >= least else 1


def _make_job(engine: Engine, request: Request, *, geometry: bool, times: bool) -> BatchJob:
    via = [engine.stop(stop, online=request.online) for stop in request.via]
    conditions = noted_conditions(engine, request)
    without_files = attrs.evolve(request, via=via, traffic=None, familiar=())
    city, for_cars = derived.to_bytes(engine.built), derived.to_bytes(engine.for_cars) if engine.for_cars else None
    return BatchJob(city, conditions, without_files, geometry, times, this_moment(), for_cars=for_cars)


def _survey(trips: Iterator[Trip]) -> tuple[int, bytes]:
    """How many trips there are, and a digest of them as they were understood."""
    count, digest = 0, hashlib.sha256()
    for trip in trips:
        count += 1
        digest.update(ascii(trip).encode())
    return count, digest.digest()


def _fingerprint(engine: Engine, job: BatchJob, trips_digest: bytes) -> str:
    """Changes with anything that the routes depend on."""
    digest = hashlib.sha256(trips_digest)
    familiar = job.conditions.preferences.familiar
    settings = (
        __version__,
        COLUMNS,
        engine.built.manifest,
        job.request,
        job.geometry,
        job.times,
        familiar and sorted(familiar),
    )
    digest.update(ascii(settings).encode())
    if job.conditions.traffic:
        digest.update(job.conditions.traffic.digest.encode())
    return digest.hexdigest()


@contextlib.contextmanager
def _journal(folder: Path, fingerprint: str, started: datetime.datetime) -> Iterator[Journal]:
    folder.mkdir(exist_ok=True)
    try:
        lock = filelock.FileLock(folder / "lock", timeout=0).acquire()
    except filelock.Timeout:
        raise InputError(f"Another run is using {folder}. Wait for it, or choose another output.") from None
    with lock, (folder / "journal").open("a+b") as file:
        journal = Journal(file, fingerprint, started)
        if journal.discarded:
            log.warning(
                "The trips, city or options differ from those of the interrupted run, so this one starts afresh."
            )
        elif journal.trips:
            log.info("Resuming after %d finished trips.", journal.trips)
        yield journal


def _counted(chunks: Iterator[Chunk], counts: dict[str, int]) -> Iterator[Chunk]:
    rank, warning = list(COLUMNS).index("rank"), list(COLUMNS).index("warning")
    for chunk in chunks:
        for row in chunk.rows:
            counts["routes" if row[rank] else "failed"] += 1
            counts["doubtful"] += row[rank] == 1 and bool(row[warning])
        yield chunk
