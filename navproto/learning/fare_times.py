"""Learning travel times from trips of which only the ends are known.

Each fare is taken to have driven its fastest route. Factors on the roads' times are fitted to the fares' log
times, with a loss that an outlier cannot sway. The new times give new routes, and so it goes round.
"""

from collections.abc import Callable, Iterable

import numpy as np
import scipy.sparse

from ..base.arrays import Array, pair_keys, pairs_of
from ..errors import InputError
from ..network.network import Network
from ..routing.experience import ANY_HOUR, HOURS, Clockwork, Experience, Times, times_alone
from .fare_fit import Passes, fit_factors
from .fare_priors import priors_of
from .fares import Routed, best_routes
from .levels import LEAST_FACTOR, MOST_FACTOR
from .times import typical_ratio

# The last round has all fares, and those before it a sample.
_EARLY_ROUNDS, _SAMPLE, _SCALING_SAMPLE = 3, 20_000, 4000
# The least mean relative error lies at 1, and the median at 0.
_LEAN = 0.75


def learn_fare_times(
    network: Network, fares: Array, known: Times | None, guess: Times | None, with_habits: Callable[[Times], Experience]
) -> tuple[Experience, Array]:
    """The `known` times, or else the profile's, corrected by the fares. A `guess` at them spares the early rounds.

    They are scaled last, to suit the routes that they give `with_habits`. Also returns, for a sample of the fares,
    the time taken over that predicted.
    """
    model, times = _Model(network, known), guess or known
    for sample in [*[_sample(fares, _SAMPLE)] * (0 if guess else _EARLY_ROUNDS), fares]:
        model.fit(best_routes(network, times and times_alone(times), sample))
        times = model.times()
    assert times, "the last round is always run"
    experience = with_habits(times)
    routes = list(best_routes(network, experience, _sample(fares, _SCALING_SAMPLE)))
    ratios, is_anchor = model.ratios(routes)
    any_hour, _ = model.ratios(routed._replace(hour=ANY_HOUR) for routed in routes)
    scale = typical_ratio(ratios, _LEAN)
    times = model.times(scale, typical_ratio(any_hour, _LEAN) / scale)
    return experience._replace(times=times), ratios[~is_anchor] / scale


def _sample(fares: Array, count: int) -> Array:
    return fares if len(fares) <= count else np.random.default_rng(1).choice(fares, count, replace=False)


class _Model:
    def __init__(self, network: Network, known: Times | None) -> None:
        self._network, self._known, self._priors = network, known, priors_of(network.roads)
        self._clockwork = Clockwork(network, known and times_alone(known))
        self._factor = np.ones(len(self._priors.zone))
        self._rhythms = np.ones((self._priors.hourly.shape[0], HOURS))

    def fit(self, routes: Iterable[Routed]) -> None:
        self._factor, self._rhythms = fit_factors(self._priors, self._passes(routes))

    def _passes(self, routes: Iterable[Routed]) -> Passes:
        if not (by_hour := [self._passes_of(routed) for routed in routes]):
            raise InputError("No route joins the ends of any trip, so nothing was learned. Check the city.")
        seconds, fare, zone, hour, taken_s = zip(*by_hour, strict=True)
        firsts = np.cumsum([0, *map(len, hour[:-1])])
        renumbered = [own + first for own, first in zip(fare, firsts, strict=True)]
        return Passes(scipy.sparse.vstack(seconds, "csr"), *map(np.concatenate, (renumbered, zone, hour, taken_s)))

    def _passes_of(self, routed: Routed) -> Passes:
        speeds, edge = self._clockwork.speeds(routed.hour), routed.edge
        step_s = speeds.edge_s[edge] * routed.share + np.append(speeds.turn_s, 0)[routed.arc]
        keys, row = np.unique(pair_keys(routed.fare, self._priors.zone[edge]), return_inverse=True)
        seconds = scipy.sparse.csr_array((step_s, (row.astype(np.int32), edge)), (len(keys), len(self._factor)))
        return Passes(seconds, *pairs_of(keys), np.full(len(routed.fares), routed.hour), routed.fares["seconds"])

    def ratios(self, routes: Iterable[Routed]) -> tuple[Array, Array]:
        """The time wanted over that predicted, and which are anchors'. The shortest fares are mostly setting off."""
        passes = self._passes(routes)
        pass_s = passes.seconds @ self._factor * self._rhythms[passes.zone, passes.hour[passes.fare]]
        predicted_s = np.bincount(passes.fare, pass_s)
        is_long = predicted_s >= np.quantile(predicted_s, 0.25)
        return (passes.wanted_s / predicted_s)[is_long], np.isnan(passes.taken_s)[is_long]

    def times(self, scale: float = 1.0, any_hour_scale: float = 1.0) -> Times:
        zone, edges, arcs = self._priors.zone, len(self._factor), len(self._network.turn_s)
        known = self._known or Times(np.ones(edges), np.zeros(arcs), np.zeros(edges, np.int32), np.ones((1, HOURS)))
        keys, rhythm = np.unique(pair_keys(known.rhythm, zone), return_inverse=True)
        known_rhythm, own_rhythm = pairs_of(keys)
        rhythms = known.rhythms[known_rhythm] * self._rhythms[own_rhythm]
        rhythms[:, ANY_HOUR] *= any_hour_scale
        return Times(
            (scale * known.factor * self._factor).clip(LEAST_FACTOR, MOST_FACTOR),
            known.extra_s,
            rhythm.astype(np.int32),
            rhythms.clip(LEAST_FACTOR, MOST_FACTOR).astype(np.float16),
        )
