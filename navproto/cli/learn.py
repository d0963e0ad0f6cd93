"""`navproto learn`."""

import argparse

from ..base.progress import log
from ..store import city_file
from ..store.catalog import path_of_stored
from .output import print_json


def run(arguments: argparse.Namespace) -> None:
    path = path_of_stored(arguments.city)
    if arguments.forget:
        had_learned = "learned" in city_file.read_manifest(path)
        if had_learned:
            city_file.replace_lessons(path, None)
        log.info("%s has %s.", path.stem, "forgotten what it learned" if had_learned else "learned nothing to forget")
        if arguments.json:
            print_json({"forgotten": had_learned})
        return

    from ..engine.engine import Engine
    from ..learning.learn import learn

    report = learn(Engine.open(path), arguments.traces)
    if arguments.json:
        print_json(report.to_dict())
    else:
        print(report, flush=True)
    for warning in report.warnings:
        log.warning("Note: %s", warning)
