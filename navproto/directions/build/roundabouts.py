"""The rules for roundabouts. Each junction says how many exits it passes, and a trip adds them up."""

import numpy as np

from ...base.arrays import Array
from ...kernels.directions import layout as kinds
from ...kernels.directions.layout import modifier_of
from .view import Verdict, View, beside


def circle(view: View) -> Verdict:
    return Verdict(view.came.ring & view.taken.ring, kinds.CIRCLE, exits=_exits(view, view.others.arm["exit"]))


def enter(view: View) -> Verdict:
    """An exit may leave from the very node of the entry."""
    outside = np.sign(view.taken.angle - view.angle_of(view.others.ring))
    passed = (view.others.angle - view.taken.angle) * outside > 0
    return Verdict(view.taken.ring, kinds.ROUNDABOUT, modifier_of(view.taken.angle), _exits(view, passed))


def leave(view: View) -> Verdict:
    """Of two exits at one node, the farther from the ring comes first."""
    ring = view.angle_of(view.others.ring)
    passed = np.abs(view.others.angle - ring) > np.abs(view.taken.angle - ring)
    modifier = beside(view.taken.angle, ring)
    return Verdict(view.came.ring, kinds.LEAVE_ROUNDABOUT, modifier, _exits(view, passed))


def touch(view: View) -> Verdict:
    """In and out at one node of the ring, by an exit that lies ahead."""
    lies_ahead, _ = _outside_ring(view)
    return Verdict(lies_ahead, kinds.TOUCH_ROUNDABOUT, modifier_of(view.taken.angle), 1)


def whole(view: View) -> Verdict:
    """The exit lies behind the entry, so the car must go all the way round."""
    _, lies_behind = _outside_ring(view)
    return Verdict(lies_behind, kinds.SMALL_ROUNDABOUT, modifier_of(view.taken.angle), np.maximum(view.ring_exits, 1))


def mini(view: View) -> Verdict:
    passed = (view.others.angle - view.taken.angle) * view.circling > 0
    applies = (view.circling != 0) & view.seen.any(axis=0) & ~view.is_partner
    return Verdict(applies, kinds.SMALL_ROUNDABOUT, modifier_of(view.taken.angle), _exits(view, passed) + 1)


def _exits(view: View, passed: Array) -> Array:
    count: Array = (view.seen & passed & view.others.arm["exit"]).sum(axis=0)
    return count


def _outside_ring(view: View) -> tuple[Array, Array]:
    """Where a one-way ring passes by: whether the way taken lies ahead along it, or behind. If neither, it crosses."""
    others, angle = view.others, view.taken.angle
    onward, oncoming = others.ring & ~others.inward, others.ring & ~others.arm["outward"]
    goes, comes = view.angle_of(onward), view.angle_of(oncoming)
    sense = np.sign(goes - comes) * (view.sees(onward) & view.sees(oncoming))
    return (angle - goes) * sense > 0, (comes - angle) * sense > 0
