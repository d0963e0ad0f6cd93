"""`LearningReport`: what was learned from, and whether it helped."""

from dataclasses import dataclass, field
from typing import Any

from ..export.text import table
from .scoring import Scores

_OF_ROUTES, _OF_TIMES = ("The route taken is first", "The route taken is among 5"), ("Time error", "Time ratio")


@dataclass(frozen=True, repr=False)
class LearningReport:
    """`before` scores the city as it was, and `after` as it is, on `held_out` trips that `after` was not fitted on.

    Both are None if no trip could be held out and scored. Only the `held_out_traces` among those score the routes.
    Of the `matched_trips`, which were learned from, `ends_only` had only their ends. `dropped` counts the other such
    trips, by the cause.
    """

    trips: int
    fixes: int
    matched_trips: int
    held_out: int
    before: Scores | None
    after: Scores | None
    warnings: list[str]
    ends_only: int = 0
    dropped: dict[str, int] = field(default_factory=dict)
    held_out_traces: int = 0
    is_worse: bool = False

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        scores = {"before": self.before and self.before._asdict(), "after": self.after and self.after._asdict()}
        return vars(self) | scores | {"warnings": list(self.warnings), "dropped": dict(self.dropped)}

    def __repr__(self) -> str:
        kinds = [f"{self.fixes:,} fixes"] * (self.ends_only < self.matched_trips)
        kinds += [f"{self.ends_only:,} by their ends alone"] * (self.ends_only > 0)
        learned = f"Learned from {self.matched_trips:,} of {self.trips:,} trips ({'; '.join(kinds)})."
        if not self.before or not self.after:
            return learned
        of_traces = f" (of {self.held_out_traces:,} traces)" if self.held_out_traces < self.held_out else ""
        meanings = [*(meaning + of_traces for meaning in _OF_ROUTES), *_OF_TIMES]
        scores = zip(meanings, self.before, self.after, strict=True)
        rows = [[meaning, f"{before:.1f}%", f"{after:.1f}%"] for meaning, before, after in scores if after is not None]
        verdict = "\n\nThat is worse than before." if self.is_worse else ""
        return f"{learned}\n\n{table([[f'On {self.held_out:,} held-out trips', 'Before', 'After'], *rows], 0)}{verdict}"
