"""The lanes that are shown with a manoeuvre, in OSRM's words."""

from typing import TypedDict

from ..kernels.directions.layout import ROUNDABOUT, SLIGHT, SQUARE, STRAIGHT, U_TURN

# From left to right: each lane's indications, and whether it leads into the turn.
# Before a roundabout none does, since the arrows there are about its exits.
LaneSet = list[tuple[list[str], bool]]


class Lane(TypedDict):
    indications: list[str]
    valid: bool


def as_lanes(lanes: LaneSet) -> list[Lane] | None:
    """None unless a lane is valid."""
    if not any(valid for _, valid in lanes):
        return None
    return [{"indications": list(indications), "valid": valid} for indications, valid in lanes]


def copied(lanes: list[Lane]) -> list[Lane]:
    return [{"indications": lane["indications"].copy(), "valid": lane["valid"]} for lane in lanes]


def lanes_of_step(lanes: LaneSet, kind: int, modifier: int, count: int) -> list[Lane] | None:
    """A step may span several turns, and `lanes` are those of its first. The rest is as in a STEP."""
    arrows, valid = [indications for indications, _ in lanes], [valid for _, valid in lanes]
    side = "right" if modifier > 0 else "left"
    if modifier == U_TURN:
        valid = _turning_round(arrows, valid)
    elif kind == ROUNDABOUT and count and abs(modifier) != SLIGHT:
        wanted = ("straight",) if modifier == STRAIGHT else (side, f"sharp {side}")
        valid = [any(arrow in wanted for arrow in lane) for lane in arrows]
    elif abs(modifier) >= SQUARE:
        valid = [fits and any(arrow.endswith((side, "none")) for arrow in lane) for lane, fits in lanes]
    return as_lanes(list(zip(arrows, valid, strict=True)))


def _turning_round(arrows: list[list[str]], valid: list[bool]) -> list[bool]:
    """The lanes marked for it, or else the innermost of those that begin the turn."""
    if any(marked := ["uturn" in lane for lane in arrows]):
        return marked
    for lane, side in ((0, "left"), (len(arrows) - 1, "right")):
        if arrows and valid[lane] and any(arrow.endswith(side) for arrow in arrows[lane]):
            return [i == lane for i in range(len(arrows))]
    return marked
