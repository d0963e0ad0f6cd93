"""A tour's schedule, from the legs of its route."""

import datetime
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..analysis.located import Located
from ..base.clock import later
from ..base.units import distance
from ..directions.notices import place_doubts
from ..engine.answer import Answer
from ..export.text import clock, duration, one_line, table
from ..network.snap import Spot
from ..places.place import Place
from ..profiles.manner import Words
from .stops import seconds_until, window_of


class Entry(NamedTuple):
    """A row of the schedule. `role` is start, stop, end or unserved.

    `number` counts the stops served from 1, and `position` is a stop's in the list that was given, from 0.
    `duration_s` and `distance_m` are of the leg that leads here, and `elapsed_s` is from the departure to the arrival.
    """

    role: str
    name: Any
    number: int | None = None
    position: int | None = None
    arrive: datetime.datetime | None = None
    depart: datetime.datetime | None = None
    earliest: datetime.datetime | None = None
    latest: datetime.datetime | None = None
    wait_s: float | None = None
    stay_s: float | None = None
    duration_s: float | None = None
    distance_m: float | None = None
    elapsed_s: float | None = None
    given: str | None = None
    taken_for: str | None = None
    lat: float | None = None
    lon: float | None = None
    note: str = ""


MOMENTS = ("arrive", "depart", "earliest", "latest")


def schedule(answer: Answer, located: Sequence[Located], order: list[int], reasons: dict[int, str]) -> list[Entry]:
    """The start, the stops served in their order, the end unless the tour is open, and then the stops not served."""
    legs, depart = answer.routes[0].legs, answer.depart
    entries, elapsed_s = [_at_an_end("start", answer.places[0])._replace(depart=depart, elapsed_s=0.0)], 0.0
    for number, leg in enumerate(legs, 1):
        elapsed_s = seconds_until(leg.arrive, depart) if depart else elapsed_s + leg.duration_s
        if number > len(order):
            entry = _at_an_end("end", answer.places[-1])
        else:
            one = located[order[number - 1]]
            entry, stay_s = _at_a_stop("stop", one, order[number - 1], depart), one.listed.visit.stay_s
            wait_s = max(seconds_until(entry.earliest, leg.arrive), 0.0) if entry.earliest else 0.0
            leave = legs[number].depart if number < len(legs) else leg.arrive and later(leg.arrive, wait_s + stay_s)
            note = _note(one, answer.spots[number], answer.comparison.roads.manner.words, answer.comparison.units)
            entry = entry._replace(number=number, depart=leave, wait_s=wait_s, stay_s=stay_s, note=note)
        entry = entry._replace(duration_s=round(leg.duration_s, 2), distance_m=round(leg.distance_m, 2))
        entries.append(entry._replace(arrive=leg.arrive, elapsed_s=round(elapsed_s, 2)))
        elapsed_s += entry.stay_s or 0
    unserved = (_at_a_stop("unserved", located[at], at, depart)._replace(note=reasons[at]) for at in sorted(reasons))
    return [*entries, *unserved]


def _at_an_end(role: str, place: Place) -> Entry:
    return Entry(role, place.label, taken_for=place.label, lat=place.lat, lon=place.lon)


def _at_a_stop(role: str, located: Located, position: int, depart: datetime.datetime | None) -> Entry:
    listed, stop, _ = located
    name = listed.given if listed.label is None else listed.label
    entry = Entry(role, name if isinstance(name, int) else str(name), position=position, given=listed.given)
    if stop is None:
        return entry
    (earliest, latest), place = window_of(listed.visit, depart), stop.place
    return entry._replace(earliest=earliest, latest=latest, taken_for=place.label, lat=place.lat, lon=place.lon)


def _note(located: Located, used: Spot, words: Words, units: str) -> str:
    """The doubts about a stop that is served from the spot `used`."""
    listed, stop, _ = located
    assert stop
    notes = [listed.doubt, *place_doubts(stop.place, used, words, units)]
    if used.key != stop.spot.key and notes[1:] == list(place_doubts(stop.place, stop.spot, words, units)):
        notes.append(
            f"Its own road cannot be used, so the {words.traveller} stops {distance(used.snap_m, units)} away."
        )
    return " ".join(filter(None, notes))


def title(entry: Entry) -> str:
    """Its name, with what it was taken for unless that says the same."""
    name, place = str(entry.name), entry.taken_for or entry.given or ""
    if isinstance(entry.name, int) and entry.name == entry.position:
        return one_line(place)  # Only a list's or a frame's count.
    return one_line(place if place.casefold().startswith(name.casefold()) else f"{name} ({place})" if place else name)


def schedule_text(entries: list[Entry], words: Words, units: str) -> str:
    served = [entry for entry in entries if entry.role != "unserved"]
    unserved, depart, last = entries[len(served) :], served[0].depart, served[-1]
    rows = [_cells(entry, depart, words, units) for entry in served]
    headings = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    lines = [f"Leave {depart:%a %Y-%m-%d %H:%M}", ""] if depart else []
    lines.append(table([headings, *([row[heading] for heading in headings] for row in rows)], len(headings) - 1))
    count, whole_s = (
        sum(entry.role == "stop" for entry in served),
        sum(filter(None, [last.elapsed_s, last.wait_s, last.stay_s])),
    )
    driving_s, metres = (sum(getattr(entry, name) for entry in served[1:]) for name in ("duration_s", "distance_m"))
    total = f"{count} stop{'s' * (count != 1)}, {distance(metres, units)}, {duration(driving_s)} of {words.travelling}"
    lines += ["", total + f", {duration(whole_s)} in all" * (whole_s > driving_s + 1)]
    if unserved:
        lines += ["", f"Not served ({len(unserved)}):", *(f"  {title(one)}: {one_line(one.note)}" for one in unserved)]
    return "\n".join(lines)


def _cells(entry: Entry, depart: datetime.datetime | None, words: Words, units: str) -> dict[str, str]:
    arrive, leave, earliest, latest = (
        clock(moment, depart) if moment and depart else "" for moment in (getattr(entry, name) for name in MOMENTS)
    )
    has_leg = entry.role != "start"
    return {
        "#": str(entry.number or entry.role.title()),
        "After": duration(entry.elapsed_s or 0) * (has_leg and not depart),
        "Arrive": arrive,
        "Leave": leave,
        "Window": f"{earliest}-{latest}"
        if earliest and latest
        else f"by {latest}"
        if latest
        else earliest and f"from {earliest}",
        "Wait": duration(entry.wait_s) if entry.wait_s else "",
        "Stay": duration(entry.stay_s) if entry.stay_s else "",
        words.trip.capitalize(): duration(entry.duration_s or 0) * has_leg,
        "Distance": distance(entry.distance_m or 0, units) * has_leg,
        "Place": title(entry),
    }
