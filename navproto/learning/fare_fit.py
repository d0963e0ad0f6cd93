"""The likeliest factors by edge and by zone and hour, given how long some known routes took."""

from typing import Any, NamedTuple

import numpy as np
import scipy.optimize
import scipy.sparse

from ..base.arrays import Array
from ..routing.experience import HOURS
from .fare_priors import Priors

_STEPS = 25
# The deviation of a taxi's log time, which counts as so many fares. Steadier trips are trusted sooner.
_USUAL_NOISE, _NOISE_FARES, _LEAST_NOISE = 0.25, 200, 0.08
# An error of more than about so many deviations pulls no harder for being larger.
_ROBUST = 0.6
# Terms overlap, so each bends the loss less than it would alone. This only sets the length of the solver's steps.
_OWN_CURVATURE = 0.3


class Passes(NamedTuple):
    """A pass is a fare's way through one zone. `seconds` has a row for each, and a column for each edge."""

    seconds: Any
    fare: Array
    zone: Array
    # By fare. NaN is an anchor's time, which is taken to be that of its passes.
    hour: Array
    taken_s: Array

    @property
    def wanted_s(self) -> Array:
        return np.where(np.isnan(self.taken_s), np.bincount(self.fare, self.seconds.sum(axis=1)), self.taken_s)


def fit_factors(priors: Priors, passes: Passes) -> tuple[Array, Array]:
    """By edge, and by zone and hour. A first fit shows how steady the trips are."""
    problem = _Problem(priors, passes)
    terms = problem.solve(np.zeros(problem.size), _USUAL_NOISE)
    errors = problem.errors(terms)[~np.isnan(passes.taken_s)]
    low, high = np.quantile(errors, [0.16, 0.84]) if len(errors) else (0, 0)
    noise = np.average([(high - low) / 2, _USUAL_NOISE], weights=[len(errors), _NOISE_FARES])
    return problem.factors(problem.solve(terms, max(float(noise), _LEAST_NOISE)), *problem.everywhere)


class _Problem:
    """It has only the edges and zones that were passed, and the terms that bear on them."""

    def __init__(self, priors: Priors, passes: Passes) -> None:
        self._priors, self._fare, self._log_taken = priors, passes.fare, np.log(passes.wanted_s)
        edges = np.flatnonzero(np.ones(len(passes.fare)) @ passes.seconds)
        zones, zone = np.unique(passes.zone, return_inverse=True)
        self._seconds, self._cell = passes.seconds[:, edges], zone * HOURS + passes.hour[passes.fare]
        steady = priors.steady[:, np.unique(priors.steady[edges].indices)]
        hourly = priors.hourly[:, np.unique(priors.hourly[zones].indices)]
        self.everywhere, self._steady, self._hourly = (steady, hourly), steady[edges], hourly[zones]
        self._splits = np.cumsum([steady.shape[1], hourly.shape[1] * priors.local_shapes.shape[1]])
        self.size = self._splits[-1] + priors.city_shapes.shape[1]

        pass_s = self._seconds.sum(axis=1)
        fare_s = np.bincount(passes.fare, pass_s)
        # Much of a short fare's time goes on setting off and stopping, which no road is the cause of.
        self._weight = np.minimum(fare_s / np.median(fare_s), 1)
        self._curvature = self._curvatures(passes, zone, pass_s, fare_s)

    def _curvatures(self, passes: Passes, zone: Array, pass_s: Array, fare_s: Array) -> Array:
        """By term: about the sum over fares of the squared change that it makes in their log times."""
        count, shapes = len(fare_s), self._priors.local_shapes
        sample = np.flatnonzero(passes.fare % (stride := count // 20_000 + 1) == 0)
        fare, per_second = passes.fare[sample], 1 / fare_s[passes.fare[sample]]
        by_edge = scipy.sparse.csr_array((per_second, (fare, sample)), (count, len(pass_s))) @ self._seconds
        by_zone = scipy.sparse.csr_array((per_second * pass_s[sample], (fare, zone[sample])), (count, zone.max() + 1))
        steady = (by_edge @ self._steady).power(2).sum(axis=0)
        hourly = (by_zone @ self._hourly).power(2).T @ shapes[passes.hour] ** 2
        city = np.bincount(passes.hour, minlength=HOURS) @ self._priors.city_shapes**2
        return np.concatenate([stride * steady, stride * hourly.ravel(), city])

    def factors(self, terms: Array, steady: Any, hourly: Any) -> tuple[Array, Array]:
        """For the rows of these two matrices."""
        by_group, by_shape, of_city = np.split(terms, self._splits)
        rhythms = hourly @ by_shape.reshape(hourly.shape[1], -1) @ self._priors.local_shapes.T
        return np.exp(steady @ by_group), np.exp(rhythms + self._priors.city_shapes @ of_city)

    def _predict(self, terms: Array) -> tuple[Array, Array, Array]:
        """Each edge's factor, and each pass's rhythm and seconds."""
        factor, rhythms = self.factors(terms, self._steady, self._hourly)
        rhythm = rhythms.take(self._cell)
        return factor, rhythm, self._seconds @ factor * rhythm

    def errors(self, terms: Array) -> Array:
        errors: Array = np.log(np.bincount(self._fare, self._predict(terms)[2])) - self._log_taken
        return errors

    def _loss(self, terms: Array, noise: float) -> tuple[float, Array]:
        """The pseudo-Huber loss of the log times, plus the prior's; and its gradient."""
        factor, rhythm, pass_s = self._predict(terms)
        fare_s = np.bincount(self._fare, pass_s)
        error = (np.log(fare_s) - self._log_taken) / noise
        loss = np.hypot(error, _ROBUST)
        by_pass = (self._weight * error / (loss * noise * fare_s))[self._fare]
        by_cell = np.bincount(self._cell, by_pass * pass_s, self._hourly.shape[0] * HOURS).reshape(-1, HOURS)
        gradient = [
            (by_pass * rhythm) @ self._seconds * factor @ self._steady,
            (self._hourly.T @ (by_cell @ self._priors.local_shapes)).ravel(),
            by_cell.sum(axis=0) @ self._priors.city_shapes,
        ]
        return self._weight @ loss + terms @ terms / 2, np.concatenate(gradient) + terms

    def solve(self, start: Array, noise: float) -> Array:
        unit = 1 / np.sqrt(1 + _OWN_CURVATURE * self._curvature / noise**2)

        def scaled_loss(scaled: Array) -> tuple[float, Array]:
            loss, gradient = self._loss(scaled * unit, noise)
            return loss, gradient * unit

        options = {"maxiter": _STEPS, "maxcor": 6}
        best = scipy.optimize.minimize(scaled_loss, start / unit, jac=True, method="L-BFGS-B", options=options)
        terms: Array = best.x * unit
        return terms
