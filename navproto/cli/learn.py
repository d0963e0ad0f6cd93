"""`navproto learn`."""

import argparse
from pathlib import Path

from ..base.progress import log
from ..inputs.roles import NamedColumns
from ..store import changes
from ..store.catalog import path_of_stored
from ..store.lessons import describe_lessons
from .output import print_json


def run(arguments: argparse.Namespace) -> None:
    path = path_of_stored(arguments.city)
    if arguments.forget:
        _forget(path, arguments.mode, as_json=arguments.json)
    elif arguments.undo:
        _undo(path, arguments.mode, as_json=arguments.json)
    else:
        _learn(path, arguments.mode, arguments.traces, arguments.columns, arguments.crs, as_json=arguments.json)


def _forget(path: Path, mode: str, *, as_json: bool) -> None:
    had_learned = changes.forget(path, mode)
    if had_learned:
        log.info("%s has forgotten what it learned. --undo brings it back.", path.stem)
    else:
        log.info("%s has learned nothing to forget.", path.stem)
    if as_json:
        print_json({"forgotten": had_learned})


def _undo(path: Path, mode: str, *, as_json: bool) -> None:
    summary = changes.undo(path, mode)
    knows = describe_lessons(summary) if summary else "having learned nothing"
    log.info("%s is back to %s. Another --undo takes this back.", path.stem, knows)
    if as_json:
        print_json({"undone": True, "trips": summary["trips"] if summary else 0})


def _learn(
    path: Path, mode: str, traces: list[Path], columns: NamedColumns | None, crs: str | None, *, as_json: bool
) -> None:
    from ..engine.engine import Engine
    from ..learning.learn import learn

    report = learn(Engine.open(path, mode), traces, columns, crs)
    if as_json:
        print_json(report.to_dict())
    else:
        print(report, flush=True)
    for warning in report.warnings:
        log.warning("Note: %s", warning)
