"""The scripts and styles that the saved map and the live page share."""

import base64
import functools
import json
import re
from pathlib import Path
from typing import Any

from xstatic.pkg import leaflet

_ASSETS = Path(__file__).parent / "assets"
_LEAFLET = Path(leaflet.BASE_DIR)
# Each may use those before it.
_SCRIPTS = (
    "common",
    "words",
    "format",
    "signs",
    "labels",
    "ground",
    "backdrop",
    "base_map",
    "layers",
    "lines",
    "step_arrow",
    "panel",
    "viewer",
)


def _image(name: str) -> str:
    return "data:image/png;base64," + base64.b64encode((_LEAFLET / "images" / name).read_bytes()).decode()


@functools.cache
def styles() -> str:
    own = re.sub(
        r"url\(images/([\w.-]+)\)",
        lambda found: f"url({_image(found[1])})",
        (_LEAFLET / "leaflet.css").read_text("utf-8"),
    )
    return own + "".join((_ASSETS / name).read_text("utf-8") for name in ("viewer.css", "print.css"))


@functools.cache
def scripts() -> str:
    """Leaflet, with what the markers and popups that users add to a map need, and our viewer."""
    library = re.sub(r"//# sourceMappingURL=.*", "", (_LEAFLET / "leaflet.js").read_text("utf-8"))
    icon = {"iconUrl": _image("marker-icon.png"), "shadowUrl": _image("marker-shadow.png"), "iconRetinaUrl": None}
    marker = f"L.Marker.mergeOptions({{icon: L.icon({{...L.Icon.Default.prototype.options, ...{json.dumps(icon)}}})}});"
    # Folium's popups ask no more of jQuery than to parse their markup.
    parser = "window.$ ??= (html) => document.createRange().createContextualFragment(html).children;"
    own = [(_ASSETS / f"{name}.js").read_text("utf-8") for name in _SCRIPTS]
    return "\n".join([library, marker, parser, *own])


def script_json(value: Any) -> str:
    """JSON that can stand inside a script element, whatever its strings hold."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return re.sub("[<>\u2028\u2029\ud800-\udfff]", lambda found: f"\\u{ord(found[0]):04x}", text)
