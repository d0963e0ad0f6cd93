"""Routes and times against real trips, beside OSRM and Valhalla.

A quarter of the trips, chosen by id, is held out. navproto learns from the rest, and every engine is scored on
that quarter. The car profile's constants were fitted without that quarter of Porto's trips too.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from ..engine.engine import Engine
from ..errors import InputError
from ..inputs.traces.reading import read_traces
from ..inputs.traces.trips import Trips
from ..learning.examination import is_held_out, propose
from ..learning.learn import learn
from ..learning.scoring import Proposal, RealTrip, real_trips, score, without_waits
from . import engines
from .matching import measure_matching
from .measure import Record, Subject
from .time_limit import in_time, ran_out

_QUICK_FIXES = 20_000


def run(city: Subject, traces: list[Path], *, quick: bool) -> Record:
    with read_traces(traces, city.network.roads.region.time_zone) as read:
        trips = next(read.chunks(_QUICK_FIXES if quick else read.fix_count))
    held = is_held_out(trips.ids)
    exam = [trip for _, trip in real_trips(without_waits(trips.take(np.flatnonzero(held))))]
    if not exam:
        raise InputError("No held-out trip is fit for scoring, which takes 8 timed fixes, 1 km and 2 minutes.")
    engine = Engine(city.name, city.built._replace(experience=None, path=None))
    rows = [
        _row("navproto, no departure time", exam, propose(engine, exam, "time", timed=False)),
        _row("navproto", exam, propose(engine, exam, "time")),
    ]
    taught, from_ends = trips.take(np.flatnonzero(~held)), Engine(city.name, engine.built)
    learning = [_learned(engine, taught), _learned(from_ends, _ends(taught))]
    rows.append(_row("navproto, learned from ends", exam, propose(from_ends, exam, "time")))
    for optimize, timed in (("time", True), ("usual", False), ("usual", True)):
        name = f"navproto, learned, {optimize}" + ", no departure time" * (not timed)
        rows.append(_row(name, exam, propose(engine, exam, optimize, timed=timed)))
    with tempfile.TemporaryDirectory() as folder:
        peers, missing = engines.built_peers(city, Path(folder))
        for name, peer in peers.items():
            answers = (peer.read(peer.ask(*trip.ends)) for trip in in_time(exam))
            proposals = [_proposal(answer) if answer else None for answer in answers]
            if len(proposals) == len(exam):
                rows.append(_row(name, exam, proposals))
            else:
                missing.append({"engine": name, "missing": ran_out(f"{len(proposals)} of {len(exam)} trips")})
        matching = list(
            measure_matching(city, trips.take(np.flatnonzero(held)), Path(folder), (2,) if quick else (1, 2, 4))
        )
    unscored = [{"engine": row["engine"], "missing": row["missing"]} for row in missing]
    return {"tables": {"drivers": rows + unscored, "learning": learning, "matching": matching}}


def _learned(engine: Engine, trips: Trips) -> Record:
    started = time.perf_counter()
    report = learn(engine, as_frame(trips))
    return {"trips": report.trips, "fixes": report.fixes, "seconds": time.perf_counter() - started}


def _ends(trips: Trips) -> Trips:
    """Only the first fix and the last of each, `without_waits`."""
    trips = without_waits(trips)
    trip = trips.trip_of_fix
    return trips.keep((np.diff(trip, prepend=-1) > 0) | (np.diff(trip, append=trips.size) > 0))


def as_frame(trips: Trips) -> pd.DataFrame:
    """Under new ids, so that `learn` finds trips of its own to hold out."""
    return pd.DataFrame({"trip_id": trips.trip_of_fix, "time": trips.time, "lat": trips.lat, "lon": trips.lon})


def _row(name: str, exam: list[RealTrip], proposals: list[Proposal | None]) -> Record:
    answered = [(trip, proposal) for trip, proposal in zip(exam, proposals, strict=True) if proposal]
    in_range = [p.range_s[0] <= trip.seconds <= p.range_s[1] for trip, p in answered if p.range_s]
    return {
        "engine": name,
        "trips": len(exam),
        "routes": np.mean([len(proposal.lines) for _, proposal in answered]),
        **score(exam, proposals)._asdict(),
        "in_range": 100 * np.mean(in_range) if in_range else None,
    }


def _proposal(answer: engines.Answer) -> Proposal:
    return Proposal(answer[0][0], [np.array(points + points[-1:])[:, ::-1] for _, points in answer])
