"""`navproto city`."""

import argparse
from typing import Any

from ..base.progress import log
from ..errors import StoreError
from ..export.text import one_line, table
from ..store import city_file, derived
from ..store.built import OLD_SOURCE_NOTE
from ..store.catalog import built_preset, stored_path
from ..store.changes import add_city, remove_city
from ..store.lessons import describe_lessons
from ..store.names import checked_name, city_path, folded, stored_cities
from ..store.origins import Source, parse_box, preset_table, presets


def run(arguments: argparse.Namespace) -> None:
    if arguments.action == "list":
        _list()
    elif arguments.action == "add":
        kind = next(kind for kind in ("place", "bbox", "file") if getattr(arguments, kind) is not None)
        source = Source(kind, parse_box(arguments.bbox) if kind == "bbox" else getattr(arguments, kind))
        built = add_city(arguments.name, source, force=arguments.force)
        _describe(city_path(arguments.name).stem, built.manifest)
    elif arguments.action == "info":
        _describe(arguments.name, derived.load(stored_path(arguments.name)).manifest)
    else:
        _remove(checked_name(arguments.name))  # a path is no name, so no map file is ever taken for a city


def _remove(name: str) -> None:
    path = stored_path(name)
    target = path.readlink() if path.is_symlink() else None
    remove_city(path)
    if target:
        log.info("Removed %s, which was a link. The file %s is left as it is.", name, target)
    else:
        log.info("Removed %s.", name)


def _list() -> None:
    rows, stored = [["Name", "State", "About"]], stored_cities()
    for name, path in stored.items():
        try:
            with city_file.opened(path) as file:
                manifest = file.manifest
            rows.append([name, "stored", f"{manifest['junctions']:,} junctions, built {manifest['built'][:10]}"])
        except StoreError as error:
            rows.append([name, "unreadable", one_line(str(error))])
    for name, path in presets().items():
        if folded(name) not in map(folded, stored):
            rows.append(
                [name, "preset, built" if built_preset(name) else "preset", preset_table(path).get("title", "")]
            )
    print(table(rows, 0))


def _describe(name: str, manifest: dict[str, Any]) -> None:
    kind, value = next(iter(manifest["origin"].items()))
    rows = [
        ["City", name],
        ["Source", f"{kind} {value}"],
        ["Built", f"{manifest['built']} (format {manifest['format']})"],
        ["Bounds", ",".join(f"{side:.4f}" for side in manifest["bounds"]) + " (W,S,E,N)"],
        [
            "Roads",
            f"{manifest['road_km']:,.0f} km, {manifest['junctions']:,} junctions, {manifest['segments']:,} segments",
        ],
        [
            "Restrictions",
            f"{manifest['restrictions']:,} obeyed, {manifest['broken_restrictions']:,} broken and skipped",
        ],
        [
            "Timed rules",
            f"{manifest['timed_rules']:,}, with {manifest['unreadable_rules']:,} unreadable (always obeyed)",
        ],
        ["Addresses", f"{manifest['addresses']:,} house numbers, {manifest['names']:,} names of streets and places"],
        *([["Learned", describe_lessons(manifest["learned"])]] if "learned" in manifest else []),
        *(["Note", note] for note in manifest["notes"]),
        *([["Note", OLD_SOURCE_NOTE]] if manifest["source_format"] == 1 else []),
        ["Data", manifest["attribution"]],
    ]
    print(table([[label, one_line(text)] for label, text in rows], 0))
