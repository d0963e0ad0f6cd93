"""Printing results."""

import json
import sys
from typing import Any


def print_json(value: Any) -> None:
    """Readable where stdout takes Unicode, and valid JSON everywhere."""
    print(json.dumps(value, ensure_ascii=(sys.stdout.encoding or "").lower() != "utf-8"))
