"""What requests to Overpass and Nominatim share: addresses, our name, and bounded retries."""

import os
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import requests

from ... import __version__
from ...base.progress import log
from ...errors import DownloadError

T = TypeVar("T")

USER_AGENT = f"navproto/{__version__} (open-source route planner)"
# What the public Overpass server asks for after a 429. It sends no Retry-After.
RATE_LIMIT_WAIT_S = 30
_LONGEST_WAIT_S = 180
_DEFAULT_URLS = {"Overpass": "https://overpass-api.de/api", "Nominatim": "https://nominatim.openstreetmap.org"}


class BusyError(Exception):
    """A refusal that is worth trying again. `sign` is how the server said it, and `asked_s` how long to wait."""

    def __init__(self, sign: str, *, is_rate_limit: bool, asked_s: int = 0) -> None:
        self.sign, self.is_rate_limit, self.asked_s = sign, is_rate_limit, asked_s


def base_url(service: str) -> str:
    return (os.environ.get(_variable(service)) or _DEFAULT_URLS[service]).rstrip("/")


def failure(service: str, what: str) -> DownloadError:
    return DownloadError(
        f"{service} at {base_url(service)} {what}. Try again later, or name another server in {_variable(service)}."
    )


def check_status(response: requests.Response, **_: Any) -> None:
    """A `requests` hook. It raises before OSMnx can begin its own endless retries."""
    if (status := response.status_code) in (429, 502, 503, 504):
        asked = response.headers.get("Retry-After", "")
        raise BusyError(f"HTTP {status}", is_rate_limit=status == 429, asked_s=int(asked) if asked.isdecimal() else 0)
    response.raise_for_status()


def with_retries(service: str, request: Callable[[], T], waits_s: Sequence[float]) -> T:
    """Tries once more after each of the waits, which the server may lengthen."""
    waits = list(waits_s)
    while True:
        try:
            return request()
        except BusyError as busy:
            why = ": it limits how much one user may ask, and wants a pause" if busy.is_rate_limit else ""
            if not waits or busy.asked_s > _LONGEST_WAIT_S:
                raise failure(service, f"is too busy ({busy.sign}){why}") from None
            least_s = RATE_LIMIT_WAIT_S if busy.is_rate_limit and service == "Overpass" else 0
            wait_s = max(waits.pop(0), busy.asked_s, least_s)
            log.warning("%s is busy (%s)%s; trying again in %g s.", service, busy.sign, why, wait_s)
            time.sleep(wait_s)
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
