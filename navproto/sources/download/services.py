"""What requests to servers share: addresses, our name, and bounded retries."""

import os
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import requests

from ... import __version__
from ...base.progress import log
from ...base.urls import without_secrets
from ...errors import DownloadError

T = TypeVar("T")

USER_AGENT = f"navproto/{__version__} (open-source route planner)"
# What the public Overpass server asks for after a 429. It sends no Retry-After.
RATE_LIMIT_WAIT_S = 30
RATE_LIMITED = "it limits how much one user may ask, and wants a pause"
# For one request, whatever the server asks for.
_LONGEST_PATIENCE_S = 420
_DEFAULT_URLS = {"Overpass": "https://overpass-api.de/api", "Nominatim": "https://nominatim.openstreetmap.org"}


class BusyError(Exception):
    """A refusal that is worth trying again. `sign` is how the server said it, and `asked_s` how long to wait."""

    def __init__(self, sign: str, why: str = "", asked_s: int = 0) -> None:
        self.why, self.asked_s = why, asked_s
        self.cause = f"({sign}): {why}" if why else f"({sign})"


class Patience:
    """The waits that are left for one request."""

    def __init__(self, waits_s: Sequence[float]) -> None:
        self._waits_s, self._tries, self.waited_s = waits_s, 1, 0.0

    def wait(self, trouble: str, least_s: float = 0) -> bool:
        """Says what the trouble is, and waits. Returns False at once if it is time to give up."""
        if self._tries > len(self._waits_s):
            return False
        wait_s = max(self._waits_s[self._tries - 1], least_s)
        if self.waited_s + wait_s > _LONGEST_PATIENCE_S:
            return False
        self._tries += 1
        log.warning("%s; trying again in %g s (try %d of %d).", trouble, wait_s, self._tries, len(self._waits_s) + 1)
        time.sleep(wait_s)
        self.waited_s += wait_s
        return True


def is_chosen(service: str) -> bool:
    """Whether the user has named the server."""
    return bool(os.environ.get(_variable(service)))


def base_url(service: str) -> str:
    return (os.environ.get(_variable(service)) or _DEFAULT_URLS[service]).rstrip("/")


def failure(service: str, what: str) -> DownloadError:
    return DownloadError(
        f"{service} at {without_secrets(base_url(service))} {what}. "
        f"Try again later, or name another server in {_variable(service)}."
    )


def check_status(response: requests.Response, **_: Any) -> None:
    """A `requests` hook. It raises before OSMnx can begin its own endless retries."""
    if (status := response.status_code) in (429, 502, 503, 504):
        asked = response.headers.get("Retry-After", "")
        raise BusyError(f"HTTP {status}", RATE_LIMITED * (status == 429), int(asked[:9]) if asked.isdecimal() else 0)
    response.raise_for_status()


def with_retries(service: str, request: Callable[[], T], waits_s: Sequence[float]) -> T:
    """Tries once more after each of the waits, which the server may lengthen."""
    patience = Patience(waits_s)
    while True:
        try:
            return request()
        except BusyError as busy:
            least_s = RATE_LIMIT_WAIT_S if busy.why == RATE_LIMITED and service == "Overpass" else 0
            if not patience.wait(f"{service} is busy {busy.cause}", max(busy.asked_s, least_s)):
                waited = f", after {patience.waited_s:g} s of waiting" if patience.waited_s else ""
                raise failure(service, f"is too busy {busy.cause}{waited}") from None
        except requests.HTTPError as error:
            raise failure(service, f"refused the request ({str(error).partition(' for url')[0]})") from None
        except requests.Timeout:
            raise failure(service, "did not answer in time") from None
        except (requests.JSONDecodeError, requests.exceptions.ChunkedEncodingError):
            raise failure(service, "sent a reply that is empty, cut off or not JSON") from None
        except requests.RequestException:
            raise failure(service, "cannot be reached, or broke off") from None


def _variable(service: str) -> str:
    return f"NAVPROTO_{service.upper()}_URL"
