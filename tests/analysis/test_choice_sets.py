"""Trips from frames and files, and the columns of their routes."""

import datetime

import geopandas
import pandas as pd
import pyogrio
import pytest
import shapely
from maps import two_ways_round

from navproto import InputError

UTM = "EPSG:25832"


@pytest.fixture
def m(new_map):
    m = two_ways_round(new_map, highway="primary").node("m", highway="traffic_signals")
    m.load()
    return m


def points(m, names, crs=UTM):
    return geopandas.GeoSeries([shapely.Point(m.points[name][::-1]) for name in names], crs=4326).to_crs(crs)


def text(m, name):
    return "{},{}".format(*m.points[name])


def first_metres(frame):
    return [round(metres) for metres in frame[frame["rank"] == 1]["distance_m"]]


def test_a_frame_keeps_its_columns_and_gains_a_models(m):
    trips = pd.DataFrame(
        {"from": [text(m, "s"), "xyzzy", None], "to": [m.points["t"]] * 3, "age": [31, 45, 8], "duration_s": 99.0},
        index=["anna", "ben", "cleo"],
    )
    untouched, routes = trips.copy(), m.city.batch(trips, k=2, method="exact")
    assert trips.equals(untouched)
    assert (list(routes["id"]), list(routes["age"])) == (["anna", "anna", "ben", "cleo"], [31, 31, 45, 8])
    assert (routes["age"].dtype, routes.crs, set(routes["input_duration_s"])) == ("int64", "EPSG:4326", {99.0})
    assert list(routes["error"].notna()) == list(routes.geometry.isna()) == [False, False, True, True]
    found = routes[:2]
    assert list(found["path_size"]) == pytest.approx([0.8, 0.875], abs=1e-3)
    assert (list(found["signals"]), found["turns"][0]) == ([1, 0], 0)
    assert (list(found["primary_m"].round()), list(found["residential_m"].round())) == ([600, 0], [400, 1600])
    assert list(m.city.batch(trips[:0]).columns) == list(routes.columns)


def test_each_row_has_its_own_stops(m):
    stops = [None, text(m, "c"), f"{text(m, 'd')} | {text(m, 'c')}", [m.points["d"], text(m, "c")], m.points["c"]]
    stops += [f"{text(m, 'd')}; {text(m, 'c')}", shapely.MultiPoint(list(points(m, "dc", 4326)))]
    trips = pd.DataFrame({"origin": text(m, "s"), "destination": text(m, "t"), "via": stops})
    one, two = (round(m.routes("s", "t", via=[m.points[name] for name in via])[0].distance_m) for via in ("c", "dc"))
    assert 1000 < one < two
    assert first_metres(m.city.batch(trips)) == [1000, one, two, two, one, two, two]


@pytest.mark.parametrize("form", ["geometries", "line", "one geometry", "ewkt", "wkb", "crs column", "x and y"])
def test_places_may_be_in_any_stated_crs(m, form):
    starts, ends = points(m, "sa"), points(m, "tb")
    trips, crs = {
        "geometries": (pd.DataFrame({"origin": starts, "destination": ends.to_crs(3857)}), None),
        "line": (geopandas.GeoDataFrame(geometry=starts.shortest_line(ends)), None),
        "one geometry": (geopandas.GeoDataFrame({"destination": ends.to_wkt()}, geometry=starts), None),
        "ewkt": (pd.DataFrame({"origin": "SRID=25832;" + starts.to_wkt(), "to": ends.to_crs(4326).to_wkt()}), None),
        "wkb": (pd.DataFrame({"origin": starts.to_wkb(), "destination": ends.to_wkb(hex=True)}), 25832),
        "crs column": (pd.DataFrame({"wkt": starts.shortest_line(ends).to_wkt(), "EPSG": 25832}), None),
        "x and y": (pd.DataFrame({"from_x": starts.x, "from_y": starts.y, "to_x": ends.x, "to_y": ends.y}), UTM),
    }[form]
    assert first_metres(m.city.batch(trips, crs=crs)) == [1000, 600]


def test_what_cannot_be_read_names_its_cause(m, tmp_path):
    trips = pd.DataFrame({"origin": [points(m, "s")[0].wkt, "POINT (1 2", *[text(m, "s")] * 2], "to": text(m, "t")})
    errors = m.city.batch(trips.assign(depart=[None, None, "01/02/2026 08:00", 8]))["error"]
    for error, cause in zip(errors, ["state its CRS", "broken geometry", "ambiguous", "not a departure"], strict=True):
        assert cause in error
    with pytest.raises(InputError, match="'EPSG:0' is unknown"):
        m.city.batch(trips, crs="EPSG:0")
    with pytest.raises(InputError, match="needs the columns"):
        m.city.batch(trips[["to"]])
    for head, kind in ((b"PK\x03\x04", "a workbook"), (b"PAR1", "Parquet"), (b"SQLite format 3\0", "a GeoPackage")):
        (tmp_path / "cut").write_bytes(head + b"and no more")
        with pytest.raises(InputError, match=f"as {kind}"):
            m.city.batch(tmp_path / "cut")


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods", "parquet", "gpkg"])
def test_every_kind_of_file_gives_the_same_routes(m, cli, tmp_path, kind):
    own = {
        "trip_id": [7, 8],
        "fid": ["007", "=1+1"],
        "depart": [datetime.datetime(2026, 3, 2, hour) for hour in (0, 8)],
    }
    trips = geopandas.GeoDataFrame(own | {"destination": points(m, "tb", 4326).to_wkt()}, geometry=points(m, "sa"))
    table, as_text = tmp_path / f"trips.{kind}", trips.to_crs(4326).to_wkt().rename(columns={"geometry": "origin"})
    if kind in ("xlsx", "ods"):
        pyogrio.write_dataframe(as_text, table)
    elif kind == "gpkg":
        trips.to_file(table, FID="row")
    else:
        (as_text.to_csv if kind == "csv" else trips.to_parquet)(table, index=False)
    for suffix, read in (("csv", pd.read_csv), ("gpkg", geopandas.read_file), ("parquet", geopandas.read_parquet)):
        run = cli("batch", m.path, table, "-k", 1, "-o", tmp_path / f"routes.{suffix}")
        assert run.returncode == 0, run.stderr
        routes = read(tmp_path / f"routes.{suffix}")
        assert (first_metres(routes), list(routes["id"].astype(int))) == ([1000, 600], [7, 8])
        assert list(routes["input_fid"]) == ["007", "'=1+1" if suffix == "csv" else "=1+1"]
        assert list(pd.to_datetime(routes["depart"], format="mixed").dt.hour) == [0, 8]
