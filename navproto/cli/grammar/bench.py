"""The grammar of `navproto bench`."""

from pathlib import Path
from typing import Any

from ...bench import PEER_LIMIT_S, PEER_TABLES
from ...errors import InputError
from .common import CITY, add_command, count_up_to, usage_checked
from .match import TRACES


def _peer_tables(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if unknown := [name for name in names if name not in PEER_TABLES]:
        raise InputError(f"there is no table {unknown[0]!r:.40}; choose from {', '.join(PEER_TABLES)}")
    return names


def add_to(commands: Any) -> None:
    suites = add_command(commands, "bench", "Measure speed and route quality.").add_subparsers(
        dest="suite", required=True, metavar="SUITE"
    )
    for name, summary in (
        ("paper", "The paper's Tables 2, 6 and 7 and Figure 2, on random networks and real cities."),
        ("peers", "Side by side with SciPy, igraph, OSMnx, OSRM and Valhalla."),
        ("costs", "Searches under traffic and preferences, and taking new speeds beside OSRM."),
        ("drivers", "Routes, times and matching against real GPS traces, beside OSRM and Valhalla."),
        ("cyclists", "The bicycle's routes against real rides, and its times against those between stations."),
        ("walkers", "The lengths of walks beside OSRM's, and the time of a whole answer in each mode."),
        ("times", "Fit the car's default times to real GPS traces, and check them by leaving each city out."),
        ("navigate", "Following a car: simulated drives, and real GPS traces if any are given."),
        ("scaling", "Time and memory against the size of the city and against k."),
    ):
        parser = add_command(suites, name, summary)
        add = parser.add_argument
        if name in ("drivers", "navigate"):
            add("city", metavar="CITY", help=CITY)
            add("traces", type=Path, nargs="+" if name == "drivers" else "*", metavar="TRACES", help=TRACES)
        elif name == "cyclists":
            add("--rides", nargs=2, metavar=("CITY", "TRACES"), help="a city and its rides, which need no times")
            about = "a city and a CSV file with origin_lat, origin_lon, destination_lat, destination_lon and median_s"
            add("--times", nargs=2, metavar=("CITY", "FILE"), help=about)
        elif name == "times":
            about = "a city and a file of its GPS traces; repeat it for each city"
            add("--city", nargs=2, action="append", required=True, metavar=("CITY", "TRACES"), help=about)
        else:
            add("cities", nargs="*", metavar="CITY", help=CITY)
        add(
            "-o",
            "--output",
            type=Path,
            default=Path("bench-results"),
            metavar="FOLDER",
            help="for the JSON and plots (default: bench-results)",
        )
        add(
            "--seed",
            type=usage_checked(lambda text: abs(int(text))),
            default=1,
            help="for the random trips and networks (default: 1)",
        )
        add("--quick", action="store_true", help="a few small cases, to see that it runs")
        if name in ("peers", "costs", "drivers", "walkers"):
            add(
                "--peer-limit",
                type=count_up_to("peer-limit", 10**6),
                default=PEER_LIMIT_S,
                metavar="SECONDS",
                help=f"for each step of a peer's build, and its trips in each table (default: {PEER_LIMIT_S})",
            )
        if name == "peers":
            about = f"run only these, with commas between: {', '.join(PEER_TABLES)}"
            add("--only", type=usage_checked(_peer_tables), default=PEER_TABLES, metavar="TABLES", help=about)
        if name == "scaling":
            add(
                "--junctions",
                type=count_up_to("junctions", 10**7),
                default=100_000,
                metavar="N",
                help="the largest generated city (default: 100000)",
            )
