"""`navproto route`."""

import argparse
import sys
from pathlib import Path

from ..catalog import load_city
from ..city import City
from ..errors import AmbiguousPlaceError
from ..export.files import check_output
from ..export.text import one_line, route_table
from ..places.place import Place
from ..progress import log
from .arguments import route_options
from .output import print_json


def run(arguments: argparse.Namespace) -> None:
    for path in arguments.output:
        check_output(path)
    city, options = load_city(arguments.city), route_options(arguments)
    typed = (arguments.origin, *arguments.via, arguments.destination)
    origin, *options["via"], destination = (_place(city, text, arguments.online) for text in typed)
    routes = city.routes(origin, destination, **options)
    for path in arguments.output:
        routes.save(path)
    if arguments.json:
        print_json(routes.to_dict())
    else:
        print(route_table(routes.to_dict(), steps=arguments.steps), flush=True)
    for warning in routes.warnings:
        log.warning("Note: %s", warning)
    for path in arguments.output:
        log.info("Saved %s", path)
    if arguments.open:
        import tempfile
        import webbrowser

        page = next((path for path in arguments.output if path.suffix.lower() == ".html"), None)
        if page is None:
            routes.save(page := Path(tempfile.mkdtemp(prefix="navproto-"), "trip.html"))
        if not webbrowser.open(page.resolve().as_uri()):
            log.warning("Found no browser. Open %s yourself.", page)


def _place(city: City, text: str, online: bool) -> Place:
    """In a terminal, the user picks among the places that the text fits."""
    try:
        return city._place(text, online)
    except AmbiguousPlaceError as error:
        if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
            raise
        choices: dict[str, Place] = {str(number): place for number, place in enumerate(error.candidates, 1)}
        log.warning("%r fits several places:", text)
        for number, place in choices.items():
            log.warning("%4s. %s", number, one_line(place.label))
        while True:
            print(f"Which one? (1-{len(choices)}, or Enter to stop) ", end="", file=sys.stderr, flush=True)
            answer = sys.stdin.readline().strip()
            if answer in choices:
                return choices[answer]
            if not answer:
                raise
