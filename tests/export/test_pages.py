"""The saved maps, in Chromium."""

import itertools

import folium
import numpy as np
import pytest
import shapely
from maps import at, two_ways_round
from pages import ENDS, NASTY, SIZES, colour_at, step_lines, wait_for_zoom
from playwright.sync_api import expect

from navproto.export.city_map import Layer, layer_map
from navproto.export.files import save, save_map
from navproto.export.text import folded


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
    expect(cards.nth(1)).to_be_in_viewport(ratio=1)

    cards.nth(2).click()
    lines = folded(routes[2].to_dict()["steps"])
    expect(step_lines(page)).to_have_text([line["instruction"] for line in lines])
    page.locator(".np-step").nth(1).click()
    page.wait_for_function(
        "([lat, lon]) => navproto.viewer.map.getCenter().distanceTo([lat, lon]) < 3", arg=lines[1]["location"]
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
    m.routes("{} @{},{}".format(NASTY, *at(-150, 0)), "m").save(tmp_path / "nasty.html")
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


@pytest.fixture
def edited(open_page, helsinki, tmp_path):
    """The page of a real trip whose JSON has been given other figures, a dict for each route."""

    def open_(*routes, **changes):
        trip = helsinki.routes(*ENDS, len(routes), "exact").to_dict()
        trip |= {"routes": [route | change for route, change in zip(trip["routes"], routes, strict=True)], **changes}
        save(tmp_path / "edited.html", trip, helsinki._engine.built)
        return open_page((tmp_path / "edited.html").as_uri())

    return open_


def test_times_add_up_as_shown_and_are_on_the_citys_clock(edited):
    page = edited(
        {
            "duration_s": 869,
            "arrive": "2026-03-02T23:59:09+09:00",
            "duration_range_s": [700, 1130],
            "badges": ["usual"],
        },
        {"duration_s": 991, "arrive": "2026-03-03T00:01:11+09:00", "extra_s": 122},
        {"duration_s": 811, "arrive": "2026-03-02T23:58:11+09:00", "extra_s": -58},
        depart="2026-03-02T23:44:40+09:00",
    )
    expect(page.locator(".np-time")).to_have_text(["14 min", "17 min", "14 min"])
    expect(page.locator(".np-extra")).to_have_text(["+3 min"])
    expect(page.locator(".np-arrive")).to_have_text(["arrive 23:58", "arrive 00:01 next day", "arrive 23:58"])
    expect(page.locator(".np-stops")).to_contain_text("Mon, Mar 2, 23:44")
    expect(page.locator(".np-range")).to_have_text(["likely 11–19 min"])
    expect(page.locator(".np-card").first.locator(".np-badge")).to_have_text(["usual"])


def test_miles_and_another_language(edited):
    page = edited({"distance_m": 2092, "duration_s": 4000}, {"distance_m": 76}, units="mi", lang="ko")
    expect(page.locator(".np-card .np-length")).to_have_text(["1.3 mi", "250 ft"])
    expect(page.locator(".np-time").first).to_have_text("1시간 7분")
    expect(page.locator(".leaflet-control-scale")).to_contain_text("ft")
    expect(page.locator("html")).to_have_attribute("lang", "ko")


def test_a_change_of_name_is_no_line_of_its_own(open_page, new_map, tmp_path):
    routes = two_ways_round(new_map).routes("s", "t", 1)
    assert [step.type for step in routes[0].steps] == ["depart", "new name", "new name", "arrive"]
    routes.save(tmp_path / "trip.html")
    page = open_page((tmp_path / "trip.html").as_uri())
    expect(page.locator(".np-step")).to_have_count(2)
    expect(page.locator(".np-step .np-length")).to_have_text(["1.0 km"])


def test_paper_has_the_chosen_route_and_all_its_steps(open_page, saved):
    page = open_page(saved[1], 390, 664)
    page.locator(".np-card").nth(1).click()
    page.emulate_media(media="print")
    expect(page.locator(".np-card:visible .np-rank")).to_have_text(["2"])
    expect(page.locator("path.np-line:visible")).to_have_count(1)
    expect(page.locator(".np-bar")).to_be_hidden()
    parts = [page.locator(part).bounding_box() for part in (".np-map", ".np-stops", ".np-panel")]
    assert all(above["y"] + above["height"] <= below["y"] for above, below in itertools.pairwise(parts))
    assert page.locator(".np-panel").evaluate("panel => panel.scrollHeight <= panel.clientHeight")


def test_the_sea_is_right_of_a_cut_off_coast_and_an_island_stays_dry(open_page, new_map, tmp_path):
    m = new_map(a=(0, 0), b=(0, 900), c=(1500, 900), e=(1500, -50), p=(300, -200), q=(300, 600), r=(1700, 600))
    m.node("i", (700, 100)).node("j", (900, 100)).node("k", (900, 300)).node("l", (700, 300))
    m.node("w", (100, 650)).node("x", (400, 650)).node("y", (400, 850)).node("z", (100, 850))
    m.way("abc").way("ce", bridge="yes").way("wxyzw", None, leisure="park")
    m.ways("pqr", "ijkli", highway=None, natural="coastline").routes("a", "e").save(tmp_path / "bay.html")
    page = open_page((tmp_path / "bay.html").as_uri())
    sea, land, island, park = (colour_at(page, at(*xy)) for xy in [(500, 300), (150, 300), (800, 200), (250, 750)])
    assert max(sea) == sea[2] > sea[0] + 30
    assert max(park) == park[1] > park[2] + 20
    assert island == land != sea


def test_a_map_of_layers(open_page, helsinki, tmp_path):
    line = np.array([[24.94, 60.168], [24.95, 60.172]])
    layer = Layer(
        NASTY,
        "#d55e00",
        [({"type": kind, "coordinates": line.tolist()}, NASTY) for kind in ("LineString", "MultiPoint")],
    )
    save_map(
        tmp_path / "layers.html", layer_map(helsinki._engine.built, line, NASTY, [layer], [(60.168, 24.94, NASTY)])
    )
    page = open_page((tmp_path / "layers.html").as_uri())
    middle = page.evaluate("navproto.base.map.latLngToContainerPoint([60.17, 24.945])")
    page.mouse.move(middle["x"], middle["y"])
    expect(page.locator(".leaflet-tooltip")).to_have_text(NASTY)
    page.get_by_role("checkbox", name=NASTY).uncheck()
    page.mouse.move(middle["x"], middle["y"], steps=3)
    expect(page.locator(".leaflet-tooltip")).to_have_count(0)
    assert page.locator("img").count() == 0


def test_a_tapped_step_is_marked_and_drawn_as_an_arrow(open_page, saved):
    page, route = open_page(saved[1]), saved[0][0]
    step, marked = folded(route.to_dict()["steps"])[1], page.locator(".np-step[aria-current]")
    page.locator(".np-step").nth(1).click()
    wait_for_zoom(page, 17)
    page.locator(".np-card").nth(1).hover()
    page.mouse.move(1250, 400)
    expect(marked).to_contain_text(step["instruction"])
    expect(page.locator(".np-arrow-head")).to_be_in_viewport()
    shaft = page.evaluate("navproto.viewer.arrow.shaft.toGeoJSON(false).geometry.coordinates")
    line = shapely.geometry.shape(route.geometry)
    start, turn, end = line.project(shapely.points([shaft[0], step["location"][::-1], shaft[-1]]))
    assert start < turn < end
    assert line.distance(shapely.points(shaft)).max() < 1e-5
    page.locator(".np-card").nth(1).click()
    expect(marked.or_(page.locator(".np-arrow"))).to_have_count(0)


def test_warnings_name_a_namesake_without_its_position(open_page, saved):
    text = "Mill @52.10000,-1.20000 is 200 m from a road. It also fits Mill (near Easton) @-2.00000,1.00000."
    shown = open_page(saved[1]).evaluate("(text) => navproto.warnings([text]).textContent", text)
    assert shown == "Mill is 200 m from a road. It also fits Mill (near Easton)."
