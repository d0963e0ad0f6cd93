"""`navproto city`."""

import argparse

from ..base.options import DEFAULT_MODE, MODES
from ..base.progress import log
from ..errors import StoreError
from ..export.text import one_line, table
from ..store import city_file, derived
from ..store.built import OLD_SOURCE_NOTE, Built
from ..store.catalog import built_preset, stored_path
from ..store.changes import add_city, needs_paths, remove_city
from ..store.lessons import describe_lessons
from ..store.modes import how_to_get_paths, lessons_by_mode, modes_served
from ..store.names import checked_name, city_path, folded, stored_cities
from ..store.origins import Source, file_source, parse_box, preset_table, presets


def run(arguments: argparse.Namespace) -> None:
    if arguments.action == "list":
        _list()
    elif arguments.action == "add":
        built = add_city(arguments.name, _source(arguments), force=arguments.force)
        _describe(city_path(arguments.name).stem, built)
    elif arguments.action == "info":
        _describe(arguments.name, derived.load(stored_path(arguments.name)))
    else:
        _remove(checked_name(arguments.name))  # a path is no name, so no map file is ever taken for a city


def _source(arguments: argparse.Namespace) -> Source:
    area = None
    if arguments.bbox is not None:
        area = Source("bbox", parse_box(arguments.bbox))
    elif arguments.place is not None:
        area = Source("place", arguments.place)
    if area is None or arguments.file is not None:
        return file_source(arguments.file, area)
    return area._replace(paths=needs_paths(arguments.name) if arguments.paths is None else arguments.paths)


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
                manifest, learned = file.manifest, ", ".join(file.summaries_by_mode)
            about = f"{manifest['junctions']:,} junctions, built {manifest['built'][:10]}"
            rows.append([name, "stored", f"{about}, learned for {learned}" if learned else about])
        except StoreError as error:
            rows.append([name, "unreadable", one_line(str(error))])
    for name, path in presets().items():
        if folded(name) not in map(folded, stored):
            rows.append(
                [name, "preset, built" if built_preset(name) else "preset", preset_table(path).get("title", "")]
            )
    print(table(rows, 0))


def _describe(name: str, built: Built) -> None:
    manifest, modes = built.manifest, modes_served(built)
    lacking = " and ".join(mode for mode in MODES if mode not in modes)
    origins = filter(None, [manifest["origin"], manifest["origin"].get("within")])
    rows = [
        ["City", name],
        ["Source", ", within ".join("{} {}".format(*next(iter(origin.items()))) for origin in origins)],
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
        ["Modes", ", ".join(modes)],
        *(
            ["Learned" if mode == DEFAULT_MODE else f"Learned, {mode}", describe_lessons(summary)]
            for mode, summary in lessons_by_mode(built).items()
        ),
        *([["Note", f"It has no paths for {lacking}. {how_to_get_paths(built)}"]] if lacking else []),
        *(["Note", note] for note in manifest["notes"]),
        *([["Note", OLD_SOURCE_NOTE]] if manifest["source_format"] == 1 else []),
        ["Data", manifest["attribution"]],
    ]
    print(table([[label, one_line(text)] for label, text in rows], 0))
