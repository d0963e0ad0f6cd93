"""One table in every format, its roles, and what the user is told."""

import csv
import gzip
import io
import logging
import random
import shutil
import zipfile

import geopandas
import pandas as pd
import pytest

from navproto import InputError, cli
from navproto.inputs.formats import FAULT, open_table
from navproto.inputs.roles import Layout, checked_columns, spellings

PLACES = Layout(
    spellings("name", "lat", "lon", "geometry", "time"),
    lambda roles: {"lat", "lon"} <= set(roles) or "geometry" in roles,
    "its places.",
    guesses={"trip": ("id",)},
)
ROWS = [("Käpylä", 60.2, 24.9), ("Kamppi, south", 60.1, 24.8)]
FRAME = pd.DataFrame(ROWS, columns=["Name", "Lat", "Lon"])
POINTS = geopandas.GeoDataFrame(FRAME[["Name"]], geometry=geopandas.points_from_xy(FRAME.Lon, FRAME.Lat), crs=4326)


def places(source):
    found = []
    for block in open_table(source, PLACES).blocks(numbers=["lat", "lon"]):
        if "geometry" in block:
            points = geopandas.GeoSeries(block["geometry"]).to_crs(4326)
            block = block.assign(lat=points.y.round(6), lon=points.x.round(6))  # noqa: PLW2901
        found += block[["name", "lat", "lon"]].itertuples(index=False, name=None)
    return found


def save(folder, name):
    path = folder / name
    if name.endswith(".zip"):
        (folder / "inner").mkdir()
        save(folder / "inner", "a.csv" if "csv" in name else "a.shp")
        shutil.make_archive(path.with_suffix(""), "zip", folder, "inner")
    elif name.endswith(".gz"):
        path.write_bytes(gzip.compress(save(folder, path.stem).read_bytes()))
    elif name.endswith(".csv"):
        FRAME.to_csv(path, index=False)
    elif name.endswith(".parquet"):
        (POINTS if "geo" in name else FRAME).to_parquet(path)
    else:
        POINTS.to_crs(4326 if name.endswith("kml") else 3067).to_file(path, driver="KML" if "kml" in name else None)
    return path


NAMES = ["a.csv", "a.csv.gz", "csv.zip", "a.parquet", "geo.parquet", "a.parquet.gz", "a.gpkg", "a.geojson",
         "a.geojson.gz", "a.kml", "a.shp", "shp.zip"]  # fmt: skip


@pytest.mark.parametrize("name", NAMES)
def test_the_content_tells_the_format(tmp_path, name):
    path = save(tmp_path, name)
    assert places(path if name == "a.shp" else path.rename(tmp_path / "saved.dat")) == ROWS


@pytest.mark.parametrize("name", NAMES)
def test_damage_gives_a_clear_error_or_a_table(tmp_path, name):
    path, rng = save(tmp_path, name), random.Random(name)
    sound = path.read_bytes()
    for _ in range(8):
        at = rng.randrange(len(sound))
        path.write_bytes(sound[:at] + rng.choice([b"", rng.randbytes(4) + sound[at + 4 :]]))
        try:
            list(open_table(path, PLACES).records())
        except InputError as error:
            assert str(path) in str(error)  # noqa: PT017


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_geojson_in_any_encoding(tmp_path, encoding):
    (tmp_path / "a.json").write_text(POINTS.to_json(ensure_ascii=False), encoding)
    assert places(tmp_path / "a.json") == ROWS


def zipped(*names):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "lat,lon\n1,2\n")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<!DOCTYPE html><html>", "is a web page"),
        (b"SQLite format 3\0" + bytes(200), "as a GeoPackage"),
        (b'{"rows": []}', "as GeoJSON"),
        (b'[{"lat": 1, "lon": 2}]', "JSON, but not GeoJSON"),
        (zipped("a.csv", "b.csv"), "archive of 2 files"),
        (zipped("a.csv")[:30], "Cannot unpack"),
        (b"north,east\n1,2\n", "It has 'north, east'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_is_refused_for_its_true_cause(tmp_path, content, cause):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        open_table(tmp_path / "a.csv", PLACES)


@pytest.mark.parametrize("seed", range(30))
def test_blocks_hold_what_the_csv_module_reads(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("navproto.inputs.formats.text._BLOCK_CHARACTERS", 60)
    rng, header = random.Random(seed), ["name", "lat", "lon"]
    cells = ["1", "2.5", "", " ", "x y", '"a,b"', '"say ""x"""', "é", "NA", "007", *['"a\nb"', '5" pipe'][: seed % 3]]
    lines = [",".join(rng.choices(cells, k=rng.choice([0, 1, 3, 3, 3, 4]))) for _ in range(40)]
    text = rng.choice(["\n", "\r\n", "\r"]).join(["Title", ",".join(header), *lines, ",".join(header), "1,2,3"])
    (tmp_path / "a.csv").write_bytes(text.encode())
    reader, expected, line = csv.reader(io.StringIO(text, newline="")), [], 1
    for raw in reader:
        row = [cell.strip() or None for cell in raw]
        if line > 2 and any(row) and row != header:
            expected.append((f"Line {line}", (row + [None] * 3)[:3], any(row[3:])))
        line = reader.line_num + 1
    table = open_table(tmp_path / "a.csv", PLACES)
    assert [(where, row, bool(fault)) for where, row, fault in table.records()] == expected
    wide = [f"Line {at}" for block in table.blocks(["lat"]) if FAULT in block for at in block.index[block[FAULT] != ""]]
    assert wide == [where for where, _, fault in expected if fault]


def headed(*names):
    return pd.DataFrame(columns=names)


def test_headers_may_have_accents_units_and_other_languages():
    table = open_table(headed("Längengrad", "Latitude (deg)", "Zeit [UTC]", "이름"), PLACES)
    assert (table.columns, table.unit("time")) == ({"lon": 0, "lat": 1, "time": 2, "name": 3}, "utc")


def test_named_columns_win():
    frame = headed("lat", "lon", "time", "Seen")
    assert open_table(frame, PLACES, columns={"lat": "lon", "lon": "lat", "time": "seen"}).columns == {
        "lat": 1, "lon": 0, "time": 3,
    }  # fmt: skip
    assert "time" not in open_table(frame, PLACES, columns={"time": ""}).columns
    for columns, cause in (({"time": "Sen"}, "no column 'Sen'"), ({"Seen": "time"}, "not a role"), ("time", "like")):
        with pytest.raises(InputError, match=cause):
            open_table(frame, PLACES, columns=columns)


def test_one_of_several_tables_may_lack_a_named_column(caplog):
    assert open_table(headed("lat", "lon"), PLACES, columns=checked_columns({"time": "Seen"}, shared=True)).columns
    assert "no column 'Seen'" in caplog.text


def test_the_report_names_columns_guesses_and_what_goes_unused(caplog):
    caplog.set_level(logging.INFO, "navproto")
    open_table(headed("id", "Lat", "Lon", "IMEI", "Heading", "Email address", "Town", "updated_at"), PLACES).report()
    used, guess, unused = caplog.messages
    assert used == "Columns of the frame: trip = 'id', lat = 'Lat', lon = 'Lon'."
    assert "'id' is the trip" in guess
    assert [name in unused for name in ("IMEI", "Town", "updated_at", "Email", "Heading")] == [True] * 3 + [False] * 2


@pytest.mark.parametrize("command", ["match", "learn", "batch", "matrix", "route", "reach", "serve"])
def test_the_flag_needs_a_role_and_a_header(command, capsys):
    with pytest.raises(SystemExit):
        cli.main([command, "town", "--column", "time"])
    assert "is not ROLE=HEADER" in capsys.readouterr().err


@pytest.mark.parametrize("whole", ['{"type": "FeatureCollection", "features": [%s, %s]}', "%s\n%s\n"])
def test_a_geojson_feature_is_not_dropped_in_silence(tmp_path, whole):
    feature = '{"type": "Feature", "properties": {"name": "A"}, "geometry": {"type": "Point", "coordinates": [2, 1]}}'
    (path := tmp_path / "a.geojson").write_text(whole % (feature, feature))
    assert places(path) == [("A", 1, 2)] * 2
    path.write_text(whole % (feature, feature.replace("Feature", "Place")))
    with pytest.raises(InputError, match="not sound GeoJSON: 1"):
        places(path)


@pytest.mark.parametrize("name", ["a.csv", "a.geojson"])
def test_a_column_of_raw_sentences_does_not_make_a_table_nmea(tmp_path, name):
    raw, path = "$GPGLL,4916.45,N,12311.12,W,225444,A", tmp_path / name
    if name == "a.csv":
        FRAME.assign(raw=raw).to_csv(path, index=False)
    else:
        POINTS.assign(raw=raw).to_file(path)
    assert places(path) == ROWS


def test_any_reader_tells_once_that_a_recording_is_cut_off(tmp_path, caplog):
    (path := tmp_path / "a.gpx").write_text('<gpx><trk><trkseg><trkpt lat="1" lon="2"/><trkpt lat="1')
    table = open_table(path, PLACES)
    assert len(list(table.records())) == len(list(table.records())) == 1
    assert caplog.text.count("is cut off") == 1
