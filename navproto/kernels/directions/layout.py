"""What is known of each road and turn before any trip is planned. Angles are in degrees, and right is positive."""

from typing import Any

import numpy as np

from ..jit import shared

# Kinds of manoeuvre. A SILENT junction needs no words, and CIRCLE stays on a roundabout.
# STRAY carries on where the driver's own road turns off; the trip decides whether that needs words.
SILENT, DEPART, ARRIVE, NEW_NAME, MERGE, BOARD, LAND, CIRCLE, STRAY = range(9)
# These are decisions. CONTINUE is a turn that stays on one road, and JOG crosses by two turns in a row.
TURN, CONTINUE, JOG, FORK, ON_RAMP, OFF_RAMP, ROUNDABOUT, LEAVE_ROUNDABOUT = range(9, 17)
# Roundabouts that are entered and left at one node: a painted one or a whole round, and a ring's first exit.
SMALL_ROUNDABOUT, TOUCH_ROUNDABOUT = 17, 18
# A fork's branch that stays on one road, and turns onto a ferry and off it.
KEEP_ON, TURN_ABOARD, TURN_ASHORE = 19, 20, 21

# Modifiers. The first three are to the right, and their negatives to the left.
SLIGHT, SQUARE, SHARP, STRAIGHT, U_TURN, NO_MODIFIER = 1, 2, 3, 0, 4, 5
STRAIGHT_DEGREES, SLIGHT_DEGREES, SHARP_DEGREES = 20, 50, 130

# By arc. `exits` counts the exits of a roundabout that it passes by. A `hard` turn leaves a road that runs straight on.
# `lanes` is the index of its lanes in the `Guide`, or 0.
TURNING = np.dtype([("kind", "i1"), ("modifier", "i1"), ("exits", "i1"), ("hard", "?"), ("lanes", "i4")])

# Bits of an edge's `traits`. FAST roads are motorways, trunk roads and their links.
LINK, FAST, RING, ONE_WAY, FERRY, NUMBERED, SIGNED = (1 << bit for bit in range(7))

# By edge. `start` and `end` are the headings of a car at its two ends, and `level` is 0 for a motorway.
# Bit i of `entries` says whether it may ever turn into the i-th edge that leaves its end, in the order of `Roads`.
EDGE = np.dtype(
    [
        ("street", "i4"),
        ("sign", "i4"),
        ("start", "i2"),
        ("end", "i2"),
        ("traits", "u1"),
        ("level", "u1"),
        ("entries", "u2"),
    ]
)
MOST_ENTRIES = 16

# By street. All are 0 where it has none. Names that differ only in spelling or a compass point are one `family`.
# The others index the city's texts: its name, or failing that its numbers; its first number; and its second.
NAME = np.dtype([("family", "i4"), ("title", "i4"), ("number", "i4"), ("second_number", "i4")])


@shared
def turn_between(before: Any, after: Any) -> Any:
    """From -180 to 179."""
    return (after - before + 540) % 360 - 180


@shared
def modifier_of(angle: Any) -> Any:
    size = abs(angle)
    grade = 1 * (size > STRAIGHT_DEGREES) + 1 * (size > SLIGHT_DEGREES) + 1 * (size > SHARP_DEGREES)
    return grade - 2 * grade * (angle < 0)


@shared
def same_number(one: Any, other: Any) -> Any:
    """These take records, or arrays of them, that have the fields of a NAME."""
    first, second = one["number"], one["second_number"]
    has_first = (first == other["number"]) | (first == other["second_number"])
    has_second = (second == other["number"]) | (second == other["second_number"])
    return (has_first & (first != 0)) | (has_second & (second != 0))


@shared
def same_road(one: Any, other: Any) -> Any:
    """By name, or by number where either has no name."""
    unnamed = (one["family"] == 0) | (other["family"] == 0)
    return ((one["family"] == other["family"]) & (one["family"] != 0)) | (unnamed & same_number(one, other))
