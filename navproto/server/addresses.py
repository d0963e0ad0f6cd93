"""Where the service can be reached. Nothing here sends a packet or asks a name server."""

import contextlib
import ipaddress
import re
import socket
from urllib.parse import urlsplit

import ifaddr

Address = ipaddress.IPv4Address | ipaddress.IPv6Address

_HOST_NAME = re.compile(r"[a-z0-9-]{1,63}(?:\.[a-z0-9-]{1,63})*")
_WARNING = (
    "The browser will warn that the connection is not private, because this machine signed its own certificate. "
    "The connection is still encrypted. On a network that you trust, choose Advanced or Show Details, and go on."
)


def url_of(scheme: str, host: str, port: int | None) -> str:
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/"


def names_for(host: str) -> set[str | Address]:
    """All that a browser may call this machine while it listens on `host`."""
    machine = socket.gethostname().lower()
    names = ("localhost", machine, f"{machine.partition('.')[0]}.local", host.lower(), "127.0.0.1", "::1")
    known = {_parsed(name) for name in names} | set(_own_addresses(host))
    return {name for name in known if (_HOST_NAME.fullmatch(name) if isinstance(name, str) else int(name))}


def advice_for_phones(url: str, *, is_self_signed: bool) -> list[str]:
    """What to tell someone who serves at this URL."""
    parts = urlsplit(url)
    host = _parsed(parts.hostname or "0.0.0.0")
    is_private = host == "localhost" if isinstance(host, str) else host.is_loopback
    if parts.scheme != "https":
        return [] if is_private else ["A phone gives its position only over https. To drive with one, add --https."]
    hosts = [host] if isinstance(host, str) or not host.is_unspecified else _own_addresses(str(host))
    if is_private:
        advice = "Only this machine can connect. For a phone, add --host 0.0.0.0, which lets in all on your network."
    elif hosts:
        urls = (url_of("https", str(other), parts.port) for other in hosts)
        advice = f"On a phone in the same network, open {' or '.join(urls)}"
    else:
        advice = "This machine is on no network. Join the phone's Wi-Fi or hotspot, and start again."
    return [advice, _WARNING] if is_self_signed else [advice]


def _own_addresses(host: str) -> list[Address]:
    """Those that others can use. Only of the host's IP version, since IPv6 addresses change daily."""
    texts = (ip.ip if isinstance(ip.ip, str) else ip.ip[0] for adapter in ifaddr.get_adapters() for ip in adapter.ips)
    addresses = (ipaddress.ip_address(text) for text in dict.fromkeys(texts) if (":" in text) == (":" in host))
    return [address for address in addresses if not (address.is_loopback or address.is_link_local)]


def _parsed(host: str) -> str | Address:
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(host.partition("%")[0])
    return host
