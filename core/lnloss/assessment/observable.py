"""The fitted distribution of what a file can show: zeros at their deductibles, and capped claims at their limits."""

from functools import cached_property

import numpy as np

from lnloss.arrays import Floats
from lnloss.estimation.fit import Model
from lnloss.model.batch import Bounds
from lnloss.model.families import Family
from lnloss.model.sample import Sample


class Observable:
    """For each of several models, the mean over the claims of what each can show under its own contract.

    Points are on the log scale, with a row for each model; a single model takes a plain vector too.
    """

    def __init__(self, family: Family, bounds: Bounds, theta: Floats, sigma: Floats) -> None:
        self.family, self.bounds = family, bounds
        self._theta, self._sigma = theta[:, None], sigma[:, None]

    @classmethod
    def of(cls, model: Model, sample: Sample) -> "Observable":
        """On the same footing as the sample's empirical distribution."""
        bounds = sample.batch.bounds
        if sample.has_lower_bounds:  # Kaplan-Meier estimates the uncapped loss, from the lowest deductible up
            bounds = Bounds.single(bounds.low.min(), np.inf, bounds.n, bounds.truncated)
        return cls(model.family, bounds, np.array([model.theta]), np.array([model.sigma]))

    @np.errstate(all="ignore")
    def log_survival(self, x: Floats) -> tuple[Floats, Floats]:
        """The logs of P(X ≥ x) and of P(X > x)."""
        tail = self.family.log_sf((x - self._theta) / self._sigma)
        if self.bounds.uniform:
            low, high, tail = self.bounds.low[0], self.bounds.high[0], tail - self._log_seen
            before = np.where(x <= low, 0, np.where(x > high, -np.inf, tail))
            after = np.where(x < low, 0, np.where(x >= high, -np.inf, tail))
        else:
            before, after = (np.log(np.clip(sum(self._mixture(x, tail, after)), 0, 1)) for after in (False, True))
        return (before[0], after[0]) if x.ndim == 1 else (before, after)

    def survival(self, x: Floats) -> Floats:
        return np.exp(self.log_survival(x)[1])

    def cdf(self, x: Floats) -> Floats:
        return -np.expm1(self.log_survival(x)[1])

    @np.errstate(all="ignore")
    def density(self, x: Floats) -> Floats:
        """Of the exact log amounts, for a single model. Zeros and capped claims hold the rest of the probability."""
        log_density = self.family.log_pdf((x - self._theta) / self._sigma) - np.log(self._sigma)
        density: Floats = np.maximum(self._mixture(x, log_density, after=True)[1][0], 0)
        return density

    @np.errstate(all="ignore")
    def quantile(self, share: Floats) -> Floats:
        """The least x at which a single model's distribution reaches each share."""
        bounds = self.bounds
        log_tail = np.log1p(-share)

        def alone(log_seen: Floats) -> Floats:
            x: Floats = self._theta[0] + self._sigma[0] * self.family.inverse_log_sf(log_tail + log_seen)
            return x

        if bounds.uniform:
            return alone(self._log_seen[0]).clip(bounds.low, bounds.high)
        low = np.clip(alone(self._log_seen.max()), bounds.low.min(), bounds.high.min()) - 1e-6
        high = np.clip(alone(self._log_seen.min()), bounds.low.max(), bounds.high.max()) + 1e-6
        for _ in range(64):  # to the last bit, so that a quantile inside a point mass is that very point
            middle = (low + high) / 2
            reached = self.log_survival(middle)[1] <= log_tail
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return high

    @cached_property
    def _log_seen(self) -> Floats:
        """For each model and contract, the log of the share of losses that appear in the file."""
        gamma = (self.bounds.low - self._theta) / self._sigma
        return self.family.log_sf(gamma) if self.bounds.truncated else np.zeros_like(gamma)

    @cached_property
    def _running_weights(self) -> list[Floats]:
        """Over the sorted low bounds, then the high ones: the log of the running sum of each contract's weight."""
        weight = np.log(self.bounds.claims / self.bounds.n) - self._log_seen
        return [
            np.logaddexp.accumulate(np.pad(weight[:, order], ((0, 0), (1, 0)), constant_values=-np.inf), axis=1)
            for order, _ in self.bounds.sorted_ends
        ]

    def _mixture(self, x: Floats, log_value: Floats, after: bool) -> tuple[Floats, Floats]:
        """The share of claims whose range lies beyond x, and the value summed over those whose range holds it."""
        passed = [
            np.searchsorted(ends, np.atleast_2d(x), "right" if after else "left") for _, ends in self.bounds.sorted_ends
        ]
        entered, ended = (
            log_value + np.take_along_axis(running, count, axis=1)
            for running, count in zip(self._running_weights, passed, strict=True)
        )
        inside = np.where(passed[0] > passed[1], np.exp(entered) - np.exp(ended), 0)
        return self.bounds.share_beyond[passed[0]], inside
