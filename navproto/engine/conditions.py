"""The part of a request that decides its costs: as it was asked for, and as it was looked up."""

import datetime
from typing import NamedTuple, Self

from ..base.clock import hour_of_week
from ..base.file_state import file_state
from ..routing.preferences import Preferences
from ..routing.traffic import Traffic
from .request import FileOrName, Request


class Wishes(NamedTuple):
    """Equal wishes come to the same preferences, since they include the state of the files that they name."""

    optimize: str
    avoid: tuple[str, ...]
    avoid_street: tuple[str, ...]
    familiar: tuple[FileOrName, ...]
    familiar_street: tuple[str, ...]
    files: tuple[object, ...]

    @classmethod
    def of(cls, request: Request) -> Self:
        files = tuple(map(file_state, request.familiar))
        return cls(
            request.optimize, request.avoid, request.avoid_street, request.familiar, request.familiar_street, files
        )


class Conditions(NamedTuple):
    """What a request comes to once its names are looked up and its files read. It can be sent to a worker.

    If `depart` `is_deadline`, it is the time to arrive by, and stands for the departure until that has been found.
    """

    traffic: Traffic | None
    preferences: Preferences
    depart: datetime.datetime | None
    doubts: list[str]
    is_deadline: bool = False

    @property
    def hour(self) -> int | None:
        return None if self.depart is None else hour_of_week(self.depart)

    @property
    def notes(self) -> list[str]:
        return [*self.doubts, *(self.traffic.warnings(self.hour) if self.traffic else ())]
