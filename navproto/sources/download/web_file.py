"""Downloading a map file from a URL. It resumes only where the server shows that the file has not changed."""

import contextlib
import itertools
import json
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import requests

from ...base import limits
from ...base.progress import log, progress_bar
from ...base.urls import without_login, without_secrets
from ...errors import DownloadError, StoreError
from .kept_folder import KEPT_DAYS, kept_folder, saving_in
from .services import USER_AGENT, BusyError, Patience, check_status

_BUSY_WAITS_S = (10, 30, 60)
_CUT_WAITS_S = (1, 2, 4)
_MOST_TRIES = 100
_SILENCE_S = 60
_WEB_PAGE = re.compile(rb"(?is)(\xef\xbb\xbf)?\s*(?=<).{0,1000}?<(!doctype html|html|head|body)\b")
# A chunk that is cut short is lost.
_CHUNK = 1 << 13


class _Version(NamedTuple):
    """What tells one state of a file from the next. `size` is 0 if the server does not say."""

    etag: str = ""
    modified: str = ""
    size: int = 0

    @property
    def validator(self) -> str:
        """For If-Range, which takes no weak ETag."""
        return self.etag if self.etag and not self.etag.startswith("W/") else self.modified


class _CutError(Exception):
    """The reply did not bring the rest of the file, and another may."""


@contextlib.contextmanager
def fetched(url: str) -> Iterator[Path]:
    """The file stays on disk until the block has succeeded, so a rerun asks only for what is missing."""
    with kept_folder(without_login(url)) as folder:
        yield _Transfer(url, folder).run()


class _Transfer:
    def __init__(self, url: str, folder: Path) -> None:
        self._url, self._shown = url, without_secrets(url)
        self._path, self._note, self._version = folder / "map", folder / "version.json", _Version()
        with contextlib.suppress(OSError, ValueError, TypeError):
            self._version = _Version(*json.loads(self._note.read_bytes()))

    def run(self) -> Path:
        busy, cut, furthest = Patience(_BUSY_WAITS_S), Patience(_CUT_WAITS_S), self._resumable_bytes()
        for _ in range(_MOST_TRIES):
            try:
                self._request()
            except BusyError as error:
                if not busy.wait(f"{self._shown} is busy {error.cause}", error.asked_s):
                    raise self._failure(f"the server is too busy {error.cause}") from None
            except _CutError:
                if self._resumable_bytes() > furthest:  # a poor line is borne with as long as it gets on
                    cut, furthest = Patience(_CUT_WAITS_S), self._resumable_bytes()
                if not cut.wait(f"The download broke off at {_megabytes(self._bytes())}"):
                    break
            except requests.HTTPError as error:
                raise self._failure(f"the server answered HTTP {error.response.status_code}") from None
            except requests.TooManyRedirects:
                raise self._failure("it redirects without end") from None
            except requests.exceptions.SSLError:
                raise self._failure("no secure connection could be made, or its certificate is not trusted") from None
            except (requests.RequestException, ValueError):  # their texts may hold the URL's secrets
                raise self._failure("the server cannot be reached, or does not answer") from None
            else:
                return self._path
        raise self._failure("the connection keeps breaking off")

    def _request(self) -> None:
        # Of a whole file, the last byte is asked for again, which shows whether it is still current.
        start = min(self._resumable_bytes(), max(self._version.size - 1, 0))
        headers = {"User-Agent": USER_AGENT, "Accept-Encoding": "identity"}
        if start:
            headers |= {"Range": f"bytes={start}-", "If-Range": self._version.validator}
        with requests.get(self._url, headers=headers, stream=True, timeout=_SILENCE_S) as response:
            first, version = _content_of(response)
            is_rest = response.status_code == 206 and (first, version) == (start, self._version)
            if start and not is_rest and response.status_code in (206, 416):
                # Not every server heeds If-Range.
                log.info("The file has changed on the server, so it starts again.")
                self._version = _Version()
                return self._request()
            check_status(response)
            if response.status_code != 200 and first != start:
                raise self._failure(f"the server answered HTTP {response.status_code}, with no file")
            try:
                return self._receive(response.iter_content(_CHUNK), start if is_rest else 0, version)
            except requests.RequestException:
                raise _CutError from None

    def _receive(self, chunks: Iterator[bytes], start: int, version: _Version) -> None:
        self._check_size(version.size)
        head = next(chunks, b"")
        if not start and _WEB_PAGE.match(head):
            raise self._failure("it is a web page, not a map, as when a site wants a login")
        if not start and self._bytes():
            log.info("The file has changed, or the server cannot resume, so it starts again.")
        size = f" ({_megabytes(version.size)})" if version.size else ""
        label = f"Resuming {self._shown}{size} at {_megabytes(start)}" if start else f"Downloading {self._shown}{size}"
        with saving_in(self._path.parent), self._path.open("r+b" if start else "wb") as file:
            if (free := shutil.disk_usage(self._path.parent).free) < version.size - start:
                raise StoreError(
                    f"{self._shown} needs {_megabytes(version.size - start)}, and {self._path.parent} has "
                    f"{_megabytes(free)} free. Make room, or set NAVPROTO_HOME to a folder on another disk."
                )
            # The old bytes have gone before the new version is noted, so no crash can leave the two together.
            self._version = version
            self._note.write_text(json.dumps(version))
            file.seek(start)
            with progress_bar(label, "bytes", version.size or None, start) as bar:
                for chunk in itertools.chain([head], chunks):
                    self._check_size(file.tell() + len(chunk))
                    bar.update(file.write(chunk))
        if self._bytes() < version.size:
            raise _CutError

    def _check_size(self, size: int) -> None:
        if size > limits.MAX_DOWNLOAD_BYTES:
            self._version = _Version()
            shutil.rmtree(self._path.parent, ignore_errors=True)
            raise DownloadError(
                f"{self._shown} is past the limit of {limits.MAX_DOWNLOAD_BYTES / 1024**3:g} GB for a download. "
                "Choose the extract of a smaller region."
            )

    def _bytes(self) -> int:
        return self._path.stat().st_size if self._path.exists() else 0

    def _resumable_bytes(self) -> int:
        return self._bytes() if self._version.validator and self._bytes() <= self._version.size else 0

    def _failure(self, cause: str) -> DownloadError:
        have = self._resumable_bytes()
        kept = f" {_megabytes(have)} arrived, and the same command resumes within {KEPT_DAYS} days." if have else ""
        return DownloadError(
            f"Cannot download {self._shown}: {cause}.{kept} Check the address, or fetch the file and give its path."
        )


def _content_of(response: requests.Response) -> tuple[int | None, _Version]:
    """Where in the file a partial reply begins, and of which version it is. A recompressed one has none."""
    headers = response.headers
    if headers.get("Content-Encoding", "identity") != "identity":
        return None, _Version()
    part = re.fullmatch(r"bytes ([0-9]{1,18})-[0-9]+/([0-9]{1,18})", headers.get("Content-Range", ""))
    size = part[2] if part else headers.get("Content-Length", "")
    version = _Version(headers.get("ETag", ""), headers.get("Last-Modified", ""), int(size) if size.isdecimal() else 0)
    return int(part[1]) if part else None, version


def _megabytes(count: int) -> str:
    return f"{count / 1024**2:,.1f} MB"
