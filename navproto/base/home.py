"""Where navproto keeps its data."""

import os
from pathlib import Path

import platformdirs


def home_folder() -> Path:
    return Path(os.environ.get("NAVPROTO_HOME") or platformdirs.user_data_dir("navproto")).expanduser()
