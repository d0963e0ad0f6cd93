"""URLs that users give, which may hold a password or a token."""

import re
from urllib.parse import urlsplit

from ..errors import InputError


def is_url(text: str) -> bool:
    return bool(re.match(r"\s*[A-Za-z][A-Za-z0-9+.-]+://", text))


def checked_url(text: str) -> str:
    """The error does not repeat it, since there is no telling which part of a malformed URL is secret."""
    try:
        parts = urlsplit(text.strip())
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return text.strip()
    except ValueError:
        pass
    raise InputError(
        "A map's URL must begin with http:// or https:// and a host. "
        "In a password, write / as %2F, ? as %3F and # as %23. For a file on this machine, give its path."
    )


def without_login(url: str) -> str:
    """The form that names a file: its query may say which one."""
    return re.sub(r"^([^/]*://)?[^/?#]*@", r"\1", url)


def without_secrets(url: str) -> str:
    """The form that may be shown or stored: it has no user, password, query or fragment."""
    return re.sub(r"(?s)[?#].*", "", without_login(url))
