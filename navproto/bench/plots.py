"""A figure for each benchmark."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from .measure import Record


def _lines(axes: Any, rows: list[Record], x: str, y: str, name: Callable[[Record], str], style: str = "o-") -> None:
    rows = [row for row in rows if row.get(y) is not None]
    axes.set_prop_cycle(None)
    for label in dict.fromkeys(map(name, rows)):
        series = sorted((row[x], row[y]) for row in rows if name(row) == label)
        axes.plot(*zip(*series, strict=True), style, label=label)
    axes.set_xlabel(x)
    if rows:
        axes.legend(fontsize="x-small")


def _bars(axes: Any, rows: list[Record], y: str, name: Callable[[Record], str]) -> None:
    rows = [row for row in rows if y in row]
    names = [name(row) + " (ran out of time)" * ("missing" in row) for row in rows]
    axes.bar_label(axes.barh(names, [row[y] for row in rows], color="#0072b2"), fmt="%.3g", padding=2)
    axes.invert_yaxis()
    axes.margins(x=0.2)


def _paper(tables: Record, panels: Any) -> None:
    rows = [row for row in tables["tables_6_and_7"] if row["network"] == "random"]
    for axes, y, title in zip(
        panels,
        ("speed_up", "agreement_pct"),
        ("Table 6: Lawler's time / TMPS's", "Table 7: agreement, %"),
        strict=False,
    ):
        _lines(axes, rows, "nodes", y, lambda row: f"k = {row['k']}")
        _lines(axes, rows, "nodes", f"paper_{y}", lambda row: f"paper, k = {row['k']}", "x:")
        axes.set_title(title)
    spaces = [
        {"name": f"{row['network']}, {way}", "nodes": row[f"{way}_through_node"]}
        for row in tables["figure_2"]
        for way in ("without", "with")
    ]
    _bars(panels[2], spaces, "nodes", lambda row: row["name"])
    panels[2].set(title="Figure 2: nodes reached, by through-node", xscale="log")


def _peers(tables: Record, panels: Any) -> None:
    shortest = [row | {"peer": "navproto"} for row in tables.get("exact", [])] + tables.get("k_shortest_peers", [])
    _bars(
        panels[0],
        sorted(shortest, key=lambda row: (row["city"], row["k"])),
        "mean_ms",
        lambda row: f"{row['city']}, k = {row['k']}: {row['peer']}",
    )
    panels[0].set(title="k shortest paths: mean ms", xscale="log" if shortest else "linear")
    for axes, table, y, title in (
        (panels[1], "alternatives", "usable", "Usable alternatives, of 4"),
        (panels[2], "whole_answer", "median_ms", "Routes with steps: median ms"),
        (panels[3], "service", "per_s", "/route/v1: requests a second"),
    ):
        _bars(axes, tables.get(table, []), y, lambda row: f"{row['city']}: {row['engine']}")
        axes.set_title(title)


def _by_size(axes: Any, rows: list[Record], series: dict[str, str]) -> None:
    """A line through the real maps for each column in `series`, and a dotted one on through the copies."""
    rows = sorted(rows, key=lambda row: row["junctions"])
    real = [row for row in rows if row["map"] != "copies"]
    copied = {row["city"] for row in rows if row["map"] == "copies"}
    copies = [row for row in rows if row["city"] in copied and row["map"] != "middle"]
    for y, label in series.items():
        [line] = axes.plot([row["junctions"] for row in real], [row[y] for row in real], "o-", label=label)
        axes.plot([row["junctions"] for row in copies], [row.get(y) for row in copies], "x:", color=line.get_color())
    if copies:
        axes.plot([], [], "x:", color="grey", label=f"joined copies of {copies[0]['city']}")
    axes.set(xscale="log", yscale="log", xlabel="Junctions")
    axes.set_xticks([], minor=True)
    labels = {"whole": "{city}", "middle": "middle of {city}", "copies": "{copies} x {city}"}
    names = [f"{labels[row['map']].format(**row)}: {row['junctions']:,}" for row in rows]
    axes.set_xticks([row["junctions"] for row in rows], names, rotation=90, fontsize="x-small")
    axes.legend(fontsize="x-small")


def _scaling(tables: Record, panels: Any) -> None:
    sizes = tables["by_size"]
    methods = {"lawler_ms": "lawler", "tmps_ms": "tmps", "exact_ms": "exact", "anywhere_ms": "alternatives"}
    _by_size(panels[0], sizes, methods)
    _by_size(panels[1], sizes, {"build_s": "seconds"})
    if sizes[0]["build_peak_mb"]:
        _by_size(panels[2], sizes, {"build_peak_mb": "peak MB of the main process"})
    _lines(panels[3], tables["by_k"], "k", "exact_ms", lambda row: f"{row['copies']} x {row['city']}")
    panels[3].set(xscale="log", yscale="log")
    titles = "5 routes: median ms", "Building: time", "Building: memory", "exact: median ms"
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(title)


def _costs(tables: Record, panels: Any) -> None:
    for axes, y, title in ((panels[0], "median_ms", "5 routes: median ms"), (panels[1], "p99_ms", "99th percentile")):
        _bars(axes, tables["searches"], y, lambda row: f"{row['city']}: {row['costs']}")
        axes.set(title=title, xscale="log")
    updates = [
        {"name": f"{row['city']}: {engine}", "ms": row[f"{engine}_ms"]}
        for row in tables["updates"]
        for engine in ("navproto", "osrm_customize")
        if f"{engine}_ms" in row
    ]
    _bars(panels[2], updates, "ms", lambda row: row["name"])
    panels[2].set_title("Taking new speeds: ms")


def _drivers(tables: Record, panels: Any) -> None:
    titles = {"first": "Driven route is first, %", "among": "Is among 5, %", "time_error": "Time error, %"}
    for axes, (y, title) in zip(panels, titles.items(), strict=True):
        _bars(axes, tables["drivers"], y, lambda row: row["engine"])
        axes.set_title(title)


def _cyclists(tables: Record, panels: Any) -> None:
    shown = ("rides", "first", "Ridden route is first, %"), ("rides", "among", "Is among 5, %")
    for axes, (name, y, title) in zip(panels, (*shown, ("times", "time_error", "Time error, %")), strict=True):
        _bars(axes, tables[name], y, lambda row: row["engine"])
        axes.set_title(title)


def _walkers(tables: Record, panels: Any) -> None:
    _bars(panels[0], tables["walks"], "within_15", lambda row: row["city"])
    _bars(panels[1], tables["walks"], "steps_per_km", lambda row: row["city"])
    _bars(panels[2], tables["whole_answer"], "our_time_over_theirs", lambda row: f"{row['city']}: {row['mode']}")
    titles = "Within 15% of OSRM's length, %", "Steps a kilometre", "A whole answer's time over OSRM's"
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(title)


def _times(tables: Record, panels: Any) -> None:
    for axes, y, title in ((panels[0], "time_error", "Time error, %"), (panels[1], "time_ratio", "Time ratio, %")):
        _bars(axes, tables["held_out"], y, lambda row: f"{row['city']}: {row['figures']}")
        axes.set_title(title)
    _bars(panels[2], tables["figures"], "fitted on all", lambda row: row["figure"])
    panels[2].set_title("Fitted on all cities")


def _navigate(tables: Record, panels: Any) -> None:
    [simulated] = tables["simulated"]
    rows = [{"name": name} | row for name in ("simulated", "own_route") for row in tables.get(name, ())]
    _bars(panels[0], rows, "false_alarm_pct", lambda row: row["name"])
    noticed = [{"name": name, "m": simulated[f"noticed_{name}_m"]} for name in ("median", "p95")]
    _bars(panels[1], noticed, "m", lambda row: row["name"])
    _bars(
        panels[2],
        [row for row in tables.get("surprises", ()) if row["trips"]],
        "surprises",
        lambda row: row["offer"],
    )
    for axes, title in zip(panels, ("False alarms, %", "A wrong turn is noticed after, m", "Surprises"), strict=True):
        axes.set_title(title)


def figure(suite: str, tables: Record) -> Figure:
    drawing = Figure(figsize=(16, 5), layout="constrained")
    draw = {
        "paper": _paper,
        "peers": _peers,
        "scaling": _scaling,
        "costs": _costs,
        "drivers": _drivers,
        "cyclists": _cyclists,
        "walkers": _walkers,
        "times": _times,
        "navigate": _navigate,
    }[suite]
    draw(tables, drawing.subplots(1, 4 if suite in ("peers", "scaling") else 3))
    return drawing
