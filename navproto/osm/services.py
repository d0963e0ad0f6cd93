"""What requests to Overpass and Nominatim share: addresses, our name, and bounded retries."""

import os
import time
from collections.abc import Callable
from typing import Any, TypeVar

import requests

from .. import __version__
from ..base.progress import log
from ..errors import DownloadError

T = TypeVar("T")

USER_AGENT = f"navproto/{__version__} (open-source route planner)"
RETRY_WAITS_S = (2, 8, 20)
_LONGEST_WAIT_S = 60
_DEFAULT_URLS = {"Overpass": "https://overpass-api.de/api", "Nominatim": "https://nominatim.openstreetmap.org"}


class _BusyError(Exception):
    def __init__(self, status: int, wait_s: int) -> None:
        self.status, self.wait_s = status, wait_s


def base_url(service: str) -> str:
    return (os.environ.get(_variable(service)) or _DEFAULT_URLS[service]).rstrip("/")


def failure(service: str, what: str) -> DownloadError:
    return DownloadError(
        f"{service} at {base_url(service)} {what}. Try again later, or name another server in {_variable(service)}."
    )


def check_status(response: requests.Response, **_: Any) -> None:
    """A `requests` hook. It raises before OSMnx can begin its own endless retries."""
    if response.status_code in (429, 502, 503, 504):
        asked = response.headers.get("Retry-After", "")
        raise _BusyError(response.status_code, int(asked) if asked.isdecimal() else 0)
    response.raise_for_status()


def with_retries(service: str, request: Callable[[], T]) -> T:
    waits = list(RETRY_WAITS_S)
    while True:
        try:
            return request()
        except _BusyError as busy:
            if not waits or busy.wait_s > _LONGEST_WAIT_S:
                raise failure(service, f"is too busy (HTTP {busy.status})") from None
            wait_s = max(waits.pop(0), busy.wait_s)
            log.warning("%s is busy (HTTP %d); trying again in %g s.", service, busy.status, wait_s)
            time.sleep(wait_s)
        except requests.HTTPError as error:
            raise failure(service, f"refused the request ({str(error).partition(' for url')[0]})") from None
        except requests.Timeout:
            raise failure(service, "did not answer in time") from None
        except (requests.JSONDecodeError, requests.exceptions.ChunkedEncodingError):
            raise failure(service, "sent a reply that is empty, cut off or not JSON") from None
        except requests.RequestException:
            raise failure(service, "cannot be reached") from None


def _variable(service: str) -> str:
    return f"NAVPROTO_{service.upper()}_URL"
