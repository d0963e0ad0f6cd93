"""The profile of each mode of travel, by the names in base/options.py. That of `foot` is FOOT in foot.py."""

import importlib
from collections.abc import Iterator, Mapping

from ..base.options import MODES
from .profile import Profile


class _Profiles(Mapping[str, Profile]):
    """Each is imported when it is first asked for, so that a driver does not wait for the others' tag readers."""

    def __getitem__(self, mode: str) -> Profile:
        if mode not in MODES:
            raise KeyError(mode)
        profile: Profile = getattr(importlib.import_module(f".{mode}", __package__), mode.upper())
        return profile

    def __iter__(self) -> Iterator[str]:
        return iter(MODES)

    def __len__(self) -> int:
        return len(MODES)


PROFILES = _Profiles()
