"""The engines of one mode for vehicles of other sizes."""

import functools
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar

from ..base.units import distance
from ..base.vehicle_size import NO_SIZE, Size
from ..network.snap import Spot, nearest_spot
from ..places.place import Place
from ..profiles.modes import PROFILES
from ..profiles.profile import Profile
from ..profiles.sized import is_heavy, size_class, size_note, with_size
from ..store.built import Built, in_size
from ..store.sized import for_sizes

E = TypeVar("E")

USUAL_CLASS = ""
_ENGINES_KEPT, _SIZES_KEPT = 4, 256
_WORTH_A_NOTE_M = 30.0


class SizeClasses(Generic[E]):
    """Serves any number of threads. `usual` is the city for the mode's usual size.

    Sizes that no limit on the map tells apart are one class. The latest classes' engines are kept.
    """

    def __init__(self, usual: Built) -> None:
        self._usual, self._profile = usual, PROFILES[usual.mode]
        # By whether it is for heavy vehicles, the city that fits any size.
        self._cities = {is_heavy(self._profile): usual} if usual.sizing else {}
        # The most recently used comes last.
        self._engines: dict[str, E] = {}
        self._keeping, self._opening, self._fitting = threading.Lock(), threading.Lock(), threading.Lock()

    def engine(self, size: Size, new_engine: Callable[[Built], E]) -> E:
        """For a size that is not of the USUAL_CLASS."""
        name = self.class_of(size)
        if engine := self._kept(name):
            return engine
        with self._fitting:
            if engine := self._kept(name):
                return engine
            built = in_size(self.open(size), _with_size(self._profile, size))
            engine = new_engine(built._replace(manifest=built.manifest | {"size_class": name}))
            with self._keeping:
                self._engines = dict([*self._engines.items(), (name, engine)][-_ENGINES_KEPT:])
        return engine

    def class_of(self, size: Size) -> str:
        sizing = self.open(size).sizing
        assert sizing, "the city fits any size"
        name = _class_on(self._profile, size, sizing.limits)
        is_usual = self._usual.sizing and name == _class_on(self._profile, NO_SIZE, sizing.limits)
        return USUAL_CLASS if is_usual else name

    def open(self, size: Size) -> Built:
        """The city that fits this size. A car has two, and each is built or loaded when it is first asked for."""
        heavy = self._is_heavy(size)
        if heavy not in self._cities:
            with self._opening:
                if heavy not in self._cities:
                    self._cities[heavy] = for_sizes(self._usual, is_heavy=heavy)
        return self._cities[heavy]

    def is_open(self, size: Size) -> bool:
        return self._is_heavy(size) in self._cities

    def is_fitted(self, size: Size) -> bool:
        """For a size that `is_open`: whether its engine is at hand."""
        return self.class_of(size) in (USUAL_CLASS, *self._engines)

    def _is_heavy(self, size: Size) -> bool:
        return is_heavy(_with_size(self._profile, size))

    def _kept(self, name: str) -> E | None:
        with self._keeping:
            if engine := self._engines.pop(name, None):
                self._engines[name] = engine
        return engine


_with_size = functools.lru_cache(_SIZES_KEPT)(with_size)


@functools.lru_cache(_SIZES_KEPT)
def _class_on(profile: Profile, size: Size, limits: frozenset[tuple[str, str]]) -> str:
    return size_class(_with_size(profile, size), sorted(limits))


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
