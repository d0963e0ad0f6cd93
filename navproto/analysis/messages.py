"""Messages that choice sets, matrices and reach share."""

from ..engine.request import Request
from ..errors import InputError, NavprotoError


def in_one_line(error: NavprotoError) -> str:
    return " ".join(str(error).replace("\n  ", " | ").split())


def check_no_stops(request: Request, subject: str) -> None:
    if request.via:
        raise InputError(f"{subject} has no via points. Use batch for trips with stops.")
    if request.arrive_by:
        raise InputError(f"{subject} has no time to arrive by. Give a departure time, or use batch.")
