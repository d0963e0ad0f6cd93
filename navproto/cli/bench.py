"""`navproto bench`."""

import argparse
import json
import os
import platform
from pathlib import Path
from typing import Any

from .. import __version__
from ..base.atomic import replacing
from ..base.progress import log
from ..bench.measure import Subject
from ..bench.time_limit import LIMIT_S
from ..export.text import table
from ..store.catalog import open_city


def run(arguments: argparse.Namespace) -> None:
    suite, folder = arguments.suite, arguments.output
    folder.mkdir(parents=True, exist_ok=True)
    machine = {"system": platform.platform(), "cores": os.cpu_count(), "python": platform.python_version()}
    results = {
        "suite": suite,
        "navproto": __version__,
        "machine": machine,
        "seed": arguments.seed,
        "quick": arguments.quick,
    }
    if "peer_limit" in arguments:
        results["peer_limit_s"] = arguments.peer_limit
        LIMIT_S.set(arguments.peer_limit)
    results |= _measure(arguments)
    with replacing(folder / f"{suite}.json") as temporary:
        temporary.write_text(json.dumps(results, indent=1), "utf-8")
    for name, rows in results["tables"].items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        cells = [[_cell(row.get(column)) for column in columns] for row in rows]
        if cells:
            print(f"\n{name}\n{table([columns, *cells], len(columns))}")
    try:
        from ..bench.plots import figure
    except ModuleNotFoundError:
        log.warning("No plot was drawn: that needs navproto's 'bench' extra.")
    else:
        figure(suite, results["tables"]).savefig(folder / f"{suite}.png", dpi=100)
    log.info("Saved the results in %s", folder)


def _measure(arguments: argparse.Namespace) -> dict[str, Any]:
    from ..bench import costs, cyclists, default_times, drivers, navigation, paper, peers, scaling, walkers

    seed, quick = arguments.seed, arguments.quick
    if arguments.suite == "drivers":
        return drivers.run(Subject(arguments.city, *open_city(arguments.city)), arguments.traces, quick=quick)
    if arguments.suite == "cyclists":
        given = arguments.rides, arguments.times
        rides, times = (one and (Subject(one[0], *open_city(one[0])), Path(one[1])) for one in given)
        return cyclists.run(rides, times, quick=quick)
    if arguments.suite == "times":
        taught = [(Subject(name, *open_city(name)), Path(traces)) for name, traces in arguments.city]
        return default_times.run(taught, quick=quick)
    if arguments.suite == "navigate":
        return navigation.run(Subject(arguments.city, *open_city(arguments.city)), arguments.traces, seed, quick=quick)
    names = arguments.cities or ["helsinki-centre"] * (arguments.suite in ("peers", "costs", "walkers"))
    cities = [Subject(name, *open_city(name)) for name in names]
    if arguments.suite == "paper":
        return paper.run(cities, seed, quick=quick)
    if arguments.suite == "costs":
        return costs.run(cities, seed, quick=quick)
    if arguments.suite == "walkers":
        return walkers.run(cities, seed, quick=quick)
    if arguments.suite == "peers":
        return peers.run(cities, seed, arguments.only, quick=quick)
    return scaling.run(cities, seed, arguments.junctions, quick=quick)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return "" if value is None else str(value)
