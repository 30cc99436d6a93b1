"""The log-likelihood and its derivatives, for every family, basis and mix of contracts.

Amounts are measured from the mean of the exact ones, and standardised as z = α + k·y with k = 1/σ. Derivatives are
in α and log k, which makes them the same in any currency and at any spread.
"""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass

import numpy as np

from lnloss.arrays import Floats, Ints
from lnloss.model.batch import Batch
from lnloss.model.families import LOGNORMAL, Family

Piece = tuple[Floats, Floats, Floats]  # a log-probability and its first two derivatives in z
_BLOCK = 1 << 16  # points worked on at once, so that they stay in the cache


@dataclass(frozen=True, eq=False)
class Points:
    """Places on the log scale, measured from each sample's origin, with the claims at each."""

    y: Floats
    claims: Floats

    @classmethod
    def of(cls, bound: Floats, claims: Ints, origin: Floats) -> "Points":
        present = np.isfinite(bound) & claims.any(axis=0)
        y = bound[present] - origin[:, None]
        return cls(y, claims[:, present] + np.zeros(y.shape))

    def merged(self, most: int) -> "Points":
        """The first sample's points, with close ones joined at their mean. Those counted for and against stay apart."""
        y, claims = self.y[0, self.claims[0] != 0], self.claims[0, self.claims[0] != 0]
        if y.size > 2 * most:
            cell = 2 * ((y - y.min()) / (np.ptp(y) or 1) * most).astype(np.int64) + (claims < 0)
            moment, claims = np.bincount(cell, claims * y), np.bincount(cell, claims).astype(np.float64)
            y, claims = moment[claims != 0] / claims[claims != 0], claims[claims != 0]
        return Points(y[None, :], claims[None, :])


class Likelihood:
    def __init__(self, batch: Batch, family: Family) -> None:
        self.family = family
        bounds = batch.bounds
        self.n_exact, self.origin, self.squares = batch.exact_sums
        self.caps = Points.of(bounds.high, batch.caps, self.origin)
        self.zeros = Points.of(bounds.low, batch.zeros, self.origin)
        self.entries = Points.of(bounds.low, bounds.claims[None, :] * bounds.truncated, self.origin)
        self.all_truncated = bounds.truncated and bool(np.isfinite(bounds.low).all())
        # Survival to a cap counts for the likelihood, and survival to the deductible against it.
        against = -self.entries.claims
        survivals = Points(np.hstack((self.caps.y, self.entries.y)), np.hstack((self.caps.claims, against)))
        self._terms: list[tuple[Points, Callable[[Floats], Piece]]] = [
            (survivals, self._survival),
            (self.zeros, self._below),
        ]
        if family is not LOGNORMAL:  # the lognormal needs only the sums
            exact = batch.exact
            self._terms.append((Points((batch.x - self.origin[:, None]) * exact, exact * 1.0), self._density))

    def derivatives(self, alpha: Floats, log_k: Floats, samples: Ints) -> Floats:
        """Rows: the value, the slopes in α and log k, and the second derivatives αα, αk and kk."""
        k, n = np.exp(log_k), self.n_exact[samples]
        out = np.zeros((6, alpha.size))
        out[0], out[2] = n * log_k, n
        if self.family is LOGNORMAL:
            spread = k * k * self.squares[samples]
            out[0] -= 0.5 * (n * (alpha * alpha + math.log(2 * math.pi)) + spread)
            out[1], out[3], out[5] = -n * alpha, -n, -2 * spread
            out[2] -= spread
        width = max(1, _BLOCK // max(alpha.size, 1))
        for points, piece in self._terms:
            for start in range(0, points.y.shape[1], width):
                claims = points.claims[samples, start : start + width]
                u = k[:, None] * points.y[samples, start : start + width]
                value, slope, curve = piece(alpha[:, None] + u)
                turn = curve * u
                parts = np.array((value, slope, slope * u, curve, turn, (turn + slope) * u))
                out += np.einsum("pij,ij->pi", parts, claims)
        return out

    @np.errstate(all="ignore")
    def at(self, theta: Floats, sigma: Floats) -> Floats:
        """The first sample's log-likelihood at each (θ, σ), on the scale of the ground-up loss."""
        first = np.zeros(theta.size, dtype=np.int64)
        value: Floats = self.derivatives((self.origin[0] - theta) / sigma, -np.log(sigma), first)[0]
        return np.where(np.isnan(value), -np.inf, value - self.n_exact[0] * self.origin[0])

    def coarsened(self, most: int) -> "Likelihood":
        """The first sample's likelihood on a bounded number of points: close enough to draw, though not to fit."""
        coarse = copy(self)
        coarse._terms = [(points.merged(most), piece) for points, piece in self._terms]
        return coarse

    def pareto_index(self) -> Floats:
        """The index of the single-parameter Pareto that fits best. It needs a deductible on every claim."""
        return self.n_exact / self._exposure(1)

    def pareto_value(self) -> Floats:
        value: Floats = self.n_exact * (np.log(self.pareto_index()) - 1)
        return value

    def rises_from_pareto(self) -> Floats:
        """Positive when the likelihood improves on leaving the Pareto limit. Under one contract, that is δ < 2."""
        return -(self.squares + self._exposure(2))

    def _exposure(self, power: int) -> Floats:
        caps, entries = ((points.claims * points.y**power).sum(axis=1) for points in (self.caps, self.entries))
        exposure: Floats = caps - entries
        return exposure

    def _density(self, z: Floats) -> Piece:
        score, slope = self.family.score(z)
        return self.family.log_pdf(z), -score, np.broadcast_to(-slope, z.shape)

    def _survival(self, z: Floats) -> Piece:
        hazard = self.family.hazard(z)
        return self.family.log_sf(z), -hazard, hazard * (self.family.score(z)[0] - hazard)

    def _below(self, z: Floats) -> Piece:
        hazard = self.family.reverse_hazard(z)
        return self.family.log_cdf(z), hazard, -hazard * (self.family.score(z)[0] + hazard)
