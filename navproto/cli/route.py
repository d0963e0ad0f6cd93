"""`navproto route`."""

import argparse
import sys
from pathlib import Path

import attrs

from ..base.progress import log
from ..engine.answer import Answer
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import AmbiguousPlaceError
from ..export.files import check_output, save
from ..export.text import one_line, route_table
from ..places.candidates import lines_of
from ..places.place import Place
from .output import print_json
from .request import read_request


def run(arguments: argparse.Namespace) -> None:
    for path in arguments.output:
        check_output(path)
    request = read_request(arguments)
    engine = Engine.open_for(arguments.city, request)
    typed = (arguments.origin, *arguments.via, arguments.destination)
    origin, *via, destination = (_place(engine, typed, i, request) for i in range(len(typed)))
    answer = engine.answer(attrs.evolve(request, via=via), origin, destination)
    for path in arguments.output:
        save(path, answer.trip, engine.built)
    if arguments.json:
        print_json(answer.trip)
    else:
        print(route_table(answer.trip, steps=arguments.print_steps), flush=True)
    for warning in answer.warnings:
        log.warning("Note: %s", warning)
    for path in arguments.output:
        log.info("Saved %s", path)
    if arguments.open:
        _open_map(answer, engine, arguments.output)


def _open_map(answer: Answer, engine: Engine, saved: list[Path]) -> None:
    import tempfile
    import webbrowser

    page = next((path for path in saved if path.suffix.lower() == ".html"), None)
    if page is None:
        page = Path(tempfile.mkdtemp(prefix="navproto-"), "trip.html")
        save(page, answer.trip, engine.built)
    if not webbrowser.open(page.resolve().as_uri()):
        log.warning("Found no browser. Open %s yourself.", page)


def _place(engine: Engine, typed: tuple[str, ...], index: int, request: Request) -> Place:
    """In a terminal, the user picks among the places that the text fits."""
    try:
        return engine.stop_of_trip(typed, index, request)
    except AmbiguousPlaceError as error:
        if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
            raise
        choices: dict[str, Place] = {str(number): place for number, place in enumerate(error.candidates, 1)}
        log.warning("%r fits several places:", typed[index])
        for number, line in zip(choices, lines_of(error), strict=True):
            log.warning("%4s. %s", number, one_line(line))
        while True:
            print(f"Which one? (1-{len(choices)}, or Enter to stop) ", end="", file=sys.stderr, flush=True)
            answer = sys.stdin.readline().strip()
            if answer in choices:
                return choices[answer]
            if not answer:
                raise
