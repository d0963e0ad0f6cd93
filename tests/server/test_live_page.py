"""The live page, by clicking and typing in Chromium."""

import json
import re
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest
from maps import two_ways_round
from pages import ENDS, NASTY, PHONE, SIZES, asked, drag, step_lines, time_stopped, wait_for_zoom
from patience import http_client
from playwright.sync_api import expect

STOP = "Unioninkatu 20"
# A blank page leaves now, and some of the city's streets are closed at some hours.
AT_NOON = """
import datetime, navproto.base.clock
navproto.base.clock.this_moment = lambda: datetime.datetime(2026, 3, 2, 10, tzinfo=datetime.UTC)
"""


@pytest.fixture(scope="module")
def live(serve):
    return serve("helsinki-centre", prelude=AT_NOON)


@pytest.fixture
def open_trip(open_page, live):
    def open_(*size, expected_errors=(), **query):
        query = {"origin": ENDS[0], "destination": ENDS[1]} | query
        page = open_page(f"{live}/?{urlencode(query, doseq=True)}", *size, expected_errors=expected_errors)
        expect(page.locator(".np-card").first).to_be_visible()
        return page

    return open_


def box(page, name):
    return page.get_by_role("combobox", name=name, exact=True)


def type_without_a_pause(page, text):
    """A pause would bring suggestions for part of the text, which give way to others in the middle of a click."""
    with time_stopped(page):
        page.keyboard.type(text)


def downloaded(page, link):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    return download.value.path()


def expect_routes(page, routes):
    expect(page.locator(".np-summary")).to_have_text([route.summary for route in routes])


@SIZES
def test_typing_shows_boxes_map_and_cards_at_once(open_page, live, helsinki, size):
    page = open_page(live + "/", *size)
    expect(page.locator("#status")).to_contain_text("Type two addresses")
    box(page, "From").focus()
    type_without_a_pause(page, "12 Fabianink")
    page.get_by_role("option", name="Fabianinkatu 12").click()
    page.keyboard.type("kaivokatu 1\n")
    for part in (box(page, "From"), box(page, "To"), page.locator(".np-map"), page.locator(".np-card").first):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.locator(".np-map").bounding_box()["height"] > 250
    expect(page.locator(".np-arrive").first).to_be_visible()
    expect(page.get_by_label("Method")).to_be_hidden()
    expect(page.locator(".np-notes")).not_to_contain_text("asked for")
    expect(page.locator(".np-footnote")).to_contain_text("asked for")

    page.get_by_label("Departure").select_option("Any time")
    page.get_by_role("button", name="Options").click()
    page.get_by_label("Optimize").select_option("distance")
    page.get_by_text("Advanced").click()
    page.get_by_label("Show TMPS").check()
    shortest = helsinki.routes(*ENDS, optimize="distance")
    expect_routes(page, [*shortest, *helsinki.routes(*ENDS, method="tmps", optimize="distance")])
    features = json.loads(downloaded(page, "GeoJSON").read_bytes())["features"]
    assert [feature["geometry"] for feature in features] == [route.geometry for route in shortest]


def test_a_link_and_downloads_keep_the_chosen_route(open_trip, open_page, helsinki, tmp_path):
    page, third = open_trip(*PHONE, method="exact"), helsinki.routes(*ENDS, method="exact")[2]
    page.locator(".np-card").nth(2).click()
    (track,) = ElementTree.parse(downloaded(page, "GPX")).findall("{*}trk")
    points = [[float(point.get("lon")), float(point.get("lat"))] for point in track.findall(".//{*}trkpt")]
    assert points == [pytest.approx(point, abs=1e-7) for point in third.geometry["coordinates"]]
    (tmp_path / "trip.html").write_bytes(downloaded(page, "HTML").read_bytes())
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    with time_stopped(page):
        page.get_by_role("button", name="Copy link").click()
        expect(page.get_by_role("button", name="Copied")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")
    # The third link stands for one made before traffic changed the order.
    for url in (link, (tmp_path / "trip.html").as_uri(), link.replace("route=3", "route=1")):
        chosen = open_page(url, *PHONE).locator('.np-card[aria-pressed="true"] .np-rank')
        expect(chosen).to_have_text("3")
        expect(chosen).to_be_in_viewport()
    expect(open_trip(route=2, route_m=1).locator("#status")).to_contain_text("not among the best now")


def test_the_api_finds_the_chosen_route_or_says_that_it_is_gone(live):
    def ask(**choice):
        query = {"origin": ENDS[0], "destination": ENDS[1], "method": "exact", **choice}
        with http_client(live) as client:
            return client.get("/api/route", params=query).json()

    third = ask()["routes"][2]
    assert ask(route=3)["routes"] == ask(route=1, route_m=third["distance_m"])["routes"] == [third]
    assert "no route 6: this trip has 5" in ask(route=6, format="gpx")["message"]
    assert "no longer" in ask(route=3, route_m=1, format="gpx")["message"]


def test_clicks_fill_empty_ends_and_then_only_offer(open_page, live):
    page = open_page(live + "/")
    expect(page.locator("#status")).to_contain_text("click the map")
    zoom = page.evaluate("navproto.viewer.map.getZoom()")
    with time_stopped(page):
        page.mouse.dblclick(850, 450)
        page.clock.run_for(400)
    wait_for_zoom(page, zoom + 1)
    expect(box(page, "From")).to_be_empty()
    page.get_by_role("button", name="Fit").click()
    page.mouse.click(760, 560)
    page.mouse.click(930, 380)
    trip = asked(page)

    page.mouse.click(1150, 700)
    expect(page.get_by_role("button", name="Go here")).to_be_visible()
    page.mouse.click(500, 700)
    expect(page.get_by_role("button", name="Go here")).to_have_count(0)
    assert asked(page) == trip
    page.mouse.click(1150, 600)
    page.get_by_role("button", name="Stop here").click()
    with_stop = asked(page)
    assert (with_stop["destination"], len(with_stop["via"])) == (trip["destination"], 1)
    drag(page, page.locator(".np-map .np-pin", has_text="B"), 900, 520)
    assert asked(page)["via"] != with_stop["via"]
    assert asked(page)["destination"] == trip["destination"]


def test_back_and_forward_walk_through_the_trips_that_were_shown(open_trip, helsinki):
    page = open_trip(method="exact", expected_errors=["400"])
    page.locator(".np-card").nth(1).click()
    box(page, "To").fill("qqqq zzzz")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("qqqq zzzz")
    box(page, "To").fill(STOP)
    page.keyboard.press("Enter")
    expect_routes(page, helsinki.routes(ENDS[0], STOP, method="exact"))
    page.keyboard.type(" half typed")
    page.go_back()
    expect(box(page, "To")).to_have_value(ENDS[1])
    expect_routes(page, helsinki.routes(*ENDS, method="exact"))
    expect(page.locator(".np-steps h2")).to_have_text("Steps of route 2")
    page.go_forward()
    expect(box(page, "To")).to_have_value(STOP)
    expect_routes(page, helsinki.routes(ENDS[0], STOP, method="exact"))


def test_stops_are_suggested_reordered_and_removed(open_trip):
    def order():
        query = asked(page)
        return [place.split(",")[0] for name in ("origin", "via", "destination") for place in query.get(name, [])]

    page, (start, end) = open_trip(*PHONE), ENDS
    page.get_by_role("button", name="Add stop").click()
    type_without_a_pause(page, "20 Unionink")
    page.get_by_role("option", name=STOP).click()
    assert order() == [start, STOP, end]
    expect(page.locator(".np-map .np-pin")).to_have_text(["A", "B", "C"])
    drag(page, page.get_by_role("button", name="Move C"), 30, 10)
    assert order() == [end, start, STOP]
    page.keyboard.press("ArrowDown")
    assert order() == [start, end, STOP]
    page.get_by_role("button", name="Reverse").click()
    assert order() == [STOP, end, start]
    page.get_by_role("button", name="Remove stop 1").click()
    assert order() == [STOP, start]


def test_a_kind_of_place_is_offered_as_the_nearest(open_trip, helsinki):
    page = open_trip()
    box(page, "To").fill("pharmacy")
    page.get_by_role("option", name="the nearest").wait_for()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    nearest = helsinki.routes(ENDS[0], "pharmacy").destination
    expect(page.locator(".np-found").last).to_have_text(nearest.label.partition(" @")[0])


def test_my_location(open_trip):
    page = open_trip(*PHONE)
    page.context.grant_permissions([])
    page.get_by_role("button", name="My location").click()
    expect(page.locator("#status")).to_contain_text("blocked")
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": 48.0, "longitude": 11.0})
    page.get_by_role("button", name="My location").click()
    expect(page.locator("#status")).to_contain_text("outside the map")
    expect(box(page, "From")).to_have_value(ENDS[0])
    page.context.set_geolocation({"latitude": 60.168, "longitude": 24.945})
    page.get_by_role("button", name="My location").click()
    expect(box(page, "From")).to_have_value("My location")
    assert asked(page)["origin"] == ["60.168000, 24.945000"]


def test_departure_units_and_language(open_trip, helsinki):
    page = open_trip()
    expect(page.locator(".np-arrive")).to_have_count(0)
    page.get_by_label("Departure").select_option("Leave at…")
    page.get_by_label("Date and time").fill("2026-03-02T08:15")
    route = helsinki.routes(*ENDS, depart="2026-03-02 08:15", lang="de", units="mi")[0]
    expect(page.locator(".np-arrive").first).to_have_text(f"arrive 08:{15 + round(route.duration_s / 60)}")
    page.get_by_role("button", name="Options").click()
    expect(page.locator('[value="usual"]')).to_be_disabled()
    page.get_by_label("Units").select_option("Miles")
    expect(page.locator(".np-card").first).to_contain_text(f"{route.distance_m / 1609.344:.1f} mi")
    page.get_by_label("Language").select_option("Deutsch")
    expect(step_lines(page).last).to_have_text(route.steps[-1].instruction)
    expect(box(page, "Nach")).to_have_value(ENDS[1])
    expect(page.get_by_label("Datum und Uhrzeit")).to_have_value("2026-03-02T08:15")


def test_arriving_by_a_time(open_trip, helsinki):
    page = open_trip()
    page.get_by_label("Departure").select_option("Arrive by…")
    page.get_by_label("Date and time").fill("2026-03-02T09:00")
    leave = f"leave {helsinki.routes(*ENDS, arrive_by='2026-03-02 09:00')[0].depart:%H:%M}"
    expect(page.locator(".np-arrive").first).to_have_text(leave)
    page.reload()
    expect(page.locator(".np-arrive").first).to_have_text(leave)
    expect(page.get_by_label("Departure")).to_have_value("by")
    page.get_by_role("button", name="Preview").click()
    page.wait_for_function("() => Boolean(navproto.driving)")


def test_usual_is_offered_where_the_city_has_learned(open_trip):
    page = open_trip(expected_errors=["400"])
    page.route("**/health*", lambda route: route.fulfill(json=route.fetch().json() | {"learned_modes": ["car"]}))
    page.reload()
    expect(page.locator(".np-card").first).to_be_visible()
    page.get_by_role("button", name="Options").click()
    with page.expect_request(re.compile("api/route.*optimize=usual")):
        page.get_by_label("Optimize").select_option("As drivers here go")


def test_reach(open_trip, helsinki):
    page = open_trip(*PHONE)
    page.get_by_role("button", name="Reach").click()
    expect(page.locator("#reach li")).to_have_text(["5 min", "10 min", "15 min"])
    page.get_by_label("minutes").fill("1 2")
    page.get_by_label("Direction").select_option("To A within")
    expect(page.get_by_role("link", name="GeoJSON")).to_have_attribute("href", re.compile("arriving=true"))
    expect(page.locator("#reach li")).to_have_text(["1 min", "2 min"])
    expect(page.locator("path.np-reach")).to_have_count(2)
    assert json.loads(downloaded(page, "GeoJSON").read_bytes())["arriving"] is True
    page.get_by_role("button", name="Reach").click()
    expect_routes(page, helsinki.routes(*ENDS))


def test_problems_and_text_on_the_live_page(open_page, serve, new_map):
    m = (
        two_ways_round(new_map, name=NASTY)
        .node("x", (-190, 5), name="Corner House", tourism="hotel")
        .node("y", (790, 5), name="Corner House", tourism="hotel")
    )
    query = urlencode({"origin": "Corner House", "destination": "<b>{{7*7}}"})
    page = open_page(f"{serve(m.save())}/?{query}", expected_errors=["400"])
    page.locator("#status button").first.click()
    expect(page.locator("#status")).to_contain_text("Nothing in this city matches '<b>{{7*7}}'")
    box(page, "To").fill("tick")
    page.get_by_role("option", name="한밭대로").click()
    expect(page.locator(".np-steps")).to_contain_text(NASTY)
    assert page.locator("img, #status b").count() == 0


def test_namesakes_can_be_told_apart_on_a_page_that_opens_on_the_roads(open_page, serve, new_map):
    m = two_ways_round(new_map).node("x", (-190, 5), name="Corner House", tourism="hotel")
    m.node("y", (790, 5), name="Corner House", tourism="hostel").node("z", (700, 50), name="Eastside", place="suburb")
    m.node("o", (0, -5), name="Old Mill", tourism="attraction")
    m.node("f", (90_000, 0)).way("tf", highway=None, route="ferry", motor_vehicle="yes")
    m.node("p", (0, 50_000)).node("q", (100, 50_000)).way("pq")
    page = open_page(serve(m.save()) + "/", expected_errors=["400"])
    expect(page.locator("#status")).to_contain_text("Type two addresses")
    assert (
        1000
        < page.evaluate("(b => b.getNorthWest().distanceTo(b.getNorthEast()))(navproto.viewer.map.getBounds())")
        < 2000
    )
    box(page, "From").fill("Old Mill")
    box(page, "From").press("Enter")
    expect(page.locator(".np-map .np-pin:not(.np-candidate)")).to_have_text("A")
    box(page, "To").fill("Corner House")
    pins = page.locator(".np-map .np-candidate")
    for rows in (page.get_by_role("listbox").get_by_role("option"), page.locator("#status button")):
        expect(rows.filter(has_text="hotel")).to_contain_text("190 m from A")
        hostel = rows.filter(has_text="hostel")
        expect(hostel).to_contain_text("Eastside · hostel · 790 m from A")
        expect(pins).to_have_text(["1", "2"])
        number = hostel.locator(".np-candidate").inner_text()
        box(page, "To").press("Enter")
        expect(page.locator("#status")).to_contain_text("Which one?")
        expect(page.locator(".np-busy")).to_have_count(0)
    pins.filter(has_text=number).click()
    expect(page.locator(".np-card .np-length").first).to_have_text("790 m")
    expect(pins).to_have_count(0)


def test_reach_says_that_it_is_working_and_where_the_map_ends(open_trip):
    page, held = open_trip(), []
    page.route("**/api/reach*", lambda route, _request: held.append(route))
    with page.expect_request("**/api/reach*"):
        page.get_by_role("button", name="Reach").click()
    expect(page.locator("#status")).to_have_text("Working out the reach…")
    while not held:  # The request is announced before it is handed over.
        page.wait_for_timeout(10)
    held[0].continue_()
    expect(page.locator(".np-map-edge")).to_be_visible()
    expect(page.locator("#reach-result")).to_contain_text("The edge of the map cuts off")
    expect(page.locator("#status")).to_be_empty()
