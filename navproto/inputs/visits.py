"""When each stop of a tour may be reached, and how long the car stays there."""

import datetime
import re
from collections.abc import Callable
from typing import Any

from ..base.progress import log
from ..errors import InputError
from .cells import spelled_seconds
from .formats import Record, Table
from .listed import Visit
from .roles import HOW_TO_NAME, TIME, Layout, split_unit
from .text_tables import parse_number
from .times import TimeReader

_WINDOWS = ("window", "timewindow", "deliverywindow", "tw", "slot", "timeslot", "deliveryslot", "zeitfenster")
_STAYS = ("stay", "staytime", "servicetime", "serviceduration", "dwell", "dwelltime", "stoptime", "stopduration",
          "timeatstop", "timeonsite", "onsite", "visitduration", "visittime", "unloadtime", "unloadingtime",
          "aufenthalt", "standzeit", "servicezeit", "verweildauer", "체류시간")  # fmt: skip
_MAYBE_STAYS = ("service", "duration", "stop", "visit", "wait", "dauer", "duree", "duracion", "durata", "duracao")
_HOURS = ("h", "hr", "hrs", "hours", "std")


def _joined(firsts: tuple[str, ...], *lasts: str) -> tuple[str, ...]:
    return tuple(first + last for first in firsts for last in lasts)


_OF_A_WINDOW = (*_WINDOWS, "time", "delivery", "deliver", "arrive", "arrival", "available")
_SPELLINGS = {
    "earliest": (
        *_joined(("earliest",), "", "time", "arrival", "arrivaltime", "delivery", "start"),
        *_joined(_OF_A_WINDOW, "from", "start", "open", "after", "early", "earliest", "begin", "von"),
        *("notbefore", "opens", "opensat", "openfrom", "opentime", "openingtime", "readytime", "fromtime"),
        *("fruhestens", "fruehestens", "auplustot"),
    ),
    "latest": (
        *_joined(("latest",), "", "time", "arrival", "arrivaltime", "delivery", "start"),
        *_joined(_OF_A_WINDOW, "to", "end", "close", "before", "late", "latest", "until", "by", "bis"),
        *("notafter", "nolaterthan", "closes", "closesat", "openuntil", "closetime", "closingtime", "totime"),
        *("deadline", "duetime", "dueby", "spatestens", "spaetestens", "auplustard"),
    ),
    "window": (*_WINDOWS, "lieferfenster", "creneau", "ventanahoraria", "tijdvenster"),
    "stay_min": (
        *_joined(_STAYS, "min", "", "mins", "minutes", *_HOURS),
        *_joined(_MAYBE_STAYS, "min", "mins", "minutes", *_HOURS),
    ),
    "date": ("deliverydate", "visitdate", "date", "lieferdatum", "datum"),
}
# These count only where their cells fit.
_GUESSES = {
    "earliest": ("from", "start", "starttime", "open", "opening", "after", "early", "ready", "von", "ab"),
    "latest": ("to", "end", "endtime", "close", "closing", "until", "till", "before", "late", "by", "due", "bis"),
    "window": ("time", "hours", "openinghours", "deliverytime", "when", "zeit", "horario"),
    "stay_min": (*_MAYBE_STAYS[:2], *_MAYBE_STAYS[5:], "minutes", "mins", "min", "minuten"),
}  # fmt: skip
_TIMELY = re.compile(r"earliest|latest|window|slot|deadline|appointment|stay|dwell|duration|service.*time|minutes")

_CLOCK = r"\d\d?(?:[:.h]\d\d(?::\d\d)?|\d\d)?(?: ?(?:[ap]\.?m\.?|h|uhr))?"
_BETWEEN = re.compile(rf"(?:from |von |between )?({_CLOCK}) ?(?:[-–—~]|to|until|and|bis) ?({_CLOCK})")
_ONE_SIDED = re.compile(rf"(?:(after|from|ab|>=?)|before|by|until|bis|<=?) ?({_CLOCK})")
_WHOLE_HOUR = re.compile(r"([01]?\d|2[0-4])(?:[.,]0)? ?h?")
_ANY_TIME = ("-", "–", "—", "any", "anytime", "any time", "all day", "none", "n/a", "na", "nan", "null")
_LONGEST_STAY_S = 86400


def with_visits(layout: Layout) -> Layout:
    return layout._replace(
        spellings={**layout.spellings, **_SPELLINGS},
        guesses={**layout.guesses, **_GUESSES},
        watched=[*layout.watched, TIME],
    )


class VisitReader:
    """For a table whose layout is `with_visits`. It settles the guessed columns, so make it before the report."""

    def __init__(self, table: Table, time_zone: str) -> None:
        self._table, columns = table, table.columns
        self._times = {
            role: TimeReader(table, time_zone, time=role, are_clocks=True) for role in ("earliest", "latest", "window")
        }
        readers: dict[str, Callable[[Record], object]] = {
            "earliest": lambda record: self._moment(record, "earliest"),
            "latest": lambda record: self._moment(record, "latest"),
            "window": self._window,
            "stay_min": self._stay_s,
        }
        for role in table.guessed & readers.keys():
            if not any(_succeeds(readers[role], Record("", row)) for row in table.sample if row[columns[role]]):
                del columns[role]
        if columns.keys().isdisjoint(self._times):
            columns.pop("date", None)
        for at, name in enumerate(table.names):
            if at not in columns.values() and _TIMELY.search(str(name).casefold()):
                log.warning(
                    "Warning: %r in %s is not used. If it is a window or a stay, %s", name, table.source, HOW_TO_NAME
                )

    def visit(self, record: Record) -> Visit:
        """Raises an InputError for a cell that is unreadable."""
        opens, closes = self._window(record)
        earliest, latest = self._moment(record, "earliest") or opens, self._moment(record, "latest") or closes
        return Visit(earliest, latest, self._stay_s(record))

    def _cell(self, record: Record, role: str) -> Any:
        cell = record.cells[self._table.columns[role]] if role in self._table.columns else None
        return None if isinstance(cell, str) and cell.strip().lower() in _ANY_TIME else cell

    def _moment(self, record: Record, role: str, part: str | None = None) -> datetime.datetime | datetime.time | None:
        """Of the role's cell, or of a `part` of it."""
        cell = part or self._cell(record, role)
        if cell is None:
            return None
        text = str(cell).strip().lower().removesuffix("uhr").strip()
        if hour := _WHOLE_HOUR.fullmatch(text):
            cell = text = f"{hour[1]}:00"
        elif part and text.isdigit():
            cell = f"{text[:-2]}:{text[-2:]}"
        elif isinstance(cell, str):
            cell = text.upper()
        if re.fullmatch(r"24[:.]00(:00)?", text):
            cell = "23:59:59"
        cells = list(record.cells)
        cells[self._table.columns[role]] = cell
        # A parser of moments would take the second half of 09:00-12:00 for a time zone.
        if not _BETWEEN.fullmatch(text) or text.count(":") == 3:
            try:
                if (moment := self._times[role].departure(record._replace(cells=cells))) != "now":
                    return moment
            except InputError as error:
                if "ambiguous" in str(error):
                    raise
        raise InputError(f"its {role} is {str(self._cell(record, role))!r:.40}, not a time such as 09:30")

    def _window(self, record: Record) -> tuple[Any, Any]:
        if (cell := self._cell(record, "window")) is None:
            return None, None
        text = " ".join(str(cell)[:80].lower().split())
        if found := _ONE_SIDED.fullmatch(text):
            moment = self._moment(record, "window", found[2])
            return (moment, None) if found[1] else (None, moment)
        if not (found := _BETWEEN.fullmatch(text)):
            raise InputError(f"its window is {text!r:.40}, not one such as 09:00-12:00")
        first, last = found.groups()
        hours = [int(re.split(r"\D", clock)[0]) % 12 for clock in (first, last)]
        if "p" in last and "m" not in first and hours[0] <= hours[1]:
            first += "pm"  # as in 1-3pm
        return self._moment(record, "window", first), self._moment(record, "window", last)

    def _stay_s(self, record: Record) -> float:
        if (cell := self._cell(record, "stay_min")) is None:
            return 0.0
        text = str(cell).strip()
        seconds: float | None
        if (number := parse_number(text)) is not None:
            name, unit = split_unit(self._table.names[self._table.columns["stay_min"]])
            is_hours = name in _joined((*_STAYS, *_MAYBE_STAYS), *_HOURS)
            seconds = number * (1 if unit == "s" else 3600 if is_hours else 60)
        else:
            seconds = spelled_seconds(re.sub(r"^(\d+:\d\d)$", r"\1:00", text))  # hours and minutes
        if seconds is None or not 0 <= seconds <= _LONGEST_STAY_S:
            raise InputError(f"its stay is {str(cell)!r:.40}, not 0 to {_LONGEST_STAY_S // 60} minutes")
        return seconds


def _succeeds(read: Callable[[Record], object], record: Record) -> bool:
    try:
        read(record)
    except InputError:
        return False
    return True
