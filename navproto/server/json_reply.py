"""JSON replies, written by orjson."""

from typing import Any

import orjson
from fastapi.responses import Response


class JsonReply(Response):
    """The content may hold contiguous NumPy arrays. NaN becomes null."""

    media_type = "application/json"

    def render(self, content: Any) -> bytes:
        return orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY)
