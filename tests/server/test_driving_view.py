"""The driving view in Chromium, with emulated positions, clock, voice and wake lock."""

import datetime
import re
from urllib.parse import urlencode

import pytest
from driving import along, grid_town
from maps import Map, at
from pages import NASTY, PHONE, time_stopped
from playwright.sync_api import expect

# Noon on the town's clock.
NOON = datetime.datetime(2026, 6, 1, 10, tzinfo=datetime.UTC)
DEVICES = """
    window.spoken = [];
    window.locks = [];
    speechSynthesis.speak = (utterance) => {
        if (utterance.text) spoken.push([utterance.lang, utterance.text]);
        utterance.onend?.();
    };
    navigator.wakeLock.request = async () => {
        locks.push({ held: true, release() { this.held = false; } });
        return locks.at(-1);
    };
    AbortSignal.timeout = () => new AbortController().signal; // A busy machine is no outage.
"""


def text_of(x, y):
    return "{},{}".format(*at(x, y))


@pytest.fixture(scope="module")
def town(serve, tmp_path_factory):
    m = grid_town(lambda: Map(tmp_path_factory.mktemp("grid") / "map.osm"), side=4, maxspeed="30")
    m.node("end", (800, 600)).way(((3, 3), "end"), name=NASTY)
    return serve(m.save())


@pytest.fixture
def plan(open_page, town):
    def open_(origin=(30, 0), destination=(600, 330), errors=(), **query):
        page = open_page(town + "/health", *PHONE, expected_errors=[*errors, "404"])
        page.clock.set_fixed_time(NOON)
        page.add_init_script(DEVICES)
        page.goto(f"{town}/?{urlencode({'origin': text_of(*origin), 'destination': text_of(*destination)} | query)}")
        expect(page.locator(".np-card").first).to_be_visible()
        return page

    return open_


class Car:
    """It drives at 10 m/s, with a fix every 2.5 s."""

    def __init__(self, page, place=(30, 0)):
        self.page, self.place, self.now = page, place, NOON
        page.context.grant_permissions(["geolocation"])
        self.report(place)
        page.locator("#start").click()
        self.wait()

    def report(self, place):
        self.place, (lat, lon) = place, at(*place)
        self.page.context.set_geolocation({"latitude": lat, "longitude": lon, "accuracy": 5})

    def wait(self):
        self.page.wait_for_function(
            """([lat, lon]) => {
                const { arrived, fix, askedAt } = navproto.driving?.drive ?? {};
                return arrived || (fix?.lat === lat && fix.lon === lon && !askedAt);
            }""",
            arg=at(*self.place),
            polling=5,
        )

    def drive(self, *corners):
        for place in list(along([self.place, *corners], gap_s=2.5))[1:]:
            self.now += datetime.timedelta(seconds=2.5)
            self.page.clock.set_fixed_time(self.now)
            self.report(place)
            self.wait()


def spoken(page):
    """Since it was last asked."""
    return " ".join(text for _, text in page.evaluate("spoken.splice(0)"))


def expect_heading(page, degrees):
    page.wait_for_function(
        "(degrees) => Math.cos(((navproto.driving?.map.camera.heading - degrees) * Math.PI) / 180) > 0.99", arg=degrees
    )


def test_a_whole_drive_with_a_wrong_turn_a_reload_and_an_outage(plan):
    page, urls = plan(destination=(750, 600), via=text_of(300, 0), errors=["ERR_FAILED"]), []
    banner, notice, address = page.locator("#banner"), page.locator("#notice"), page.url
    page.on("request", lambda request: urls.append(request.url))
    car = Car(page)
    assert "east on Row 0" in spoken(page)
    expect(page.get_by_label("Speed limit 30 km/h")).to_be_visible()
    expect(page.locator("#arrival")).to_have_text(re.compile(r"12:0[2-6]"))
    expect(page.locator("#drive")).not_to_have_class(re.compile("np-night"))
    expect_heading(page, 90)
    page.evaluate("locks[0].release(); document.dispatchEvent(new Event('visibilitychange'))")
    assert page.evaluate("locks.map((lock) => lock.held)") == [False, True]

    car.drive((200, 0), (200, 100))
    assert "new route" in spoken(page)
    expect_heading(page, 0)
    assert all("?" not in url for url in urls)
    assert page.url == address

    before = banner.inner_text()
    page.reload()
    expect(banner).to_have_text(before, use_inner_text=True)
    car.wait()
    car.drive((200, 200), (400, 200), (400, 0), (290, 0))
    assert "reached your stop" in spoken(page)
    car.drive((200, 0), (200, 600), (330, 600))

    page.route("**/api/navigate", lambda route: route.abort())
    car.drive((400, 600), (400, 500))
    expect(notice).to_contain_text("No connection")
    expect(banner).to_contain_text("Go back to the blue line")
    page.unroute("**/api/navigate")
    expect(notice).to_be_hidden()
    car.drive((400, 400), (600, 400), (600, 425))
    spoken(page)

    page.route("**/api/navigate", lambda route: route.abort())
    car.drive((600, 500))
    expect(banner).to_contain_text("100 mTurn right onto " + NASTY)
    car.drive((600, 600), (650, 600))
    assert "Turn right onto" in spoken(page)
    page.unroute("**/api/navigate")
    expect(notice).to_be_hidden()
    car.drive((750, 600))
    expect(banner).to_contain_text("You have arrived")
    assert spoken(page).count("You have arrived") == 1
    assert page.evaluate("[sessionStorage.length, locks.at(-1).held]") == [0, False]
    page.get_by_role("button", name="Done").click()
    expect(page.locator(".np-card").first).to_be_visible()


def test_a_refused_state_starts_again_with_the_stops_that_remain(plan):
    page = plan(via=text_of(130, 0), errors=["400"])
    car = Car(page)
    car.drive((180, 0))
    page.evaluate("navproto.driving.drive.kept.state.roads++")
    with page.expect_request("**/navigate/start") as restart:
        car.drive((195, 0))
    asked = restart.value.post_data_json
    assert (tuple(map(float, asked["origin"].split(","))), asked["via"]) == (at(195, 0), [])
    expect(page.locator("#notice")).to_be_hidden()
    car.drive((600, 0), (600, 330))
    expect(page.locator("#banner")).to_contain_text("You have arrived")


def test_a_choice_is_tapped_after_a_reload_and_the_map_comes_back(plan):
    page = plan(lang="de", units="mi")
    Car(page).drive((80, 0))
    assert {lang for lang, _ in page.evaluate("spoken")} == {"de-DE"}
    expect(page.locator("#banner b")).to_have_text(re.compile(r"\d (ft|mi)"))
    page.get_by_label("Stumm").click()
    page.reload()
    expect_heading(page, 90)
    page.mouse.move(370, 250)
    page.mouse.down()
    page.mouse.move(270, 350, steps=3)
    page.mouse.up()
    page.get_by_role("button", name="Zentrieren").click()
    expect(page.locator("#recentre")).to_be_hidden()

    page.locator("#overview").click()
    # The next frame may show other buttons, so only the tap itself tells which one was the first.
    page.evaluate("addEventListener('click', ({ target }) => (window.tapped = target.ariaLabel), true)")
    with page.expect_response(lambda reply: "take" in (reply.request.post_data or "")) as taken:
        page.locator("#choices button:visible").first.click()
    summary = page.evaluate("tapped").split(", ", 1)[1]
    # Roads of one length tie for the summary, so the route may go by others of its roads.
    roads = {step["name"] for step in taken.value.json()["route"]["steps"]}
    assert set(summary.removeprefix("über ").split(" und ")) <= roads
    expect(page.locator("#banner")).to_contain_text(taken.value.json()["step"]["instruction"])
    assert spoken(page) == ""
    page.get_by_role("button", name="Ende").click()
    page.reload()
    expect(page.locator(".np-card").first).to_be_visible()


def test_preview_drives_by_itself_at_the_planned_hour(plan):
    page = plan(origin=(340, 0), destination=(400, 60), lang="ko", depart="2026-06-01 23:30")
    page.locator("#preview").click()
    expect(page.locator("#drive")).to_have_class(re.compile("np-night"))
    expect(page.locator("#arrival")).to_contain_text("23:30")
    expect(page.locator("#banner")).to_contain_text("도착했습니다")
    assert "좌회전" in spoken(page)


def test_the_lanes_that_serve_are_lit(open_page, serve, new_map):
    m = new_map(a=(0, 0), b=(300, 0), c=(600, 0), d=(300, 300))
    m.way("ab", oneway="yes", **{"turn:lanes": "left|left;through|through"}).ways("bc", "bd", "cd", "da")
    page = open_page(f"{serve(m.save())}/?origin={text_of(30, 0)}&destination={text_of(300, 100)}", *PHONE)
    with time_stopped(page):  # so that the preview does not drive past the junction
        page.locator("#preview").click()
        expect(page.locator(".np-lane")).to_have_count(3)
        arrows = page.evaluate(
            """[...document.querySelectorAll(".np-lane")]
                .map((lane) => [...lane.children].map((arrow) => arrow.matches(".np-lit.np-mirrored")))"""
        )
        assert arrows == [[True], [True, False], [False]]
        expect(page.locator(".np-lit")).to_have_count(2)


def test_without_a_position_the_page_says_why(plan):
    page = plan()
    page.context.grant_permissions([])
    page.locator("#start").click()
    expect(page.locator("#status")).to_contain_text("Your location is blocked")
    page.evaluate("Object.defineProperty(window, 'isSecureContext', { value: false })")
    page.locator("#start").click()
    expect(page.locator("#status")).to_contain_text("--https")
