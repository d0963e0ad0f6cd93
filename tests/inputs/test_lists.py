"""Lists of places and tables of trips, as people have them."""

import contextlib
import datetime
import logging
import random
from pathlib import Path

import geopandas
import pandas as pd
import pytest
import shapely

from navproto import InputError, NavprotoError, load_city
from navproto.base.clock import on_clock
from navproto.inputs.place_lists import listed_places
from navproto.inputs.trips import open_trips, read_trips

CASES = Path(__file__).parents[1] / "data/cases"
LISTS = ["list-city.csv", "list-split.csv", "list-plain.txt", "list-points.geojson"]
TRIPS = ["trips-date-time.csv", "trips-day-first.csv"]
BOTH = ["20 High Street, Oakham", "20 High Street, Birchley"]


@pytest.fixture(scope="module")
def towns():
    return load_city(CASES / "two-towns.osm")


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text.replace("~", "\n"), "utf-8")
        return tmp_path / "table.csv"

    return save


@pytest.fixture
def said(caplog):
    caplog.set_level(logging.INFO, "navproto")
    return caplog


def trips_of(source, **columns):
    return list(read_trips(open_trips(source, set, columns), None, "Europe/Berlin"))


@pytest.mark.parametrize("name", LISTS)
def test_the_lists_of_the_cases(towns, name):
    table = towns.matrix(str(CASES / name))
    assert (table.distance_m[0, 1], table.warnings) == (pytest.approx(4000, abs=20), [])
    assert table.origins == (BOTH if "plain" in name else ["Jones", "Smith"])


@pytest.mark.parametrize("name", TRIPS)
def test_the_trips_of_the_cases(name):
    routes = load_city(CASES / "rush.osm").batch(CASES / name, k=1)
    assert list(routes["distance_m"]) == pytest.approx([1400, 800], abs=5)


@pytest.mark.parametrize(
    "text",
    [
        "Ort;Hausnr.;Kunde;Straße~Oakham;20;Jones;High Street~Birchley;20;Jones;High Street",
        "Nom,N°,Rue,Code postal~Jones,20,High Street,ZZ1 1AA~Smith,20,High Street,ZZ2 2BB",
        "Nome,Via,Civico,Comune~Jones,High Street,20,Oakham~Smith,High Street,20,Birchley",
        "Naam,Postcode,Huisnummer~Jones,ZZ1 1AA,20~Smith,ZZ2 2BB,20",
        "No,Street,Town~1,20 High Street,Oakham~2,20 High Street,Birchley",
        "Place,Delivery address,Delivery city~Jones,20 High Street,Oakham~Smith,20 High Street,Birchley",
        "Street,Place~20 High Street,Oakham~20 High Street,Birchley",
        "Address,Street,City~Jones,20 High Street,Oakham~20,High Street,Birchley",
        'Address,House number,City~"20 High Street, Oakham",20,Oakham~High Street 20,20,Birchley',
        'Address,City~"20 High Street~ZZ1 1AA",~20 High Street,Birchley',
        "Customers, March~~Name,Address,City~Jones,20 High Street,Oakham~Smith,20 High Street,Birchley",
        '"20 High Street, Oakham"~~20 High Street, ZZ2 2BB, Birchley',
        "sep=,~# Exported today~20 High Street, Oakham~20 High Street, Birchley",
        "Address,Postcode,City~20 High Street,NULL,Oakham~20 High Street,n/a,Birchley",
        "20 High Street\tOakham~20 High Street\tBirchley",
    ],
)
def test_an_address_in_any_columns(towns, saved, text):
    places = towns.matrix(saved(text)).places
    assert (list(places["taken_for"]), list(places["note"])) == (BOTH, ["", ""])


def test_a_plain_list_may_have_any_number_of_commas(saved, tmp_path):
    lines = ["ZZ1 1AA"] * 50 + ["Flat 3, 20 High Street, Oakham", "52.0,-1.0", "52°0'1\"N 1°0'2\"W"]
    assert [one.place for one in listed_places(saved("~".join(lines)), None, set)] == lines
    pd.DataFrame([BOTH[0].split(", "), [1067, None]]).to_excel(tmp_path / "a.xlsx", header=False, index=False)
    assert [one.place for one in listed_places(tmp_path / "a.xlsx", None, set)] == [BOTH[0], "1067"]


def test_an_address_with_a_headers_word_is_no_header(saved):
    lines = [BOTH[0], "5 Mill Lane, Street", BOTH[1]]
    assert [one.place for one in listed_places(saved("~".join(lines)), None, set)] == lines


@pytest.mark.parametrize(
    ("text", "place", "warning"),
    [
        ("Number,Name,Street~20,Jones,5th Avenue", "5th Avenue 20", "'Number' is the house_number"),
        ("Straße,Nr.~Straße des 17. Juni,5", "Straße des 17. Juni 5", "'Nr.' is the house_number"),
        ("No,Street~1041,20 High Street", "20 High Street", "'No' is not used"),
    ],
)
def test_a_bare_number_is_a_guess_either_way(saved, said, text, place, warning):
    assert (listed_places(saved(text), None, set)[0].place, warning in said.text) == (place, True)


def test_a_header_that_is_not_understood_is_no_place(towns, saved):
    path = saved("Who,Where~Jones,ZZ1 1AA~Smith,ZZ2 2BB")
    with pytest.raises(InputError, match=r"no header.*Who, Where.*--column"):
        towns.matrix(path)
    assert towns.matrix(path, columns={"place": "Where", "name": "Who"}).origins == ["Jones", "Smith"]


def test_a_name_is_looked_up_only_as_a_guess(towns, saved, said):
    places = towns.matrix(saved("Name,Street,Postcode,City~Jones,,,~Jones,,,Birchley~Jones,,ZZ2 2BB,")).places
    assert list(places["kind"].fillna("")) == ["", "locality", "postcode"]
    assert all(word in note for word, note in zip(["empty", "town", "postcode"], places["note"], strict=True))
    assert "guess" not in said.text
    places = towns.matrix(saved("Name~Jones Street")).places
    assert (places["kind"][0], "guess" in places["note"][0], "guess" in said.text) == ("street", True, True)


def test_what_a_spreadsheet_does_to_an_address():
    numbers = [20.0, datetime.date(2026, 3, 12), None]
    frame = pd.DataFrame({"street": "Kaivokatu", "house number": numbers, "zip": [1067.0, None, 100.0]})
    whole, dated, short = listed_places(frame, None, set)
    assert (whole.place, short.place, "zeros" in short.doubt) == ("Kaivokatu 20, 1067", "Kaivokatu", True)
    assert "no house number" in short.doubt
    assert "has become the date" in str(dated.place)


@pytest.mark.parametrize("name", ["points.shp", "points.shp.zip", "points.geojson"])
def test_geometry_wins_over_an_address(towns, tmp_path, name):
    frame = geopandas.read_file(CASES / "list-points.geojson").assign(street="Jones Street")
    frame.to_crs(27700).to_file(tmp_path / name)
    table = towns.matrix(str(tmp_path / name))
    assert (table.origins, table.distance_m[0, 1]) == (["Jones", "Smith"], pytest.approx(4000, abs=20))


def test_both_ends_of_a_trip_in_several_columns(towns, saved, said):
    header = "from,from_street,from_no,from_city,Dropoff Address,Dropoff Postcode,Billing city"
    path = saved(
        f"{header}~Jones,High Street,20,Oakham,20 High Street,ZZ2 2BB,x~Jones Street,,,,20 High Street,ZZ2 2BB"
    )
    routes = towns.batch(path, k=1)
    assert (routes["distance_m"][0], pd.isna(routes["warning"][0])) == (pytest.approx(4000, abs=20), True)
    assert "Origin: It has no address" in routes["warning"][1]
    assert ("origin_town = 'from_city'" in said.text, "'Billing city' looks like" in said.text) == (True, True)
    lines = geopandas.GeoDataFrame(geometry=[shapely.LineString([(-1, 52), (-0.94, 52)])], crs=4326)
    assert trips_of(lines.assign(from_city="Oakham"))[0].origin == (52, -1)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("date,time", "2026-03-02,17:15"),
        ("Uhrzeit,Datum", "17:15,2.3.2026"),
        ("pickup_date,pickup_time,dropoff_time", "2 March 2026,5:15 PM,6:00 PM"),
        ("date,departure", "20260302,1715"),
        ("date,time", "2026-03-02,1715"),
        ("date,depart", "2026-01-20,2026-03-02 17:15"),
        ("date,time", "2026-03-02 17:15,12.5"),
        ("tpep_dropoff_datetime,tpep_pickup_datetime", "2026-03-02 18:00:00,2026-03-02 17:15:00"),
        ("start", "2026-03-02 17:15"),
        ("timestamp", "2026-03-02T17:15"),
        ("depart (UTC)", "2026-03-02 16:15"),
    ],
)
def test_a_departure_in_any_columns(saved, header, cells):
    (trip,) = trips_of(saved(f"from,to,{header}~a,b,{cells}"))
    assert trip.error == ""
    assert on_clock(trip.depart, "Europe/Berlin").replace(tzinfo=None) == datetime.datetime(2026, 3, 2, 17, 15)


def test_a_duration_or_a_bare_date_is_no_departure(saved, said):
    assert trips_of(saved("from,to,time~a,b,734"))[0][3:5] == (None, "")
    assert trips_of(saved("from,to,date~a,b,2026-03-02"))[0][3:5] == (None, "")
    assert ("'time' looks like a time" in said.text, "'date' looks like a time" in said.text) == (True, True)
    assert trips_of(saved("from,to,date,time~a,b,2026-03-02,17:15~a,b,2026-03-02,"))[1].error


@pytest.mark.parametrize(("other", "month"), [("25/03/2026", 3), ("03/25/2026", 2), ("04/05/2026", None)])
@pytest.mark.parametrize(("header", "between"), [("depart", " "), ("date,time", ",")])
def test_one_date_settles_its_column(saved, other, month, header, between):
    first, _ = trips_of(saved(f"from,to,{header}~a,b,02/03/2026{between}08:15~a,b,{other}{between}8:15"))
    assert (first.depart and first.depart.month, "ambiguous" in first.error) == (month, month is None)


@pytest.mark.parametrize("name", [*LISTS, *TRIPS])
def test_mutations_give_only_clear_errors(tmp_path, name):
    rng, sample, path, read = random.Random(name), (CASES / name).read_bytes(), tmp_path / name, 0
    bits = [*(bytes([code]) for code in b',;"\t\n\r\0\xff/:.-@ 09'), b"", b"9" * 30, b"1e999", "²٣".encode(), b"No,"]
    for _ in range(60):
        data = sample
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data = data[:at] + rng.choice(bits) + data[at + rng.choice([0, 1, 6]) :]
        path.write_bytes(data)
        with contextlib.suppress(NavprotoError):
            read += bool(trips_of(path) if name in TRIPS else listed_places(path, None, set))
    assert 0 < read < 60


@pytest.mark.parametrize("rival", ["address", "street"])
def test_a_whole_place_wins_over_an_address_beside_it(saved, said, rival):
    (listed,) = listed_places(saved(f'{rival},place~1 Mill Lane,"{BOTH[0]}"'), None, set)
    (trip,) = trips_of(saved(f'origin,origin_{rival},destination~"{BOTH[0]}",1 Mill Lane,b'))
    assert (listed.place, trip.origin) == (BOTH[0], BOTH[0])
    assert f"'origin_{rival}' looks like part of an address" in said.text


def test_a_name_that_gives_way_to_an_address_is_told(saved, said):
    assert listed_places(saved("place,address~Depot 2,1 Mill Lane"), None, set)[0].place == "1 Mill Lane"
    assert "a name in 'place' is only a label" in said.text


def test_an_unused_region_or_country_is_told(saved, said):
    listed_places(saved("Street,Bundesland,Ship country~1 Mill Lane,Hessen,DE"), None, set)
    assert ("'Bundesland' looks like" in said.text, "'Ship country' looks like" in said.text) == (True, True)
