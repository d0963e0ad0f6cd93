"""A tour as a frame, a map or a file."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base.atomic import replacing
from ..base.geo import ATTRIBUTION
from ..export import files
from ..export.geodata import to_gdf, to_geojson, write_geopackage
from ..export.gpx import to_gpx
from ..export.text import Trip, clock
from ..store.built import Built
from .schedule import MOMENTS, Entry, title

if TYPE_CHECKING:
    import folium
    import pandas

FORMATS = (*files.FORMATS, ".csv", ".xlsx")
_FIGURES = ("wait_s", "stay_s", "duration_s", "distance_m", "elapsed_s", "lat", "lon")


def schedule_frame(entries: list[Entry]) -> "pandas.DataFrame":
    import pandas

    frame = pandas.DataFrame(entries).astype(dict.fromkeys(_FIGURES, float) | {"number": "Int64", "position": "Int64"})
    depart = entries[0].depart
    for name in MOMENTS:
        frame[name] = pandas.to_datetime(frame[name], utc=True).dt.tz_convert(depart and depart.tzinfo)
    frame.attrs["attribution"] = ATTRIBUTION
    return frame


def tour_map(trip: Trip, entries: list[Entry], built: Built) -> "folium.Map":
    from ..export.folium_map import route_map

    depart = entries[0].depart
    labels = [f"{clock(one.arrive, depart)} {title(one)}" if one.arrive and depart else title(one) for one in entries]
    start = entries[0].lat, entries[0].lon
    marks = [str(entry.number or ("A" if (entry.lat, entry.lon) == start else "B")) for entry in entries]
    return route_map(_relabelled(trip, labels) | {"marks": marks, "schedule": []}, built)


def tour_text(suffix: str, trip: Trip, entries: list[Entry], built: Built) -> str:
    """Of an .html, .geojson or .gpx file. `trip` is the tour's `to_dict()`."""
    if suffix == ".html":
        from ..export.city_map import page_text

        return page_text(tour_map(trip, entries, built))
    if suffix == ".gpx":
        return to_gpx(_relabelled(trip, [f"{one.number}. " * bool(one.number) + title(one) for one in entries]))
    collection = json.loads(to_geojson(trip))
    return json.dumps(collection | {"features": collection["features"] + _stop_features(trip)}, ensure_ascii=False)


def save_tour(path: Path, trip: Trip, entries: list[Entry], built: Built) -> None:
    files.check_output(path, FORMATS)
    suffix = path.suffix.lower()
    try:
        with replacing(path) as temporary:
            if suffix in (".csv", ".xlsx"):
                _write_schedule(temporary, entries, as_workbook=suffix == ".xlsx")
            elif suffix == ".gpkg":
                _write_layers(temporary, trip, entries)
            else:
                temporary.write_text(tour_text(suffix, trip, entries, built), "utf-8", "replace")
    except OSError as error:
        raise files.unwritable(path, error) from None


def _relabelled(trip: Trip, labels: list[str]) -> Trip:
    stops = trip["origin"], *trip["via"], trip["destination"]
    origin, *via, destination = (stop | {"label": label} for stop, label in zip(stops, labels, strict=False))
    return trip | {"origin": origin, "via": via, "destination": destination}


def _stop_features(trip: Trip) -> list[dict[str, Any]]:
    """A stop that was not found has no geometry."""
    return [
        {
            "type": "Feature",
            "properties": row,
            "geometry": None if row["lat"] is None else {"type": "Point", "coordinates": [row["lon"], row["lat"]]},
        }
        for row in trip["schedule"]
    ]


def _write_schedule(path: Path, entries: list[Entry], *, as_workbook: bool) -> None:
    """On the city's clock, with no zone, which a spreadsheet cannot hold."""
    from ..export.cells import write_csv
    from ..export.workbook import write_workbook

    frame = schedule_frame(entries)
    frame = frame.assign(**{name: frame[name].dt.tz_localize(None) for name in MOMENTS})
    if as_workbook:
        write_workbook(path, iter([frame]), "schedule")
    else:
        write_csv(path, iter([frame]))


def _write_layers(path: Path, trip: Trip, entries: list[Entry]) -> None:
    import geopandas

    frame = schedule_frame(entries).astype({"name": "string"})
    frame = frame.assign(**{name: [row[name] for row in trip["schedule"]] for name in MOMENTS})  # as the route's are
    points = geopandas.GeoSeries.from_xy(frame["lon"], frame["lat"], crs="EPSG:4326").where(frame["lat"].notna())
    write_geopackage(to_gdf(trip), path)
    write_geopackage(geopandas.GeoDataFrame(frame, geometry=points), path, layer="stops", shapes="Point")
