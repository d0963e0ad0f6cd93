"""Which speed each row of a traffic table asks for, where rows may be the edges of an edited graph."""

import numpy as np

from ..base.arrays import Array
from ..errors import InputError
from ..inputs.speeds.rows import MAX_KMH, SpeedRows
from ..network.unedited import Unedited

_LEAST_KMH = 0.001
# A figure that differs by less was only computed again, or written to a file and read back.
_SAME = 1e-9
# A speed and a time agree within this share, or within the rounding of the time to a tenth of a second.
_AGREEING_SHARE, _ROUNDING_S = 0.01, 0.051
_ROWS_AT_ONCE = 1 << 15


def asked_speeds(rows: SpeedRows, metres: Array, own_s: Array) -> tuple[Array, Array]:
    """By row: km/h, or NaN where nothing was edited; and whether it was a choice between figures that disagree.

    Road r is `metres[r]` long and takes `own_s[r]` with no traffic. A row with a speed and a time but no record is
    compared with the city's own figures. If both differ from those and disagree, the one that differs more counts.
    """
    kmh, disagree, recorded = np.empty(len(rows.line)), np.empty(len(rows.line), np.bool_), _recorded(rows)
    for start in range(0, len(kmh), _ROWS_AT_ONCE):
        block = slice(start, start + _ROWS_AT_ONCE)
        road = rows.road[block]
        kmh[block], disagree[block] = _asked(rows, block, recorded[rows.record[block]], metres[road], own_s[road])
    return kmh, disagree


def traffic_shown(rows: SpeedRows, own_s: Array) -> Array:
    """By row: the km/h that it was made with where that is not the city's own, and else NaN."""
    kmh, seconds = _recorded(rows)[rows.record].T
    shown: Array = np.where(_differs(seconds, own_s[rows.road]), kmh, np.nan)
    return shown


def _recorded(rows: SpeedRows) -> Array:
    """By record: its km/h and its seconds."""
    return np.array([Unedited.read(text)[:2] for text in rows.records or [""]])


def _asked(rows: SpeedRows, block: slice, recorded: Array, metres: Array, own_s: Array) -> tuple[Array, Array]:
    kmh, seconds, (old_kmh, old_s) = rows.kmh[block], rows.seconds[block], recorded.T
    with np.errstate(divide="ignore", invalid="ignore"):
        unrecorded = np.isnan(old_s) & ~np.isnan(kmh + seconds)
        # A road that a timed rule closes has no speed of its own to compare with.
        own_kmh = np.where(np.isfinite(own_s), 3.6 * metres / own_s, np.nan)
        old_kmh, old_s = np.where(unrecorded, own_kmh, old_kmh), np.where(unrecorded, own_s, old_s)
        new_kmh, new_s = _differs(kmh, old_kmh), _differs(seconds, old_s)
        agree = np.isclose(3.6 * metres / kmh, seconds, _AGREEING_SHARE, _ROUNDING_S)
        timed_kmh = np.clip(3.6 * metres / np.maximum(seconds, 1e-9), _LEAST_KMH, MAX_KMH) * (seconds != np.inf)
    # Another tool measures a road a little differently, so the length that the row gives counts too.
    stated_m = rows.roads.length_m[rows.road[block]]
    agree |= np.isclose(3.6 * stated_m / np.maximum(kmh, _LEAST_KMH), seconds, _AGREEING_SHARE, _ROUNDING_S)
    disagree = new_kmh & new_s & ~agree & (metres > 0)
    if len(unclear := np.flatnonzero(disagree & ~unrecorded)):
        at = unclear[0]
        road = rows.roads.ids(rows.road[block][at])
        raise InputError(
            f"Line {rows.line[block][at]} of {rows.name} ({road}) has a new speed, {kmh[at]:g} km/h, "
            f"and a new travel time, {seconds[at]:g} s, which disagree over its {metres[at]:.0f} m. "
            "Change only one of them, make them agree, or leave one out."
        )
    time_counts = disagree & (kmh > 0) & (np.abs(timed_kmh - old_kmh) > np.abs(kmh - old_kmh))
    return np.select([new_kmh & ~time_counts, new_s], [kmh, timed_kmh], np.nan), disagree


def _differs(figures: Array, old: Array) -> Array:
    differs: Array = ~np.isnan(figures) & ~np.isclose(figures, old, _SAME, 0)
    return differs
