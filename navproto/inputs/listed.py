"""`Listed`: one place of a user's list, before it is looked up."""

from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..places.place import Place, PlaceLike


class Listed(NamedTuple):
    """`label` names it in a table, and `given` is how the list has it.

    Where it could not be read, the InputError stands for the `place`. A `doubt` says what was guessed in reading it.
    """

    label: Any
    given: str
    place: PlaceLike | InputError
    doubt: str = ""


def spelled(place: Any) -> str:
    if isinstance(place, tuple | list) or (isinstance(place, np.ndarray) and place.ndim):
        return ", ".join(map(str, place))
    return place.label if isinstance(place, Place) else place.hex() if isinstance(place, bytes) else str(place)
