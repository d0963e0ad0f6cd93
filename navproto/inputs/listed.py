"""`Listed`: one place of a user's list, before it is looked up."""

import datetime
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..places.place import Place, PlaceLike


class Visit(NamedTuple):
    """When a tour may reach a place, and how long it stays. A time with no zone is on the city's clock."""

    earliest: datetime.datetime | datetime.time | None = None
    latest: datetime.datetime | datetime.time | None = None
    stay_s: float = 0.0


class Listed(NamedTuple):
    """`label` names it in a table, and `given` is how the list has it.

    Where it could not be read, the InputError stands for the `place`. A `doubt` says what was guessed in reading it.
    """

    label: Any
    given: str
    place: PlaceLike | InputError
    doubt: str = ""
    visit: Visit = Visit()


def spelled(place: Any) -> str:
    if isinstance(place, tuple | list) or (isinstance(place, np.ndarray) and place.ndim):
        return ", ".join(map(str, place))
    return place.label if isinstance(place, Place) else place.hex() if isinstance(place, bytes) else str(place)
