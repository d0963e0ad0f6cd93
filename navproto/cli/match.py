"""`navproto match`."""

import argparse
import importlib.util
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..base.atomic import replacing
from ..base.geo import ATTRIBUTION
from ..base.progress import log, progress_bar
from ..batch.writers import WRITERS
from ..engine.engine import Engine
from ..errors import InputError, NoRouteError, missing_extra
from ..export.files import check_output, save_map, unwritable
from ..inputs.traces.reading import read_traces
from ..inputs.traces.spool import Traces
from ..inputs.traces.trips import Trips
from ..matching.matches import Matches
from ..matching.reasons import left_out, status_counts, why_unmatched
from ..matching.table import match_tables
from .request import read_request

# A browser draws about this many fixes with ease.
_MOST_FIXES_SHOWN = 20_000


class _Tally:
    """Counts what passes through it."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._trips = self._failed = self._broken = 0
        self._statuses = status_counts(np.empty(0, np.int8))

    def matched(self, chunks: Iterator[Trips], fix_count: int) -> Iterator[tuple[Trips, Matches]]:
        """Fails at the end if no trip has a route."""
        with progress_bar("Matching", "fixes", fix_count) as bar:
            for trips, matches in self._engine.matcher.match_all(chunks):
                drives = np.bincount(matches.trip_of_drive, minlength=trips.size)
                self._trips += trips.size
                self._failed += int((drives == 0).sum())
                self._broken += int((drives > 1).sum())
                self._statuses += status_counts(matches.fixes["status"])
                bar.update(len(trips.lat))
                yield trips, matches
        if self._failed == self._trips:
            longest = int(np.diff(trips.first).argmax())
            fixes = slice(*trips.first[longest : longest + 2])
            reason = why_unmatched(
                self._engine.roads, trips.lat[fixes], trips.lon[fixes], matches.fixes["status"][fixes]
            )
            raise NoRouteError(f"No trip can be matched. Trip {trips.ids[longest]!r:.60}: {reason}")

    def __str__(self) -> str:
        broken = f", {self._broken:,} of them in pieces" if self._broken else ""
        matched = f"{self._trips - self._failed:,} of {self._trips:,} trips matched{broken}."
        return f"{matched} {left_out(self._statuses)}".strip()


def run(arguments: argparse.Namespace) -> None:
    output: Path = arguments.output
    _check(output, arguments.traces)
    engine = Engine.open_for(arguments.city, read_request(arguments))
    tally = _Tally(engine)
    with read_traces(arguments.traces, engine.roads.region.time_zone, arguments.columns) as traces:
        for note in traces.notes:
            log.warning("Note: %s", note)
        (_save_map if output.suffix.lower() == ".html" else _save_table)(output, engine, traces, tally)
    log.info("Saved %s: %s %s", output, tally, ATTRIBUTION)


def _check(output: Path, sources: list[Path]) -> None:
    check_output(output, [*WRITERS, ".html"])
    if "parquet" in output.suffix.lower() and importlib.util.find_spec("pyarrow") is None:
        raise missing_extra("GeoParquet", "parquet")
    if output.exists() and any(source.exists() and output.samefile(source) for source in sources):
        raise InputError(f"The output would replace the traces in {output}. Choose another name.")


def _save_table(output: Path, engine: Engine, traces: Traces, tally: _Tally) -> None:
    parts = match_tables(engine.roads, engine.speeds, tally.matched(traces.chunks(), traces.fix_count))
    try:
        with replacing(output) as temporary:
            WRITERS[output.suffix.lower()](temporary, parts)
    except OSError as error:
        raise unwritable(output, error) from None


def _save_map(output: Path, engine: Engine, traces: Traces, tally: _Tally) -> None:
    from ..export.match_map import match_map

    shown = next(traces.chunks(_MOST_FIXES_SHOWN))
    [(trips, matches)] = tally.matched(iter([shown]), len(shown.lat))
    title = f"{engine.name}: {trips.size:,} matched trace{'s' * (trips.size > 1)}"
    if trips.size < traces.trip_count:
        title = f"{engine.name}: the first {trips.size:,} of {traces.trip_count:,} traces"
        log.warning("Note: the map shows %s. Save a .gpkg for all of them.", title.rpartition(": ")[2])
    save_map(output, match_map(engine.built, title, trips, matches))
