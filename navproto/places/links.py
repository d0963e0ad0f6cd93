"""Points in WKT, GeoJSON and the links of map sites, read without any network."""

import re
from urllib.parse import parse_qsl, unquote_plus, urlsplit

from ..errors import InputError

_NUMBER = r"[-+]?[0-9]+(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?"
_LAT, _LON = rf"(?P<lat>{_NUMBER})", rf"(?P<lon>{_NUMBER})"
_POINTS = [
    re.compile(rf"(?i)(?:srid=4326; ?)?<?point ?[zm]* ?\( ?{_LON}(?: ?, ?| ){_LAT}(?: {_NUMBER}){{0,2}} ?\)>?"),
    re.compile(rf"""\{{(?=.*["']Point["']).*["']coordinates["'] ?: ?[\[(] ?{_LON} ?, ?{_LAT}.*"""),
]
_MAY_BE_WRAPPED = re.compile(r"[(/{:;]|empty", re.IGNORECASE)
_OTHER_WKT = re.compile(
    r"srid=[0-9]+;.*|(?:multi)?(?:point|linestring|polygon|geometrycollection) ?(?:z|m|zm)? ?(?:\([-+(0-9 .].*|empty)",
    re.IGNORECASE,
)
_LINK = re.compile(
    r"(?:https?|maps|waze|om)://\S.*|(?:[a-z0-9-]+\.)+[a-z]{2,}/(?:maps|go/|[?#]|\S*[=@]|[a-z0-9]{8}).*"
    r"|(?:www\.)?(?:osm|openstreetmap)\.org/.*",
    re.IGNORECASE,
)

# By a part of the link's host, where the point is. A marker comes before the middle of the view.
_BY_SITE = {
    "yandex.": [rf"[?&](?:whatshere\[point\]|poi\[point\]|pt)={_LON},{_LAT}", rf"[?&]ll={_LON},{_LAT}"],
    "2gis.": [rf"/{_LON},{_LAT}", rf"[?&]m={_LON},{_LAT}"],
    "mapy.": [rf"[?&]id={_LON},{_LAT}", rf"[?&]x={_LON}&y={_LAT}"],
    "kakao.": [rf"/link/\w+/(?:[^/]*,)?{_LAT},{_LON}$"],
    "naver.": [rf"[?&]c=(?=1[23][0-9]\.){_LON},{_LAT}"],
    "bing.": [rf"[?&]sp=point\.{_LAT}_{_LON}", rf"[?&]rtp=.*pos\.{_LAT}_{_LON}", rf"[?&]cp={_LAT}~{_LON}"],
    "here.": [rf"/l/{_LAT},{_LON}"],
    "waze.": [rf"[?&]to=ll\.{_LAT},{_LON}"],
    "google.": [rf".*!3d{_LAT}!4d{_LON}", rf"/dir/.*!1d{_LON}!2d{_LAT}"],
}
_ROUTE_END = rf"[?&]route=.*;{_LAT},{_LON}"
_PAIRED_KEYS = [("mlat", "mlon"), ("lat", "lon"), ("lat", "lng"), ("latitude", "longitude")]
_TARGET_KEYS = ("destination", "daddr", "coordinate", "q", "query", "where1", "address")
_TARGET_IN_PATH = re.compile(r"/maps/(?:place|search|dir(?:/[^/@]*)*?)/([^/@]+)/?(?:$|@|data=)")
_PIN = re.compile(rf"[?&](?:ll|latlng)={_LAT}, ?{_LON}")
_VIEWS = [
    re.compile(rf"@{_LAT},{_LON}"),
    re.compile(rf"[?&](?:center|sll|map|viewpoint)={_LAT}, ?{_LON}"),
    re.compile(rf"[#&](?:map=)?[0-9.]+/{_LAT}/{_LON}"),
]
# Their coordinates are shifted by hundreds of metres.
_SHIFTED_SITES = ("amap.", "baidu.", "map.qq.")
_SHORT_CODE = re.compile(r"(?:osm|openstreetmap)\.org/go/([A-Za-z0-9_~@]{4,12})")
_SHORT_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_~"


def unwrap(text: str) -> str:
    """What a link or geometry points at, as "lat,lon" or as the words that it searches for. Other text is kept."""
    if not _MAY_BE_WRAPPED.search(text):
        return text
    line = " ".join(text.split())
    for pattern in _POINTS:
        if found := pattern.fullmatch(line):
            return _in_degrees(found)
    if _OTHER_WKT.fullmatch(line):
        raise InputError(f"{line[:60]!r} is not one point in degrees. Give POINT (lon lat), in EPSG:4326.")
    if found := re.fullmatch(r"geo:0(?:\.0+)?,0(?:\.0+)?\?q=([^&]+).*", line):
        return _without_caption(unquote_plus(found[1]))
    # Apps share a link after the place's name.
    link = found[0] if (found := re.search(r"https?://.*", line)) else line
    return _target_of(link.rstrip(">")) if _LINK.fullmatch(link) else text


def _target_of(link: str) -> str:
    try:
        parts = urlsplit(link if "://" in link else f"//{link}")
    except ValueError:
        raise InputError(f"{link[:60]!r} is not a whole link. Copy it again, or give lat,lon.") from None
    host, plain, query = parts.netloc.lower(), unquote_plus(link), dict(parse_qsl(parts.query))
    if any(site in host for site in _SHIFTED_SITES):
        raise InputError(f"{host} does not use GPS coordinates. Give the address, or a link to OpenStreetMap.")
    if found := _SHORT_CODE.search(link):
        return _from_short_code(found[1])
    own = (pattern for site, patterns in _BY_SITE.items() if site in host for pattern in patterns)
    if found := next(filter(None, (re.search(pattern, plain) for pattern in (*own, _ROUTE_END))), None):
        return _in_degrees(found)
    for lat, lon in _PAIRED_KEYS:
        if found := re.fullmatch(f"{_LAT},{_LON}", f"{query.get(lat)},{query.get(lon)}"):
            return _in_degrees(found)
    in_path = _TARGET_IN_PATH.search(parts.path)
    target = next((query[key] for key in _TARGET_KEYS if key in query), unquote_plus(in_path[1]) if in_path else "")
    target = _without_caption(target)
    if re.fullmatch(r"[-+0-9.,°'\" NSEW]+", target) and not target.isdecimal():
        return target
    # Google's `ll` and `@` are only the view, which need not show the place searched for.
    pins = [] if target and "google." in host else [_PIN]
    views = [] if target and "/maps/place/" not in parts.path else _VIEWS
    if found := next(filter(None, (pattern.search(plain) for pattern in (*pins, *views))), None):
        return _in_degrees(found)
    if target and not target.startswith("place_id:"):
        return target
    raise InputError(
        f"The link to {host[:60]} holds no position, and links are not followed. "
        "Open it, and copy the coordinates or the full address from the browser."
    )


def _without_caption(target: str) -> str:
    """Of "loc:50.7,6.1 (Home)" or "Home@50.7,6.1", the coordinates."""
    found = re.fullmatch(rf"(?:loc: ?|.*@)?({_NUMBER}[, ] ?{_NUMBER}) ?(?:\(.*\))?", target.strip())
    return found[1] if found else target.strip()


def _in_degrees(found: re.Match[str]) -> str:
    lat, lon = float(found["lat"]), float(found["lon"])
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(f"Latitude {lat:g}, longitude {lon:g} is not on the globe. Give degrees, in EPSG:4326.")
    return f"{lat:.8f},{lon:.8f}"


def _from_short_code(code: str) -> str:
    """OpenStreetMap's short links interleave the bits of longitude and latitude."""
    bits = "".join(f"{_SHORT_DIGITS.index(digit):06b}" for digit in code.replace("@", "~"))
    east, north = (int(bits[start::2], 2) / 2 ** (len(bits) // 2) for start in (0, 1))
    return f"{180 * north - 90:.8f},{360 * east - 180:.8f}"
