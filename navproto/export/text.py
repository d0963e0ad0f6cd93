"""Routes as text for a terminal."""

import datetime
import math
import re
from typing import Any

from ..base.units import METRES_IN, as_shown, distance

Trip = dict[str, Any]

# Control codes and direction overrides, which a terminal would obey.
_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _CONTROLS.sub("\ufffd", text)


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def duration(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60:02} min"
    return f"{minutes} min {seconds:02} s" if minutes else f"{seconds} s"


def clock(moment: datetime.datetime, start: datetime.datetime) -> str:
    """As a clock shows it, with its weekday if that is not the day of the `start`, or its date if that is far off."""
    days = (moment.date() - start.date()).days
    return f"{moment:%H:%M}" if not days else f"{moment:%a %H:%M}" if 0 < days < 7 else f"{moment:%Y-%m-%d %H:%M}"


def table(rows: list[list[str]], right: int) -> str:
    """The first `right` columns are aligned right, and the last is not padded."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = ([(cell.rjust if i < right else cell.ljust)(widths[i]) for i, cell in enumerate(row)] for row in rows)
    return "\n".join("  ".join(row).rstrip() for row in padded)


def folded(steps: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """One step for each decision. A new name joins the step before, which then points to the last such name."""
    lines: list[dict[str, Any]] = []
    told = ""
    for step in steps:
        if step["type"] != "new name":
            lines.append(dict(step))
            told = step["instruction"]
            continue
        lines[-1]["distance_m"] += step["distance_m"]
        lines[-1]["duration_s"] += step["duration_s"]
        lines[-1]["instruction"] = told if step["name"] == lines[-1]["name"] else f"{told} (→ {step['name']})"
    return lines


def route_table(trip: Trip, *, steps: bool = False) -> str:
    units = trip["units"]
    stops = [("From", trip["origin"]), *(("Via", stop) for stop in trip["via"]), ("To", trip["destination"])]
    lines = [f"{role:<5}{_stop(stop, units)}" for role, stop in stops]
    if moment := trip["arrive_by"] or trip["depart"]:
        lines.append(
            f"{'By' if trip['arrive_by'] else 'At':<5}{datetime.datetime.fromisoformat(moment):%a %Y-%m-%d %H:%M}"
        )
    cells = [_cells(route, trip) for route in trip["routes"]]
    rows = [[heading for heading, _ in cells[0]], *([text for _, text in row] for row in cells)]
    lines += ["", table(rows, len(rows[0]) - 1)]
    for route in trip["routes"] if steps else ():
        lines += ["", f"Route {route['rank']}, {one_line(route['summary'])}", steps_text(route, units)]
    return "\n".join(lines)


def steps_text(route: dict[str, Any], units: str) -> str:
    listed = [
        [f"{i:3}.", distance(step["distance_m"], units) * (step["type"] != "arrive"), one_line(step["instruction"])]
        for i, step in enumerate(folded(route["steps"]), 1)
    ]
    return table(listed, 2)


def _cells(route: dict[str, Any], trip: Trip) -> list[tuple[str, str]]:
    """Each with its heading. An extra is the difference of the figures as shown, so that the columns add up."""
    first, units, later = trip["routes"][0], trip["units"], route["rank"] > 1
    extra_s = round(route["duration_s"]) - round(first["duration_s"])
    extra_m = as_shown(route["distance_m"], units) - as_shown(first["distance_m"], units)
    cells = [
        ("#", str(route["rank"])),
        ("Time", duration(route["duration_s"])),
        ("Extra", _sign(extra_s) + duration(abs(extra_s)) if later else ""),
    ]
    if route["duration_range_s"]:
        cells.append(("Likely", _range(*route["duration_range_s"])))
    if trip["arrive_by"]:
        cells.append(("Leave", _clock(route["depart"], trip["arrive_by"], to_nearest=False)))
        if route["safe_depart"]:
            cells.append(("To be sure", _clock(route["safe_depart"], trip["arrive_by"], to_nearest=False)))
    elif route["arrive"]:
        cells.append(("Arrive", _clock(route["arrive"], trip["depart"], to_nearest=True)))
    cells += [
        ("Distance", distance(route["distance_m"], units)),
        ("Extra", _sign(extra_m) + _extra_distance(abs(extra_m), route["distance_m"], units) if later else ""),
        ("Turns", str(route["turns"])),
        ("On #1", f"{route['overlap']:.0%}" if later else ""),
    ]
    if route["familiar_share"] is not None:
        cells.append(("Familiar", f"{route['familiar_share']:.0%}"))
    if route["cycleway_share"] is not None:
        cells += [(kind.title(), f"{route[f'{kind}_share']:.0%}") for kind in ("cycleway", "quiet", "busy")]
        if any(other["pushing_share"] for other in trip["routes"]):
            pushed_m = route["pushing_share"] * route["distance_m"]
            cells.append(("Pushing", distance(pushed_m, units) if pushed_m else ""))
    badges = f"  [{', '.join(route['badges'])}]" if route["badges"] else ""
    return [*cells, ("Route", one_line(route["summary"]) + badges)]


def _extra_distance(metres: float, whole_m: float, units: str) -> str:
    """In the unit of the whole, whose rounding it has."""
    unit = distance(whole_m, units).split()[1]
    return f"{metres / METRES_IN[unit]:.1f} {unit}" if unit == units else distance(metres, units)


def _range(low_s: float, high_s: float) -> str:
    """Rounded outwards, so that it holds the time beside it."""
    return f"{math.floor(low_s / 60)}-{math.ceil(high_s / 60)} min"


def _clock(moment: str, asked: str, *, to_nearest: bool) -> str:
    """To the nearest minute or the one before, with its weekday if that is not the day of the time `asked` for."""
    shown = datetime.datetime.fromisoformat(moment) + datetime.timedelta(seconds=30 * to_nearest)
    return f"{shown:%H:%M}" if shown.date() == datetime.datetime.fromisoformat(asked).date() else f"{shown:%a %H:%M}"


def _stop(stop: dict[str, Any], units: str) -> str:
    point = "" if stop["kind"] == "coordinates" else f"{stop['lat']:.5f}, {stop['lon']:.5f}; "
    doubt = "approximate; " * stop["approximate"]
    return f"{one_line(stop['label'])}  ({doubt}{point}{distance(stop['snap_m'], units)} from the road)"


def _sign(value: float) -> str:
    return "-" if value <= -0.5 else "+"
