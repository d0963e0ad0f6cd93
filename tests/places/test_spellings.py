"""Numerals, street words, crossings and house numbers, as people in other languages type them."""

import pytest

from navproto import PlaceError
from navproto.places.cjk import one_form
from navproto.places.names import spellings_of

# Each street as mapped, and then ways to type its house 5 that need no warning.
SPELLINGS = {
    "Corso Ventidue Marzo": ["Corso XXII Marzo 5", "c.so 22 marzo, 5"],
    "Via I Maggio": ["Via Primo Maggio 5", "Via 1° Maggio 5", "via 1 maggio 5", "Via 1o Maggio 5"],
    "Via XXVIII Ottobre": ["Via Ventotto Ottobre 5"],
    "Via Vittorio Emanuele II": ["Via Vittorio Emanuele Secondo 5"],
    "Corso Umberto Primo": ["Corso Umberto I 5", "Corso Umberto I, 5"],
    "Piazza Cinque Giornate": ["Piazza 5 Giornate 5"],
    "Rue du Quatre-Septembre": ["5 rue du 4 Septembre"],
    "Rue du 1er Mai": ["5 rue du Premier Mai"],
    "Rue du Dix-Neuf Mars": ["5 rue du 19 mars"],
    "Rua Vinte e Cinco de Abril": ["Rua 25 de Abril 5", "R. XXV de Abril, 5"],
    "Calle Dos de Mayo": ["C/ 2 de Mayo 5"],
    "Avenida Alfonso XIII": ["Avda. Alfonso Trece 5"],
    "Straße des 17. Juni": ["Straße des Siebzehnten Juni 5"],
    "Tweede Jan Steenstraat": ["2e Jan Steenstraat 5"],
    "3 Maja": ["ul. Trzeciego Maja 5", "ul. 3-go Maja 5"],
    "улица 8 Марта": ["ул. Восьмого Марта, 5"],
    "2-я Парковая улица": ["Вторая Парковая ул. 5"],
    "19 Mayıs Caddesi": ["On Dokuz Mayıs Cad. No:5", "Ondokuz Mayis Cd. 5"],
    "Highway 61": ["5 Highway Sixty-One"],
    "Sevenoaks Road": ["5 Seven Oaks Rd"],
    "Wiśniowa": ["ul. Wiśniowa 5", "ulica Wisniowa 5", "ul.Wiśniowa 5"],
    "Aleja Wiśniowa": ["al. Wiśniowa 5", "ul. Aleja Wiśniowa 5"],
    "náměstí Míru": ["nám. Míru 5"],
    "Váci utca": ["Váci u. 5"],
    "Váci út": ["Vaci ut 5"],
    "Pilies g.": ["Pilies gatvė 5"],
    "Bulevardul Unirii": ["B-dul Unirii nr. 5", "Bd. Unirii 5"],
    "İnkılap Sokağı": ["Inkilap Sk. No: 5", "İnkılap Sokak 5"],
    "Ερμού": ["Οδός Ερμού 5"],
    "вулиця Хрещатик": ["вул. Хрещатик, 5"],
    "Kungsgatan": ["Kungsg. 5"],
    "Karl Johans gate": ["Karl Johans gt. 5"],
    "Mannerheimintie": ["Mannerheimint. 5"],
}
OTHERS = ["Rue du Pont Neuf", "Rue du Pont", "Via Primo Levi", "Via Ugo Foscolo"]
STREETS = [*SPELLINGS, *OTHERS]


@pytest.fixture(scope="module")
def babel(abroad):
    m = abroad("IT")
    for i, name in enumerate(STREETS):
        m.street(name, 0, 100 * i).house((100, 100 * i + 10), "5", name)
    m.place(5000, name="Wiśniowa", place="village")
    return m.load()


@pytest.mark.parametrize(("street", "text"), [(street, text) for street, texts in SPELLINGS.items() for text in texts])
def test_another_spelling_finds_the_house(babel, street, text):
    found = babel.find(text)[0]
    assert (found.label, found.approximate) == (f"{street} 5", False)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Rue du Pont 9", "Rue du Pont 9"),
        ("Via Levi 1", "Via Primo Levi 1"),
        ("Via U. Foscolo 5", "Via Ugo Foscolo 5"),
        ("Corso XXII Mrazo 5", "Corso Ventidue Marzo 5"),
        ("Corso Venitdue Marzo 5", "Corso Ventidue Marzo 5"),
        ("ul. Wiśnowa 5", "Wiśniowa 5"),
    ],
)
def test_a_loose_spelling_is_approximate(babel, text, label):
    found = babel.find(text)[0]
    assert (found.label, found.approximate) == (label, True)


def test_streets_with_one_number_keep_their_own_names_and_houses(abroad):
    m = abroad("IT")
    names = ["Calle Segunda", "Calle Dos", "Corso XXII Marzo", "Corso Ventidue Marzo"]
    for i, name in enumerate(names):
        m.street(name, 2000 * i).house((2000 * i + 100, 10), "5", name)
    m.street("Via IV Novembre", 0, 500).house((100, 510), "5", "Via Quattro Novembre")
    city = m.load()
    for i, name in enumerate(names):
        found = city.find(f"{name} 5")[0]
        assert (found.label, found.lat, found.lon) == (f"{name} 5", *m.at(2000 * i + 100, 10))
    assert city.find("Via Quattro Novembre 5")[0].label == "Via IV Novembre 5"


def test_a_street_word_means_the_street_and_not_the_village(babel):
    assert babel.find("ul. Wiśniowa")[0].kind == "street"


@pytest.mark.parametrize(
    "text",
    ["Corso XXIII Marzo 5", "Via XXVII Ottobre 5", "Via Vittorio Emanuele III 5", "Corso Umberto II"],
)
def test_another_number_is_another_street(babel, text):
    assert babel.find(text) == []


@pytest.mark.parametrize(
    "name",
    ["Via di Mezzo", "Via Mi Ami", "Fort Dix Road", "C Street", "I Street", "North V Street", "Avenue X", "Mix Road",
     "Avenida dos Aliados", "Żwirki i Wigury", "Nanjing Xi Lu", "Rue du Vent", "Elf Lane",
     "Otto-Hahn-Straße", "V Jámě"],
)  # fmt: skip
def test_a_word_is_not_taken_for_a_number(name):
    assert {spelling.numbers for spelling in spellings_of(name)} == {""}


@pytest.mark.parametrize(
    ("name", "number"),
    [("Rue Quatre-Vingt-Douze", 92), ("Einundzwanzigste Straße", 21), ("Calle Treinta y Tres", 33), ("Via XLIV", 44),
     ("Via Ventitreesima", 23), ("Yüzüncü Yıl Bulvarı", 100), ("Rue du Dix Août", 10), ("Calle Ciento Doce", 112)],
)  # fmt: skip
def test_the_value_of_a_numeral(name, number):
    assert spellings_of(name)[0].numbers == str(number)


@pytest.fixture(scope="module")
def czech(abroad):
    m = abroad("CZ").street("Lipová", 0)
    for x, number in ((20, "1355/4"), (100, "212/8"), (200, "8/12a"), (280, "20")):
        m.house((x, 10), number, "Lipová")
    m.house((25, 10), "4", "Lipová")
    return m.house((240, 10), "77", "Lipová", addr__conscriptionnumber="77", addr__streetnumber="16")


@pytest.mark.parametrize(
    ("number", "x"),
    [
        ("4", 20),
        ("1355", 20),
        ("1355/4", 20),
        ("4/1355", 20),
        ("č.p. 212", 100),
        ("12a", 200),
        ("16", 240),
        ("9/20", 280),
    ],
)
def test_either_number_of_a_czech_house(czech, number, x):
    (east, _), place, _ = czech.meant(f"Lipová {number}")
    assert east == x
    assert not place.approximate


def test_a_number_of_two_houses_is_no_silent_guess(czech):
    (east, _), _, warnings = czech.meant("Lipová 8")
    assert east == 100
    assert "also fits number 8/12a" in warnings


def test_a_missing_czech_house_lies_between_the_numbers_of_its_street(czech):
    assert czech.meant("Lipová 6")[0][0] in range(55, 70)


def crossroads(m, one, other):
    m.node("a", (0, 500)).node("x", (300, 500)).node("b", (600, 500)).node("c", (300, 900)).node("d", (300, 100))
    return m.way(("a", "x", "b"), name=one).way(("c", "x", "d"), name=other).street("Far Lane", 3000)


CROSSINGS = {
    ("Mill Street", "Corner Road"): [
        "at the corner of Mill St and Corner Rd", "junction of Corner Road with Mill Street", "Mill St @ Corner Rd",
        "cnr Mill St/Corner Rd", "Mill Street x Corner Road", "Corner Road and Mill Street intersection",
        "corner of Mill and Corner Streets",
    ],
    ("Hauptstraße", "Am Markt"): [
        "Ecke Hauptstraße Am Markt", "Hauptstr., Ecke Am Markt",
        "Kreuzung Am Markt/Hauptstr.",
    ],
    ("Via Roma", "Via IV Novembre"): ["Via Roma ang. Via 4 Novembre", "all'incrocio tra via Roma e via IV Novembre"],
    ("Rue Haute", "Rue de la Paix"): ["à l'angle de la rue Haute et de la rue de la Paix"],
    ("Calle Mayor", "La Rambla"): ["Calle Mayor esquina con La Rambla", "esquina de La Rambla y Calle Mayor"],
    ("Lipowa", "Długa"): ["róg Lipowej i Długiej", "ul. Lipowa róg ul. Długa"],
    ("Moda Caddesi", "Gül Sokak"): ["Moda Cad. ile Gül Sk. köşesi"],
    ("青山路二段", "和平東路"): ["青山路二段与和平东路交叉口", "青山路2段和平東路口"],
}  # fmt: skip


@pytest.mark.parametrize(("streets", "texts"), CROSSINGS.items())
def test_a_crossing_as_people_say_it(abroad, streets, texts):
    m = crossroads(abroad("IT"), *streets)
    city = m.load()
    found = {text: [(place.kind, place.lat, place.lon) for place in city.find(text)[:1]] for text in texts}
    assert found == {text: [("crossing", *m.at(300, 500))] for text in texts}


def test_streets_that_do_not_meet_have_no_corner(abroad):
    with pytest.raises(PlaceError):
        crossroads(abroad("GB"), "Mill Street", "High Road").meant("corner of Mill Street and Far Lane")


@pytest.mark.parametrize("forms", ["衛卫", "敘叙", "緒绪", "餅饼", "滬沪", "戶户戸", "廣广広", "澤泽沢", "鄉乡郷"])
def test_the_forms_of_a_character_are_one(forms):
    assert len(set(map(one_form, forms))) == 1


def test_a_simplified_character_is_not_read_as_japanese():
    assert one_form("沪") != one_form("滤")
