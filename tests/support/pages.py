"""What the tests of the saved maps and of the live page share."""

import contextlib
from urllib.parse import parse_qs

import pytest

NASTY = "{{7*7}} {% x ${x} `tick` </script><img src=x onerror=alert(1)> <!-- 한밭대로"
ENDS = ("Fabianinkatu 12", "Kaivokatu 1")
PHONE = (390, 664)
SIZES = pytest.mark.parametrize("size", [(1300, 850), PHONE], ids=["desktop", "phone"])


def step_lines(page):
    return page.locator(".np-step > :nth-child(2)")


def asked(page):
    """The query in the URL, once its answer is shown. The page is asked, since `page.url` may lag behind it."""
    query = page.wait_for_function("() => location.search.includes('route_m=') && location.search.slice(1)")
    return parse_qs(query.json_value())


@contextlib.contextmanager
def time_stopped(page):
    """Meanwhile the page's timers fire only by `page.clock.run_for`, however slow the machine is."""
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 3600)
    yield
    page.clock.resume()


def wait_for_zoom(page, zoom):
    """Until its animation is over too: before that, the map ignores any other change of zoom."""
    page.wait_for_function(
        "(zoom) => navproto.viewer.map.getZoom() === zoom && !document.querySelector('.leaflet-zoom-anim')", arg=zoom
    )


def colour_at(page, point):
    """The backdrop's red, green and blue at a (lat, lon) in view."""
    return page.locator(".np-backdrop").evaluate(
        """(canvas, point) => {
            const { map } = navproto.viewer, spot = map.latLngToContainerPoint(point);
            const outer = map.getContainer().getBoundingClientRect(), own = canvas.getBoundingClientRect();
            const x = outer.x + spot.x - own.x, y = outer.y + spot.y - own.y;
            return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data.slice(0, 3)];
        }""",
        list(point),
    )


def drag(page, handle, x, y):
    handle.hover()
    page.mouse.down()
    page.mouse.move(x, y, steps=5)
    page.mouse.up()
