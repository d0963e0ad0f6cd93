"""What a batch and a matrix write, read back with other libraries."""

import json
import re
import zipfile

import geopandas
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from navproto import InputError, load_city
from navproto.batch import runner
from navproto.batch.matrix_runner import run_matrix
from navproto.engine.request import Request
from navproto.export import workbook

TEXTS = ["007", "=1+1", "{=A1}", "+44 20", "https://example.org", "<r><t>x</t></r>", "1e5", "a\x07b", "Töölö 北"]
WEST, EAST = "50.0,7.998601", "50.0,8.009794"


@pytest.fixture
def rush(request):
    return str(request.config.rootpath / "tests/data/cases/rush.osm")


@pytest.fixture
def trips(tmp_path):
    ends = [EAST] * (len(TEXTS) - 1) + ["xyzzy"]
    frame = pd.DataFrame({"id": TEXTS, "origin": WEST, "destination": ends, "=own": TEXTS, "long": 2**60 + 1})
    frame.assign(seen=pd.Timestamp("2026-03-02 08:15"), score=float("inf")).to_parquet(tmp_path / "trips.parquet")
    return tmp_path / "trips.parquet"


def batch(city, trips, name, k=1):
    runner.run_batch(city, trips, trips.with_name(name), Request(k=k), 1, None, None)
    return trips.with_name(name)


def test_in_a_workbook_text_stays_text(rush, trips, monkeypatch):
    monkeypatch.setattr(runner, "_TRIPS_PER_CHUNK", 2)
    monkeypatch.setattr(runner, "_ROWS_PER_PART", 2)
    path = batch(rush, trips, "out.xlsx")
    book = CalamineWorkbook.from_path(path)
    header, *rows = book.get_sheet_by_index(0).to_python()
    columns = dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))
    assert columns["id"] == columns["=own"] == TEXTS
    assert columns["distance_m"][0] == pytest.approx(1400, abs=5)
    assert (columns["distance_m"][-1], "xyzzy" in columns["error"][-1]) == ("", True)
    assert (columns["long"][0], columns["seen"][0]) == (str(2**60 + 1), pd.Timestamp("2026-03-02 08:15"))
    assert "OpenStreetMap" in book.get_sheet_by_name("credit").to_python()[0][0]
    with zipfile.ZipFile(path) as archive:
        assert not re.search(b"<f[ >]", archive.read("xl/worksheets/sheet1.xml"))


def test_too_many_rows_for_excel_lose_no_routes(rush, trips, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", len(TEXTS) - 1)
    with pytest.raises(InputError, match=r"at least 9 rows.*split the trips\.$"):
        batch(rush, trips, "out.xlsx")
    monkeypatch.setattr(workbook, "MOST_ROWS", len(TEXTS))
    with pytest.raises(InputError, match=r"at least 17 rows.*out\.csv\.partial"):
        runner.run_batch(
            rush, trips, trips.with_name("out.xlsx"), Request(k=2, method="exact", depart="03:15"), 1, None, None
        )
    assert not trips.with_name("out.xlsx").exists()
    trips.with_name("out.xlsx.partial").rename(trips.with_name("out.csv.partial"))
    monkeypatch.setattr(runner.BatchJob, "run", None)
    runner.run_batch(
        rush, trips, trips.with_name("out.csv"), Request(k=2, method="exact", depart="03:15"), 1, None, None
    )
    assert len(pd.read_csv(trips.with_name("out.csv"))) == 17


def test_geojson_has_the_lines_and_the_credit(rush, trips, monkeypatch):
    monkeypatch.setattr(runner, "_TRIPS_PER_CHUNK", 2)
    monkeypatch.setattr(runner, "_ROWS_PER_PART", 2)
    path = batch(rush, trips, "out.geojson")
    collection = json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)
    first, *_, failed = collection["features"]
    assert "OpenStreetMap" in collection["attribution"]
    assert first["geometry"] == load_city(rush).routes(WEST, EAST, 1)[0].geometry
    assert (first["properties"]["rank"], failed["properties"]["rank"], failed["geometry"]) == (1, None, None)
    assert list(geopandas.read_file(path)["id"]) == TEXTS


def test_a_matrix_has_its_places_beside_it(rush, tmp_path):
    places = tmp_path / "list.csv"
    places.write_text(f'name,place\nJones,"{WEST}"\nJones,"{EAST}"\n=A1,xyzzy\n')
    run_matrix(rush, places, None, tmp_path / "times.parquet", Request(), None, None)
    times, shown = pd.read_parquet(tmp_path / "times.parquet"), pd.read_csv(tmp_path / "times.places.csv")
    square = times.pivot(index="origin", columns="destination", values="distance_m")
    assert square.loc["Jones (1)", "Jones (2)"] == pytest.approx(1400, abs=5)
    assert (list(shown["name"]), list(shown["given"])) == (["Jones (1)", "Jones (2)", "'=A1"], [WEST, EAST, "xyzzy"])
    assert (shown["lon"][1], "Nothing in this city" in shown["note"][2]) == (8.009794, True)
    with pytest.raises(InputError, match="would replace the places"):
        run_matrix(rush, tmp_path / "times.places.csv", None, tmp_path / "times.csv", Request(), None, None)
