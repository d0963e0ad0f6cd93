"""Traffic tables, street lists and trips, as spreadsheets save them."""

import csv

import pytest
from maps import two_ways_round

from navproto import InputError

SAVES = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "european": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "excel hint": lambda text: ("sep=;\n" + text.replace(",", ";")).encode(),
    "loud header": lambda text: (
        text.partition("\n")[0].upper().replace("_", " ") + "\n" + text.partition("\n")[2]
    ).encode(),
    "title and gaps": lambda text: ("My export,,\n\n" + text.replace("\n", "\n,,\n")).encode(),
    "spaces": lambda text: text.replace(",", " , ").encode(),
}


@pytest.mark.parametrize("save", SAVES.values(), ids=SAVES)
def test_saved_tables_give_the_clean_result(new_map, tmp_path, cli, save):
    m, path = two_ways_round(new_map), tmp_path / "table.csv"
    row = f"{m.id('a')},{m.id('m')},13.5\n"
    for text in (f"from_node,to_node,kmh\n{row}", row, f"speed,way_id\n13.5,{m.id(('way', 'amb'))}\n"):
        path.write_bytes(save(text))
        routes = m.routes("a", "m", 1, traffic=path)
        assert (routes[0].duration_s, routes.warnings) == (pytest.approx(80, abs=0.01), [])

    path.write_bytes(save("street,note\nShort Street,daily\n"))
    routes = m.routes("s", "t", 1, familiar=path)
    assert (routes[0].familiar_share, routes.warnings) == (pytest.approx(0.6, abs=1e-3), [])

    path.write_bytes(
        save(
            "id,origin_lat,origin_lon,destination_lat,destination_lon\nx,{},{},{},{}\n".format(
                *m.points["s"], *m.points["t"]
            )
        )
    )
    assert cli("batch", m.path, path, "-k", 1, "-o", tmp_path / "out.csv").returncode == 0
    [row] = csv.DictReader((tmp_path / "out.csv").read_text("utf-8").splitlines())
    assert (row["id"], float(row["distance_m"])) == ("x", pytest.approx(1000, abs=0.1))


@pytest.mark.parametrize(
    ("street", "code_page"),
    [("Jülicher Straße", "cp1252"), ("한밭대로", "cp949"), ("улица Ленина", "cp1251"), ("Łódzka", "cp1250")],
)
def test_the_citys_names_tell_the_code_page(new_map, tmp_path, street, code_page):
    (tmp_path / "known.txt").write_bytes(street.encode(code_page))
    assert (
        two_ways_round(new_map, name=street).routes("s", "t", familiar=tmp_path / "known.txt")[0].familiar_share > 0.5
    )


@pytest.mark.parametrize(
    ("option", "content", "message"),
    [
        ("familiar", "한밭대로".encode("cp949"), "code page is ambiguous"),
        ("familiar", b"", "is empty"),
        ("familiar", b'{"type": "Point"}', "no sound GeoJSON"),
        ("traffic", b"PK\x03\x04", "Cannot unpack"),
        ("traffic", b"1.23457E+11,5,30", "spreadsheet has rounded"),
        ("traffic", b"1,2,30\nthree,4,30", "Line 2"),
        ("traffic", b"from,to\n1,2", "no column called speed"),
        ("traffic", b"1,2,fast", "'fast'"),
        ("traffic", b"hello\nworld", "no rows of speeds"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(new_map, tmp_path, option, content, message):
    (tmp_path / "table.csv").write_bytes(content)
    with pytest.raises(InputError, match=message):
        two_ways_round(new_map).routes("s", "t", **{option: tmp_path / "table.csv"})
