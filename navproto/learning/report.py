"""`LearningReport`: what was learned from, and whether it helped."""

from dataclasses import dataclass
from typing import Any

from ..export.text import table
from .scoring import Scores

_MEANINGS = ("The driven route is first", "The driven route is among 5", "Time error", "Time ratio")


@dataclass(frozen=True, repr=False)
class LearningReport:
    """`before` scores the car profile, and `after` the usual routes, on `held_out` trips that neither was fitted on.

    Both are None if no trip could be held out and scored.
    """

    trips: int
    fixes: int
    matched_trips: int
    held_out: int
    before: Scores | None
    after: Scores | None
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        scores = {"before": self.before and self.before._asdict(), "after": self.after and self.after._asdict()}
        return vars(self) | scores | {"warnings": list(self.warnings)}

    def __repr__(self) -> str:
        learned = f"Learned from {self.matched_trips:,} of {self.trips:,} trips ({self.fixes:,} fixes)."
        if not self.before or not self.after:
            return learned
        scores = zip(_MEANINGS, self.before, self.after, strict=True)
        rows = [[meaning, f"{before:.1f}%", f"{after:.1f}%"] for meaning, before, after in scores]
        return f"{learned}\n\n{table([[f'On {self.held_out:,} held-out trips', 'Before', 'After'], *rows], 0)}"
