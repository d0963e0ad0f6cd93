"""Routes as text for a terminal."""

import re
from typing import Any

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


def distance(metres: float) -> str:
    return f"{metres / 1000:.1f} km" if metres >= 999.5 else f"{metres:.0f} m"


def table(rows: list[list[str]], right: int) -> str:
    """The first `right` columns are aligned right, and the last is not padded."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = ([(cell.rjust if i < right else cell.ljust)(widths[i]) for i, cell in enumerate(row)] for row in rows)
    return "\n".join("  ".join(row).rstrip() for row in padded)


def route_table(trip: Trip, *, steps: bool = False) -> str:
    stops = [("From", trip["origin"]), *(("Via", stop) for stop in trip["via"]), ("To", trip["destination"])]
    lines = [f"{role:<5}{_stop(stop)}" for role, stop in stops]
    familiar = trip["routes"][0]["familiar_share"] is not None
    rows = [["#", "Time", "Extra", "Distance", "Extra", "Turns", "On #1", *["Familiar"] * familiar, "Route"]]
    for route in trip["routes"]:
        later = route["rank"] > 1
        rows.append(
            [
                str(route["rank"]),
                duration(route["duration_s"]),
                _sign(route["extra_s"]) + duration(abs(route["extra_s"])) if later else "",
                distance(route["distance_m"]),
                _sign(route["extra_m"]) + distance(abs(route["extra_m"])) if later else "",
                str(route["turns"]),
                f"{route['overlap']:.0%}" if later else "",
                *([f"{route['familiar_share']:.0%}"] if familiar else []),
                one_line(route["summary"]) + (f"  [{', '.join(route['badges'])}]" if route["badges"] else ""),
            ]
        )
    lines += ["", table(rows, len(rows[0]) - 1)]
    for route in trip["routes"] if steps else ():
        listed = [
            [f"{i:3}.", distance(step["distance_m"]) * (step["type"] != "arrive"), one_line(step["instruction"])]
            for i, step in enumerate(route["steps"], 1)
        ]
        lines += ["", f"Route {route['rank']}, {one_line(route['summary'])}", table(listed, 2)]
    return "\n".join(lines)


def _stop(stop: dict[str, Any]) -> str:
    point = "" if stop["kind"] == "coordinates" else f"{stop['lat']:.5f}, {stop['lon']:.5f}; "
    doubt = "approximate; " * stop["approximate"]
    return f"{one_line(stop['label'])}  ({doubt}{point}{distance(stop['snap_m'])} from the road)"


def _sign(value: float) -> str:
    return "-" if value <= -0.5 else "+"
