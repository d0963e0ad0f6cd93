"""The engines of one mode for vehicles of other sizes."""

import functools
import gc
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar

from ..base.units import distance
from ..base.vehicle_size import NO_SIZE, Size
from ..network.snap import Spot, nearest_spot
from ..places.place import Place
from ..profiles.modes import PROFILES
from ..profiles.profile import Profile
from ..profiles.sized import size_class, size_note, with_size
from ..store.built import Built
from ..store.sized import in_size, size_limits

E = TypeVar("E")

USUAL_CLASS = ""
_ENGINES_KEPT, _SIZES_KEPT = 4, 256
_WORTH_A_NOTE_M = 30.0


class SizeClasses(Generic[E]):
    """Serves any number of threads. `usual` is the city for the mode's usual size."""

    def __init__(self, usual: Built) -> None:
        self._usual, self._profile = usual, PROFILES[usual.mode]
        # The most recently used comes last.
        self._engines: dict[str, E] = {}
        self._keeping, self._building = threading.Lock(), threading.Lock()
        self.class_of = functools.lru_cache(_SIZES_KEPT)(self._class_of)

    def engine(self, size: Size, new_engine: Callable[[Built], E]) -> E:
        """For a size that is not of the USUAL_CLASS. Its network is built or loaded when it is first asked for."""
        name = self.class_of(size)
        if engine := self._kept(name):
            return engine
        with self._building:
            if engine := self._kept(name):
                return engine
            engine = new_engine(in_size(self._usual, with_size(self._profile, size), name))
            with self._keeping:
                is_full = len(self._engines) == _ENGINES_KEPT
                self._engines = dict([*self._engines.items(), (name, engine)][-_ENGINES_KEPT:])
        if is_full:  # an engine refers to itself, and Python would let many of them pile up before it looked
            gc.collect()
        return engine

    def at_hand(self, size: Size, usual: E) -> E | None:
        """The engine for a size, which may be the `usual` one. None if anything would have to be read or built."""
        if "_limits" not in vars(self):
            return None
        name = self.class_of(size)
        return usual if name == USUAL_CLASS else self._kept(name)

    def _kept(self, name: str) -> E | None:
        with self._keeping:
            if engine := self._engines.pop(name, None):
                self._engines[name] = engine
        return engine

    def _class_of(self, size: Size) -> str:
        name = size_class(with_size(self._profile, size), self._limits)
        return USUAL_CLASS if name == size_class(self._profile, self._limits) else name

    @functools.cached_property
    def _limits(self) -> list[tuple[str, str]]:
        return size_limits(self._usual)


@functools.lru_cache(_SIZES_KEPT)
def notes_on_size(profile: Profile, size: Size) -> tuple[str, ...]:
    return (size_note(with_size(profile, size)),) if profile.is_sized or size != NO_SIZE else ()


def kept_away(
    for_cars: Built | None, places: Sequence[Place], spots: Sequence[Spot], units: str = "km"
) -> Iterator[str]:
    """For each place that a car gets nearer to."""
    for place, spot in zip(places, spots, strict=True):
        within_m = spot.snap_m - _WORTH_A_NOTE_M
        if for_cars and within_m > 0 and nearest_spot(for_cars.network, place.lat, place.lon, within_m):
            yield f"This vehicle gets no nearer to {place.label} than {distance(spot.snap_m, units)}."
