"""What has been released keeps working. Lines are only ever added to data/released.txt."""

from pathlib import Path

from patience import http_client
from surface import surface

RELEASED = Path(__file__).parent / "data" / "released.txt"


def test_nothing_that_was_released_is_gone_and_nothing_is_public_by_accident(helsinki, serve):
    with http_client(serve("helsinki-centre")) as client:
        today = surface(helsinki, client)
    released = set(RELEASED.read_text("utf-8").splitlines())
    assert sorted(released - today) == [], "programs may depend on these"
    assert sorted(today - released) == [], f"if these are meant to be public, add them to {RELEASED.name}"
