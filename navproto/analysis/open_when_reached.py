"""Pairs that a table's fixed rules keep apart, though a road may open before they reach it or close behind them."""

import numpy as np

from ..base.arrays import Array
from ..network.timed.timetable import NO_RULES, RuleSet
from ..routing.plan import Attempt
from ..routing.planner import Planner
from ..routing.timeline import LONGEST_WAIT_S
from .hour_by_hour import hours_of, longest
from .pairs import Stops, Sweeper
from .planned_pairs import PlannedPairs, covering

# A way round closures is taken to be at most this many times as long as one through them.
_MOST_DETOUR = 2.0
_HOUR_S = 3600.0


def may_get_through(planner: Planner, origins: Stops, destinations: Stops, pairs: PlannedPairs) -> Array:
    """Those of the `kept_apart` that have a route under only the rules that hold for as long as they may last."""
    wanted, timeline, has_traffic = pairs.kept_apart(), planner.timeline(), planner.search.metric.has_traffic
    through = np.zeros_like(wanted)
    if not timeline or not wanted.any():
        return through

    def sweep(hour: Planner, rules: RuleSet, cells: Array) -> tuple[Array, Array, Array]:
        """The rows, columns and seconds of those that have a route. A stand-in counts only where there was none."""
        found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
        for rows, columns in covering(cells):
            metric = hour.search_for(Attempt.OBEYING, rules).metric
            sweeper = Sweeper(metric, [destinations[j] for j in columns], mark_ferries=False)
            swept, (i, j) = sweeper.sweep([origins[i] for i in rows]), np.nonzero(cells[np.ix_(rows, columns)])
            seconds, had_none = swept.own().seconds[i, j], np.isnan(pairs.seconds[rows[i], columns[j]])
            seconds = np.where(np.isnan(seconds) & had_none, swept.by_stand_ins(i, j).seconds, seconds)
            found.append((rows[i], columns[j], seconds))
        rows, columns, seconds = map(np.concatenate, zip(*found, strict=True))
        has_route = np.isfinite(seconds)
        return rows[has_route], columns[has_route], seconds[has_route]

    longest_s = longest(sweep(planner, NO_RULES, wanted)[2])
    if has_traffic:  # Its closures leave no time to go by, and last at least until the next hour.
        longest_s = max(longest_s, longest(pairs.seconds), _HOUR_S / _MOST_DETOUR)
    horizon_s = _MOST_DETOUR * longest_s + LONGEST_WAIT_S
    lasting = RuleSet.intersection(*(phase.rules for phase in timeline.phases(0.0, horizon_s)))
    for _, hour in hours_of(planner, horizon_s * has_traffic):
        rows, columns, _ = sweep(hour, lasting, wanted & ~through)
        through[rows, columns] = True
    return through
