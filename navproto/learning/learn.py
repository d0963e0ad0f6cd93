"""From traces to a city that has learned from them."""

import tempfile
from typing import IO, Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.progress import log, progress_bar
from ..engine.engine import Engine
from ..errors import InputError
from ..inputs.roles import NamedColumns
from ..inputs.traces.reading import TraceSource, read_traces
from ..inputs.traces.spool import Traces
from ..network.network import Network
from ..routing.experience import ANY_HOUR, Clockwork, Experience, Habits
from ..store import changes, derived
from ..store.built import with_lessons
from ..store.catalog import is_stored
from ..store.lessons import lessons_of
from .drives import DriveFile, read_drives
from .examination import is_held_out, propose
from .habits import learn_habits
from .report import LearningReport
from .scoring import Proposal, RealTrip, Scores, real_trips, score, without_waits
from .summary import shortfalls, summarize
from .times import learn_times

# About so many trips are held out, or a quarter if that is fewer.
_HELD_OUT_TRIPS = 800
# With fewer held-out trips than this, the range of a time comes from the trips that were learned from.
_FEWEST_FOR_A_RANGE = 30
_RANGE_QUANTILES, _WIDE_RANGE = (0.1, 0.9), (0.65, 1.55)


class _Matched(NamedTuple):
    """`exam` has the held-out trips that can be scored."""

    taught: DriveFile
    held_out: DriveFile
    exam: list[RealTrip]
    trips: int


class _Result(NamedTuple):
    before: Scores | None
    after: Scores | None
    spread: Array | None


def learn(engine: Engine, source: TraceSource, columns: NamedColumns | None = None) -> LearningReport:
    """Fit without some trips and score on them; then fit on all. The city changes only once all has succeeded."""
    network, manifest = engine.network, engine.built.manifest
    path = engine.built.path if is_stored(engine.built) else None
    if path:
        changes.check_still_stored(path, manifest["id"])
    with read_traces(source, engine.roads.region.time_zone, columns) as traces, tempfile.TemporaryFile() as file:
        matched = _match(engine, traces, file)
        result = _examine(engine, matched)
        drives = matched.taught.joined(matched.held_out)
        experience, summary = _fit(network, drives), summarize(network.roads, matched.trips, drives)
        trips, fixes, warnings = traces.trip_count, traces.fix_count, list(traces.notes)
    if result.spread is not None:
        experience = experience._replace(spread=result.spread)

    lessons = lessons_of(network, experience, summary)
    taught = with_lessons(engine.built, lessons)
    if path:
        log.info("Saving...")
        replaced = changes.teach(path, manifest["id"], lessons)
        derived.keep_experience(taught)
    else:
        replaced = manifest.get("learned")
        warnings.append("Only a stored city keeps what it learns. See `navproto city add`.")
    engine.take_on(taught)
    if replaced:
        warnings += _on_replacing(summary, replaced, can_undo=path is not None)
    warnings += _doubts(matched, result, experience, trips, can_undo=path is not None)
    return LearningReport(trips, fixes, matched.trips, len(matched.exam), result.before, result.after, warnings)


def _on_replacing(new: dict[str, Any], old: dict[str, Any], *, can_undo: bool) -> list[str]:
    notes = ["This replaces what the city learned before. To learn from both, give all the traces at once."]
    if less := shortfalls(new, old):
        undo = " To go back, before it learns again: navproto learn CITY --undo" if can_undo else ""
        notes.append(f"The city now knows much less than it did: {'; '.join(less)}.{undo}")
    return notes


def _match(engine: Engine, traces: Traces, file: IO[bytes]) -> _Matched:
    taught, held_out, exam, count = DriveFile(file), DriveFile(file), list[RealTrip](), 0
    share = min(0.25, _HELD_OUT_TRIPS / traces.trip_count)
    sides = (
        trips.take(np.flatnonzero(is_held_out(trips.ids, share) == side))
        for trips in map(without_waits, traces.chunks())
        for side in (False, True)
    )
    with progress_bar("Matching", "trips", traces.trip_count) as bar:
        for trips, matches in engine.matcher.match_all(side for side in sides if side.size):
            bar.update(trips.size)
            on_the_map = set(matches.pieces["trip"].tolist())
            if not on_the_map:
                continue
            count += len(on_the_map)
            is_held = is_held_out(trips.ids[:1], share)[0]
            (held_out if is_held else taught).add(read_drives(engine.network, trips, matches))
            if is_held:
                exam += [trip for index, trip in real_trips(trips) if index in on_the_map]
    if not count:
        raise InputError(
            f"None of the {traces.trip_count:,} trips follows a road of {engine.name}, so nothing was learned. "
            "Check the city, and that latitude and longitude are not swapped."
        )
    return _Matched(taught, held_out, exam if taught else [], count)


def _fit(network: Network, drives: DriveFile) -> Experience:
    log.info("Learning times...")
    times, ratios = learn_times(network, drives)
    no_habits = Experience(times, Habits(np.empty(0), np.empty(0)), np.array([_range(ratios)] * 2))
    speeds = Clockwork(network, no_habits).speeds(ANY_HOUR)
    return no_habits._replace(habits=learn_habits(network, speeds, drives))


def _examine(engine: Engine, matched: _Matched) -> _Result:
    exam = matched.exam
    if not exam:
        return _Result(None, None, None)
    before = score(exam, propose(Engine(engine.name, engine.built._replace(experience=None)), exam, "time"))
    pupil = Engine(engine.name, engine.built._replace(experience=_fit(engine.network, matched.taught)))
    timed = propose(pupil, exam, "usual")
    if sum(map(bool, timed)) < _FEWEST_FOR_A_RANGE:
        return _Result(before, score(exam, timed), None) if any(timed) else _Result(None, None, None)
    untimed = propose(pupil, exam, "usual", k=1, timed=False)
    return _Result(before, score(exam, timed), np.array([_range(_ratios(exam, asked)) for asked in (timed, untimed)]))


def _ratios(trips: list[RealTrip], proposals: list[Proposal | None]) -> Array:
    pairs = zip(trips, proposals, strict=True)
    return np.array([trip.seconds / proposal.seconds for trip, proposal in pairs if proposal and proposal.seconds])


def _range(ratios: Array) -> tuple[float, float]:
    """It always holds the prediction itself. A few trips say little, so they widen it."""
    if not len(ratios):
        return np.nan, np.nan
    doubt = max(1 - len(ratios) / _FEWEST_FOR_A_RANGE, 0)
    low, high = (1 - doubt) * np.quantile(ratios, _RANGE_QUANTILES, method="weibull") + doubt * np.array(_WIDE_RANGE)
    return min(low, 1.0), max(high, 1.0)


def _doubts(matched: _Matched, result: _Result, experience: Experience, trips: int, *, can_undo: bool) -> list[str]:
    doubts = []
    if matched.trips < trips:
        doubts.append(
            f"{trips - matched.trips:,} trips were too short or followed no road. `navproto match` shows which."
        )
    if np.isnan(experience.spread).all():
        doubts.append("The traces have too few times, so routes have no range and keep near the car profile's times.")
    if not result.before or not result.after:
        doubts.append("No held-out trip was fit for scoring, which takes 8 timed fixes, 1 km and 2 minutes.")
    elif len(matched.exam) < _FEWEST_FOR_A_RANGE:
        doubts.append("So few trips were held out that the scores are mostly chance.")
    elif result.after.time_error > result.before.time_error:
        undo = " To undo: navproto learn CITY --undo" if can_undo else ""
        doubts.append(f"The learned times scored worse than the car profile's.{undo}")
    elif result.after.first + result.after.among < result.before.first + result.before.among:
        doubts.append("The usual routes scored no better than the fastest. Habits need more trips than times do.")
    return doubts
