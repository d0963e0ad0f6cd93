"""The saved map and the live page, in Chromium."""

import json
import re
from urllib.parse import urlencode

import folium
import pytest
from maps import at, two_ways_round
from playwright.sync_api import expect

NASTY = "{{7*7}} {% x ${x} `tick` </script><img src=x onerror=alert(1)> <!-- 한밭대로"
ENDS = ("Fabianinkatu 12", "Kaivokatu 1")
SIZES = pytest.mark.parametrize("size", [(1300, 850), (390, 780)], ids=["desktop", "phone"])


@pytest.fixture(scope="module")
def saved(helsinki, tmp_path_factory):
    routes, path = helsinki.routes(*ENDS, method="tmps"), tmp_path_factory.mktemp("page") / "trip.html"
    routes.save(path)
    return routes, path.as_uri()


@SIZES
def test_the_saved_map_works_offline(open_page, saved, size):
    routes, page = saved[0], open_page(saved[1], *size)
    cards = page.locator(".np-card")
    expect(cards).to_have_count(5)
    expect(page.locator("path.np-line")).to_have_count(5)
    expect(page.locator(".np-through")).to_have_count(len({route.through for route in routes}))
    expect(page.locator(".np-map .np-pin")).to_have_count(2)
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap contributors")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    inked = (
        "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.filter((v, i) => i % 4 == 3 && v).length"
    )
    assert page.locator(".np-backdrop").evaluate(inked) > 10_000

    cards.nth(2).click()
    expect(page.locator(".np-step > :nth-child(2)")).to_have_text([step.instruction for step in routes[2].steps])
    page.locator(".np-step").nth(1).click()
    page.wait_for_function(
        "([lat, lon]) => navproto.viewer.map.getCenter().distanceTo([lat, lon]) < 3", arg=routes[2].steps[1].location
    )


def test_hover_keyboard_and_lines(open_page, saved):
    page = open_page(saved[1])
    heading = page.locator(".np-steps h2")
    page.locator(".np-card").nth(3).hover()
    expect(heading).to_have_text("Steps of route 4")
    page.mouse.move(1250, 400)
    expect(heading).to_have_text("Steps of route 1")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    expect(heading).to_have_text("Steps of route 2")
    on_first_line = """() => { const line = [...document.querySelectorAll('.np-target')].at(-1);
        const p = line.getPointAtLength(line.getTotalLength() / 4).matrixTransform(line.getScreenCTM());
        return [p.x, p.y]; }"""
    page.mouse.click(*page.evaluate(on_first_line))
    expect(page.locator(".np-card").first).to_have_attribute("aria-pressed", "true")


def test_text_stays_text_on_the_saved_map(open_page, new_map, tmp_path):
    m = two_ways_round(new_map, name=NASTY)
    m.routes("{} @{},{}".format(NASTY, *at(-150, 0)), "t").save(tmp_path / "nasty.html")
    page = open_page((tmp_path / "nasty.html").as_uri())
    for where in (".np-stops", ".np-cards", ".np-steps"):
        expect(page.locator(where)).to_contain_text(NASTY)
    assert (page.title().startswith(NASTY), page.locator("img").count()) == (True, 0)


def test_in_a_notebook_and_with_the_users_own_marker(open_page, saved, tmp_path):
    (tmp_path / "cell.html").write_text("<meta charset=utf-8>" + saved[0]._repr_html_(), "utf-8")
    expect(open_page((tmp_path / "cell.html").as_uri()).frame_locator("iframe").locator(".np-card")).to_have_count(5)
    drawing = saved[0].to_map()
    folium.Marker((60.17, 24.947), popup="Mine").add_to(drawing)
    drawing.save(tmp_path / "mine.html")
    page = open_page((tmp_path / "mine.html").as_uri())
    page.locator("img.leaflet-marker-icon").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("Mine")


def test_a_cross_town_milan_map_is_small_and_100_routes_work(open_page, real_city, tmp_path):
    city, trip = real_city("milan.osm.pbf"), [(45.42, 9.08), (45.53, 9.27)]
    city.routes(*trip).save(tmp_path / "five.html")
    assert (tmp_path / "five.html").stat().st_size < 2_000_000
    city.routes(*trip, 100, "exact").save(tmp_path / "many.html")
    page = open_page((tmp_path / "many.html").as_uri())
    page.locator(".np-card").last.click()
    expect(page.locator(".np-steps h2")).to_have_text("Steps of route 100")


@pytest.fixture(scope="module")
def live(serve):
    return serve("helsinki-centre")


@SIZES
def test_typing_choosing_sharing_and_downloading(open_page, live, helsinki, size):
    page = open_page(live + "/", *size)
    expect(page.locator("#status")).to_contain_text("Type two addresses")
    page.get_by_label("From").press_sequentially("12 Fabianink")
    page.get_by_role("option", name="Fabianinkatu 12").click()
    page.get_by_label("To", exact=True).fill("kaivokatu 1")
    page.keyboard.press("Enter")
    count = len(helsinki.routes(*ENDS))
    expect(page.locator(".np-card")).to_have_count(count)
    page.get_by_label("Show TMPS").check()
    expect(page.locator(".np-card")).to_have_count(count + 5)
    page.get_by_text("Preferences").click()
    page.get_by_label("Optimize").select_option("distance")
    shortest = helsinki.routes(*ENDS, optimize="distance")
    expect(page.locator("#take a").last).to_have_attribute("href", re.compile("optimize=distance"))
    with page.expect_download() as download:
        page.get_by_text("GeoJSON").click()
    assert json.loads(download.value.path().read_bytes())["features"][0]["geometry"] == shortest[0].geometry
    expect(open_page(page.url).locator(".np-card")).to_have_text(page.locator(".np-card").all_text_contents())


def test_clicking_and_dragging_the_ends(open_page, live):
    page = open_page(live + "/")
    expect(page.locator("#status")).to_contain_text("click the map")
    page.mouse.click(760, 560)
    page.mouse.click(930, 380)
    expect(page.locator(".np-card").first).to_be_visible()
    before = page.url
    page.locator(".np-map .np-pin", has_text="B").hover()
    page.mouse.down()
    page.mouse.move(900, 520, steps=5)
    page.mouse.up()
    expect(page).not_to_have_url(before)
    expect(page.locator(".np-card").first).to_be_visible()


def test_problems_and_text_on_the_live_page(open_page, serve, new_map):
    m = (
        two_ways_round(new_map, name=NASTY)
        .node("x", (-190, 5), name="Kiosk", shop="kiosk")
        .node("y", (790, 5), name="Kiosk", shop="kiosk")
    )
    page = open_page(
        f"{serve(m.save())}/?{urlencode({'origin': 'Kiosk', 'destination': '<b>{{7*7}}'})}", expected_errors=["400"]
    )
    page.locator("#status button").first.click()
    expect(page.locator("#status")).to_contain_text("Nothing in this city matches '<b>{{7*7}}'")
    page.get_by_label("To", exact=True).fill("tick")
    page.get_by_role("option", name="한밭대로").click()
    expect(page.locator(".np-steps")).to_contain_text(NASTY)
    assert page.locator("img, #status b").count() == 0
