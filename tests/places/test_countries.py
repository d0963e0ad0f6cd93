"""Flats, postcodes, blocks and labels, as other countries write them."""

import pytest

from navproto import PlaceError


def britain(m):
    m.street("Mill Lane", 0).street("High Street", 3000)
    for x, number, code in ((100, "35", "N1 2ND"), (200, "37", "N1 2ND"), (300, "12", "N1 4AB")):
        m.house((x, 10), number, "Mill Lane", addr__postcode=code)
    m.house((3100, 10), "35", "High Street", addr__postcode="N12 4AB")


def canada(m):
    m.street("Oak Street", 0).house((50, 10), "201", "Oak Street")
    m.house((200, 10), "1450", "Oak Street", addr__postcode="V6H 1A1").house((300, 10), "1470", "Oak Street")
    m.house((280, 10), "101-1466", "Oak Street")


def australia(m):
    m.street("King Street", 0).house((50, 10), "3", "King Street").house((100, 10), "45", "King Street")
    m.house((200, 10), "7/25", "King Street").house((300, 10), "61-63", "King Street")


def states(m):
    m.street("Oak Street", 0).house((100, 10), "10", "Oak Street", addr__postcode="97209-1234", addr__state="OR")
    m.house((300, 10), "20", "Oak Street", addr__postcode="97209").place(2000, name="Portland", place="city")


def netherlands(m):
    m.street("Kerkstraat", 0).house((100, 10), "5", "Kerkstraat", addr__postcode="1012AB")
    m.street("Dorpsstraat", 2000).house((2100, 10), "5", "Dorpsstraat", addr__postcode="1012CD")


def portugal(m):
    m.street("Rua Nova", 0).house((100, 10), "5", "Rua Nova", addr__postcode="4000-123", addr__city="Porto")
    m.place(4000, name="Porto", place="city").place(900, name="Campanhã", railway="station")


def japan(m):
    ward = {"addr__province": "東京都", "addr__city": "青葉区"}
    m.place(
        100, addr__quarter="桜町", addr__neighbourhood="3丁目", addr__block_number="8", addr__housenumber="2", **ward
    )
    m.place(200, addr__neighbourhood="桜町三丁目", addr__housenumber="８－４", addr__postcode="100-0001", **ward)
    m.place(1000, addr__neighbourhood="霞が関一丁目", addr__block_number="2", **ward)
    m.place(2000, name="麻布十番二丁目", name__en="Azabu-Juban 2-chome", place="neighbourhood")
    m.place(3000, addr__full="東京都青葉区緑町4丁目1番5号").place(4000, name="新宿", railway="station")
    m.place(7000, name="新宿", place="quarter").place(5000, name="桜町", name__en="Sakuramachi", place="quarter")


def taiwan(m):
    for x, district in ((0, "南港區"), (3000, "大安區")):
        m.street("中山路", x).house((x + 100, 10), "88", "中山路", addr__city="臺北市", addr__district=district)
    m.street("南京東路三段", 1000).house((1100, 10), "5之1號", "南京東路三段").house(
        (1200, 10), "20巷7號", "南京東路三段"
    )
    m.street("重慶南路", 5000).house((5100, 10), "9", "重慶南路").place(
        6000, name="西門", railway="station", station="subway"
    )


def korea(m):
    m.street("테헤란로", 0).house((100, 10), "152", "테헤란로", addr__city="서울특별시", addr__district="강남구")
    m.place(1000, addr__subdistrict="역삼동", addr__housenumber="737-4").street("강남대로", 2000)
    m.place(3000, name="강남", railway="station", station="subway").place(
        4000, name="스타벅스 역삼점", brand="스타벅스", amenity="cafe"
    )


DRAWINGS = {
    "GB": britain, "CA": canada, "AU": australia, "US": states, "NL": netherlands, "PT": portugal, "JP": japan,
    "TW": taiwan, "KR": korea,
}  # fmt: skip
# By country, each text with how far east it lies.
EXACT = {
    "GB": {"N1 2ND": 150, "n12nd": 150, "37 N1 2ND": 200, "N1 2ND 37": 200, "N1": 200, "35, N12 4AB": 3100,
           "35 Mill Lane N1 2ND": 100, "35 Mill Lane, N1": 100},
    "CA": {"V6H 1A1": 200, "V6H": 200, "1466 Oak St": 280, "1450 Oak St, BC V6H1A1": 200},
    "AU": {"7/25 King St": 200, "25 King St, NSW": 200},
    "US": {"97209": 200, "Portland, OR 97209": 200, "10 Oak St, Portland, OR 97209-1234": 100, "Portland, OR": 2000},
    "NL": {"1012 CD 5": 2100, "1012AB": 100, "Kerkstraat 5, 1012 AB": 100, "1012": 1100},
    "PT": {"4000-123 Porto": 100, "Rua Nova 5, 4000-123 Porto": 100, "Estação de Campanhã": 900},
    "JP": {"桜町3丁目8番4号": 200, "〒100-0001 東京都青葉区桜町３－８－４": 200, "櫻町三丁目八番二号": 100,
           "桜町3-8": 150, "100-0001": 200, "霞ヶ関1-2": 1000, "緑町4-1-5": 3000, "新宿駅": 4000,
           "新宿": 7000, "3-8-2 Sakuramachi": 100, "3 Chome-8-2 Sakuramachi": 100},
    "TW": {"台北市大安区中山路88号": 3100, "台灣台北南港區中山路八十八號": 100, "南京东路3段5-1号": 1100,
           "南京東路三段5號之1": 1100, "南京東路三段20巷7號": 1200, "捷運西門站": 6000, "西门站": 6000},
    "KR": {"서울 강남구 테헤란로 152": 100, "서울시강남구테헤란로152": 100, "역삼동 737-4": 1000,
           "역삼동 737번지 4호": 1000, "강남역": 3000, "스타벅스": 4000},
}  # fmt: skip
APPROXIMATE = {
    "GB": {"Flat 2/1, 35 Mill Lane": 100, "12/3 Mill Lane": 300, "99 N1 2ND": 150, "N1 9ZZ": 200,
           "35 Mill Lane, N1 4AB": 100},
    "CA": {"201-1450 Oak St": 200, "201 - 1460 Oak St": 250, "PH2-1450 Oak St": 200, "Suite 201-1450 Oak St": 200,
           "201 1450 Oak St": 200, "201, 1450 Oak St": 200, "#201 1450 Oak St": 200},
    "AU": {"3/45 King St": 100, "Unit 3/45 King St": 100, "U3/45 King St": 100, "Level 3, 45 King St": 100,
           "3/61-63 King St": 300, "Shop 3/61-63 King St": 300, "2/25 King St": 200},
    "JP": {"桜町3-8-9": 150, "桜町3-8-2 青葉ビル5F": 100, "霞が関1-2-3": 1000, "麻布十番2-3-4": 2000,
           "2-3-4 Azabu-Juban": 2000, "麻布十番二丁目3番4号": 2000},
    "TW": {"106台北市大安區中山路88號5樓之2": 3100, "重慶男路9號": 5100},
    "KR": {"테헤란로 152, 101동 202호 (역삼동)": 100, "부산 테헤란로 152 3층": 100},
}  # fmt: skip


@pytest.fixture(scope="module")
def country(abroad):
    maps = {code: abroad(code) for code in DRAWINGS}
    for code, m in maps.items():
        DRAWINGS[code](m)
    return maps


def rows(table):
    return [(code, text, x) for code, texts in table.items() for text, x in texts.items()]


@pytest.mark.parametrize(("code", "text", "x"), rows(EXACT))
def test_exact(country, code, text, x):
    (east, _), place, _ = country[code].meant(text)
    assert (east, place.note) == (x, "")
    assert country[code].meant(country[code].city.find(text)[0].label)[0][0] == x


@pytest.mark.parametrize(("code", "text", "x"), rows(APPROXIMATE))
def test_what_is_left_out_or_changed_is_said(country, code, text, x):
    (east, _), place, warnings = country[code].meant(text)
    assert (east, place.approximate) == (x, True)
    assert place.note in warnings


@pytest.mark.parametrize(
    ("code", "text"),
    [("TW", "重慶北路9號"), ("TW", "南京東路四段5號"), ("TW", "南京西路三段"), ("KR", "강북대로"), ("GB", "ZZ9 9ZZ")],
)
def test_no_match(country, code, text):
    with pytest.raises(PlaceError, match="Nothing in this city"):
        country[code].meant(text)


@pytest.mark.parametrize(
    ("code", "text", "label"),
    [
        ("GB", "Mill Lane 35", "35 Mill Lane"),
        ("NL", "5 Kerkstraat", "Kerkstraat 5"),
        ("JP", "桜町三丁目8-2", "青葉区桜町3-8-2"),
        ("TW", "大安區中山路88", "臺北市大安區中山路88號"),
        ("KR", "테헤란로152", "서울특별시 강남구 테헤란로 152"),
    ],
)
def test_labels_follow_the_local_order(country, code, text, label):
    assert country[code].meant(text)[1].label == label
