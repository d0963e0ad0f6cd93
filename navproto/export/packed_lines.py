"""Lines in the compact form that the pages' backdrop reads."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Array

# Coordinates are whole multiples of 1 / _SCALE degrees, which is about a metre.
_SCALE = 100_000


def packed(lines: Array, kinds: Sequence[int | str], names: Sequence[str]) -> dict[str, Any]:
    """Line i has `sizes[i]` points, the kind `kinds[i]` and the name `names[name_of[i]]`.

    `deltas` holds every point's lon and lat, each as the step from the point before.
    """
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    whole = np.round(shapely.get_coordinates(lines) * _SCALE).astype(np.int64)
    return {
        "scale": _SCALE,
        "names": list(numbers),
        "name_of": [numbers[name] for name in names],
        "kinds": list(kinds),
        "sizes": shapely.get_num_coordinates(lines).tolist(),
        "deltas": np.diff(whole, axis=0, prepend=0).ravel().tolist(),
    }
