"""Progress of long steps: a bar in a terminal, and otherwise a line in the `navproto` log."""

import logging
import sys
from typing import Any

log = logging.getLogger("navproto")


def progress_bar(description: str, unit: str, total: int | None = None, initial: int = 0) -> Any:
    """A tqdm bar, which shows only where progress is logged and stderr is a terminal."""
    from tqdm import tqdm

    shown = log.isEnabledFor(logging.INFO) and sys.stderr.isatty()
    if not shown:
        log.info("%s...", description)
    return tqdm(desc=description, total=total, initial=initial, unit=f" {unit}", unit_scale=True, disable=not shown)
