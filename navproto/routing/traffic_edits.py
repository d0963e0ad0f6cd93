"""Which speed each row of a traffic table asks for, where rows may be the edges of an edited graph."""

import numpy as np

from ..base.arrays import Array
from ..errors import InputError
from ..inputs.traffic_rows import MAX_KMH, Entry
from ..network.unedited import Unedited

_LEAST_KMH = 0.001
# A figure that differs by less was only computed again, or written to a file and read back.
_SAME = 1e-9
# A speed and a time agree within this share, or within the rounding of the time to a tenth of a second.
_AGREEING_SHARE, _ROUNDING_S = 0.01, 0.051


def asked_speeds(
    entries: list[Entry], records: list[Unedited], metres: Array, own_s: Array, name: str
) -> tuple[Array, Array]:
    """By entry: km/h, or NaN where nothing was edited; and whether it was a choice between figures that disagree.

    An entry's roads are `metres` long and take `own_s` with no traffic. One with a speed and a time but no record is
    compared with the city's own figures. If both differ from those and disagree, the one that differs more counts.
    """
    kmh, seconds = np.array([entry.kmh for entry in entries]), np.array([entry.seconds for entry in entries])
    old_kmh, old_s = np.array([record.kmh for record in records]), np.array([record.seconds for record in records])
    with np.errstate(divide="ignore", invalid="ignore"):
        unrecorded = np.isnan(old_s) & ~np.isnan(kmh + seconds)
        # A road that a timed rule closes has no speed of its own to compare with.
        own_kmh = np.where(np.isfinite(own_s), 3.6 * metres / own_s, np.nan)
        old_kmh, old_s = np.where(unrecorded, own_kmh, old_kmh), np.where(unrecorded, own_s, old_s)
        new_kmh, new_s = _differs(kmh, old_kmh), _differs(seconds, old_s)
        agree = np.isclose(3.6 * metres / kmh, seconds, _AGREEING_SHARE, _ROUNDING_S)
        timed_kmh = np.clip(3.6 * metres / np.maximum(seconds, 1e-9), _LEAST_KMH, MAX_KMH) * (seconds != np.inf)
    # Another tool measures a road a little differently, so the length that the row gives counts too.
    stated_m = np.array([entry.length_m for entry in entries])
    agree |= np.isclose(3.6 * stated_m / np.maximum(kmh, _LEAST_KMH), seconds, _AGREEING_SHARE, _ROUNDING_S)
    disagree = new_kmh & new_s & ~agree & (metres > 0)
    if len(unclear := np.flatnonzero(disagree & ~unrecorded)):
        entry = entries[unclear[0]]
        raise InputError(
            f"Line {entry.line} of {name} ({' to '.join(map(str, entry.ids))}) has a new speed, {entry.kmh:g} km/h, "
            f"and a new travel time, {entry.seconds:g} s, which disagree over its {metres[unclear[0]]:.0f} m. "
            "Change only one of them, make them agree, or leave one out."
        )
    time_counts = disagree & (kmh > 0) & (np.abs(timed_kmh - old_kmh) > np.abs(kmh - old_kmh))
    return np.select([new_kmh & ~time_counts, new_s], [kmh, timed_kmh], np.nan), disagree


def traffic_shown(records: list[Unedited], own_s: Array) -> Array:
    """By entry: the km/h that it was made with where that is not the city's own, and else NaN."""
    kmh, seconds = np.array([(record.kmh, record.seconds) for record in records]).T
    shown: Array = np.where(_differs(seconds, own_s), kmh, np.nan)
    return shown


def _differs(figures: Array, old: Array) -> Array:
    differs: Array = ~np.isnan(figures) & ~np.isclose(figures, old, _SAME, 0)
    return differs
