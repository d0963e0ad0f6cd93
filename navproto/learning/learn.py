"""From traces and trips to a city that has learned from them."""

import tempfile
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.options import DEFAULT_MODE
from ..base.progress import log
from ..engine.engine import Engine
from ..inputs.roles import NamedColumns
from ..inputs.traces.reading import TraceSource
from ..network.network import Network
from ..routing.experience import ANY_HOUR, Clockwork, Experience, Times, times_alone
from ..store import changes, derived
from ..store.built import with_lessons
from ..store.catalog import is_stored
from ..store.lessons import lessons_of
from .evidence import Evidence, Side, gather, read_all
from .examination import FEWEST_SCORED, propose
from .fare_book import WHAT_TO_CHECK, FareBook
from .fare_times import learn_fare_times
from .habits import learn_habits
from .report import LearningReport
from .scoring import Proposal, RealTrip, Scores, score, worse_scores
from .summary import includes, shortfalls, summarize
from .times import learn_times

_RANGE_QUANTILES, _WIDE_RANGE = (0.1, 0.9), (0.65, 1.55)
# Traffic hardly makes the typical trip so many times slower or quicker than expected.
_SUSPECT_FACTOR = 4


class _Result(NamedTuple):
    """`times` are those that were scored."""

    before: Scores | None = None
    after: Scores | None = None
    spread: Array | None = None
    times: Times | None = None


def learn(
    engine: Engine, source: TraceSource, columns: NamedColumns | None = None, crs: object = None
) -> LearningReport:
    """Fit without some trips and score on them; then fit on all. The city changes only once all has succeeded."""
    network, manifest, had_habits = engine.network, engine.built.manifest, engine.has_habits
    path = engine.built.path if is_stored(engine.built) else None
    if path:
        changes.check_still_stored(path, manifest["id"])
    book = FareBook(engine, crs)
    with read_all(source, engine.roads.region.time_zone, columns, book) as traces, tempfile.TemporaryFile() as file:
        evidence = gather(engine, traces, book, file)
        result = _examine(engine, evidence)
        everything = evidence.taught.joined(evidence.held_out)
        experience, summary = _fit(network, everything, result.times), summarize(network.roads, evidence)
        fixes, warnings = traces.fix_count, [*traces.notes, *book.notes]
    if result.spread is not None:
        experience = experience._replace(spread=result.spread)
    worse, notes = _compare(engine, evidence, result, experience)

    lessons = lessons_of(network, experience, summary)
    taught = with_lessons(engine.built, lessons)
    if path:
        log.info("Saving...")
        replaced = changes.teach(path, manifest["id"], lessons, engine.mode)
        derived.keep_experience(taught)
    else:
        replaced = manifest.get("learned")
        warnings.append("Only a stored city keeps what it learns. See `navproto city add`.")
    engine.take_on(taught)
    undo = " To go back, before it learns again: navproto learn CITY --undo" if path else ""
    undo += f" --mode {engine.mode}" * (bool(path) and engine.mode != DEFAULT_MODE)
    if replaced:
        warnings += _on_replacing(summary, replaced, undo, loses_habits=had_habits and not evidence.matched)
    warnings += [*_doubts(evidence, result, experience), *notes]
    if summary["timed_minutes"] and not summary["hours_of_week"]:
        warnings.append("No trip has a date with its time of day, so rush hours were not learned.")
    if worse:
        warnings.append(f"The result scored worse than before: {'; '.join(worse)}.{undo or ' Open the city again.'}")
    counts = evidence.traces + book.given, fixes, summary["trips"], len(evidence.exam)
    ends = len(evidence.fares), dict(book.dropped), sum(trip.is_traced for trip in evidence.exam)
    return LearningReport(*counts, result.before, result.after, warnings, *ends, is_worse=bool(worse))


def _on_replacing(new: dict[str, Any], old: dict[str, Any], undo: str, *, loses_habits: bool) -> list[str]:
    notes = ["This replaces what the city learned before. To learn from both, give all the trips at once."]
    if less := shortfalls(new, old) + ["no habits"] * loses_habits:
        notes.append(f"The city now knows much less than it did: {'; '.join(less)}.{undo}")
    return notes


def _fit(network: Network, side: Side, guess: Times | None = None) -> Experience:
    def with_habits(times: Times) -> Experience:
        plain = times_alone(times)
        speeds = Clockwork(network, plain).speeds(ANY_HOUR)
        return plain._replace(habits=learn_habits(network, speeds, side.drives)) if side.drives else plain

    log.info("Learning times...")
    if not side.drives:
        experience, ratios = learn_fare_times(network, side.fares, None, guess, with_habits)
    else:
        times, ratios = learn_times(network, side.drives)
        if len(side.fares):
            experience, of_fares = learn_fare_times(network, side.fares, times, guess, with_habits)
            ratios = np.append(ratios, of_fares)
        else:
            experience = with_habits(times)
    return experience._replace(spread=np.array([_range(ratios)] * 2))


def _with(engine: Engine, experience: Experience | None) -> Engine:
    """The same city with this experience, and no live traffic."""
    return Engine(engine.name, engine.built._replace(experience=experience))


def _proposals(engine: Engine, exam: list[RealTrip], *, k: int = 5, timed: bool = True) -> list[Proposal | None]:
    return propose(engine, exam, "usual" if engine.has_habits else "time", k=k, timed=timed)


def _examine(engine: Engine, evidence: Evidence) -> _Result:
    exam = evidence.exam
    if not exam:
        return _Result()
    before = score(exam, _proposals(_with(engine, engine.built.experience), exam))
    experience = _fit(engine.network, evidence.taught)
    timed = _proposals(pupil := _with(engine, experience), exam)
    if not any(timed):
        return _Result()
    result = _Result(before, score(exam, timed), None, experience.times)
    if sum(map(bool, timed)) < FEWEST_SCORED:
        return result
    untimed = _proposals(pupil, exam, k=1, timed=False)
    return result._replace(spread=np.array([_range(_ratios(exam, asked)) for asked in (timed, untimed)]))


def _compare(engine: Engine, evidence: Evidence, result: _Result, final: Experience) -> tuple[list[str], list[str]]:
    """The ways in which the city has got worse, and notes on how that was judged."""
    if not result.before or not result.after:
        return [], []
    worse, old = worse_scores(result.before, result.after), engine.built.manifest.get("learned")
    if worse and old and "checksums" not in old:
        return worse, ["An earlier navproto taught the city. If that was from these same trips, it flatters Before."]
    if not worse or not old or not includes(evidence, old):
        return worse, []
    seen = score(evidence.exam, _proposals(_with(engine, final), evidence.exam))
    note = (
        "The city had learned from some of these trips already, which flatters Before. So Before was compared with "
        f"the new lessons once they too had seen every trip, when their time error is {seen.time_error:.1f}%."
    )
    return worse_scores(result.before, seen), [note]


def _ratios(trips: list[RealTrip], proposals: list[Proposal | None]) -> Array:
    pairs = zip(trips, proposals, strict=True)
    return np.array([trip.seconds / proposal.seconds for trip, proposal in pairs if proposal and proposal.seconds])


def _range(ratios: Array) -> tuple[float, float]:
    """It always holds the prediction itself. A few trips say little, so they widen it."""
    if not len(ratios):
        return np.nan, np.nan
    doubt = max(1 - len(ratios) / FEWEST_SCORED, 0)
    low, high = (1 - doubt) * np.quantile(ratios, _RANGE_QUANTILES, method="weibull") + doubt * np.array(_WIDE_RANGE)
    return min(low, 1.0), max(high, 1.0)


def _doubts(evidence: Evidence, result: _Result, experience: Experience) -> list[str]:
    doubts = []
    if unmatched := evidence.traces - evidence.matched:
        doubts.append(f"{unmatched:,} trips were too short or followed no road. `navproto match` shows which.")
    if not evidence.matched:
        doubts.append("Ends teach times, but not which routes are usual. That takes GPS traces.")
    if np.isnan(experience.spread).all():
        doubts.append("The traces have too few times, so routes have no range and keep near the profile's own times.")
    if not result.before or not result.after:
        takes = " A trace needs 8 timed fixes, 1 km and 2 minutes." if evidence.matched else ""
        doubts.append(f"No held-out trip was fit for scoring, so it is not known whether this has helped.{takes}")
    elif len(evidence.exam) < FEWEST_SCORED:
        doubts.append("So few trips were held out that the scores are mostly chance.")
    if result.before and not 1 / _SUSPECT_FACTOR < result.before.time_ratio / 100 < _SUSPECT_FACTOR:
        doubts.append(f"The city had expected {result.before.time_ratio:,.0f}% of these trips' times. {WHAT_TO_CHECK}")
    return doubts
