"""The steps at which a cyclist gets off, and on again."""

import numpy as np

from ..base.arrays import Array
from ..kernels.directions.layout import NEW_NAME, SILENT, STRAIGHT
from ..profiles.riding import Riding


def with_pushing(steps: Array, passages: Array, line: Array, riding: Array, edges: Array) -> Array:
    """A leg's STEP records, with each change between riding, pushing and carrying as a negated `exit_sign`.

    A change where there is no manoeuvre becomes a SILENT step of its own. `passages` and `line` are the trip's,
    `riding` is as in `Roads`, and `edges` as in `Guide`.
    """
    first, stop = steps["passage"][[0, -1]].tolist()
    own = passages[first:stop]
    kinds, metres = riding[own["edge"]], np.diff(own["at_m"], append=steps["metres"].sum())
    # A leg may begin or end with no length of an edge, and nobody is told to ride on a ferry.
    counted = np.flatnonzero((metres > 1e-3) & (kinds != Riding.NONE))
    states = np.maximum(kinds[counted], Riding.BUSY)
    changes = np.flatnonzero(np.diff(states, prepend=Riding.BUSY))
    steps = steps.copy()
    for at, state in zip(counted[changes].tolist(), states[changes].tolist(), strict=True):
        passage = first + at if own["at_m"][at] > 1e-3 else first
        index = int(np.searchsorted(steps["passage"], passage, "right")) - 1
        if steps["passage"][index] != passage:
            steps, index = _split(steps, index, passage, passages, line, edges), index + 1
        if steps["kind"][index] == NEW_NAME:  # that is neither spoken nor listed
            steps["kind"][index] = SILENT
        steps["exit_sign"][index] = -state
    return steps


def _split(steps: Array, index: int, passage: int, passages: Array, line: Array, edges: Array) -> Array:
    """With one more step, which takes over from another at a passage."""
    steps = np.insert(steps, index + 1, steps[index])
    old, new, here = steps[index], steps[index + 1], passages[passage]
    for figure, since_start in (("metres", "at_m"), ("seconds", "at_s")):
        old[figure] = here[since_start] - passages[old["passage"]][since_start]
        new[figure] = max(new[figure] - old[figure], 0.0)
    for name in ("count", "toward_sign", "lanes", "on_ferry"):
        new[name] = 0
    new["kind"], new["modifier"], new["road"] = SILENT, STRAIGHT, 2 * edges["street"][here["edge"]]
    new["row"], new["point"] = here["row"], old["point"] + here["row"] - old["row"]
    new["passage"], new["edge"] = passage, old["edge"] + passage - old["passage"]
    new["before"], new["after"] = edges["end"][passages["edge"][passage - 1]], edges["start"][here["edge"]]
    new["lon"], new["lat"] = line[here["row"]]
    return steps
