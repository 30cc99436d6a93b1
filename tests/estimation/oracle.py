"""The model written a second time, claim by claim, with none of the solvers' sums, derivatives or rules."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, optimize, special

import lnloss


@dataclass(frozen=True)
class Law:
    log_pdf: Callable
    log_sf: Callable
    log_cdf: Callable
    at_log_sf: Callable
    deepest: float  # the documented end of the supported range of γ


LAWS = {
    "lognormal": Law(
        lambda z: -z * z / 2 - math.log(math.tau) / 2,
        lambda z: special.log_ndtr(-z),
        special.log_ndtr,
        lambda s: -special.ndtri_exp(s),
        30,
    ),
    "loglogistic": Law(
        lambda z: -np.logaddexp(0, z) - np.logaddexp(0, -z),
        lambda z: -np.logaddexp(0, z),
        lambda z: -np.logaddexp(0, -z),
        lambda s: np.log(-np.expm1(s)) - s,
        14,
    ),
    "weibull": Law(
        lambda z: z - np.exp(z),
        lambda z: -np.exp(z),
        lambda z: np.where(z < -40, z, np.log(-np.expm1(-np.exp(z)))),
        lambda s: np.log(-s),
        7,
    ),
}
BASES = ("per-payment", "per-loss")


@dataclass(frozen=True)
class Claims:
    """Log losses, held to each claim's own log deductible and log limit."""

    family: str
    basis: str
    x: np.ndarray
    low: np.ndarray
    high: np.ndarray

    @classmethod
    @np.errstate(all="ignore")
    def drawn(cls, family, basis, theta, sigma, low, high, n, seed):
        law, low, high = LAWS[family], np.full(n, low, dtype=float), np.full(n, high, dtype=float)
        seen = law.log_sf((low - theta) / sigma) if basis == "per-payment" else 0
        x = theta + sigma * law.at_log_sf(seen + np.log(np.random.default_rng(seed).uniform(size=n)))
        return cls(family, basis, np.clip(x, low, high), low, high)

    def sample(self):
        contract = lnloss.Contract(deductible=np.exp(self.low), limit=np.exp(self.high))
        return lnloss.Sample.from_losses(np.exp(self.x), contract, self.basis)

    @property
    def law(self):
        return LAWS[self.family]

    @property
    def truncated(self):
        return self.basis == "per-payment"

    @property
    def exact(self):
        return (self.x > self.low) & (self.x < self.high)

    @property
    def has_pareto_limit(self):
        return self.truncated and np.isfinite(self.low).all()

    @np.errstate(all="ignore")
    def loglik(self, theta, sigma):
        theta, sigma = np.asarray(theta)[..., None], np.asarray(sigma)[..., None]
        law, exact = self.law, self.x[self.exact]
        total = (law.log_pdf((exact - theta) / sigma) - np.log(sigma) - exact).sum(axis=-1)
        total = total + law.log_sf((self.x[self.x >= self.high] - theta) / sigma).sum(axis=-1)
        if self.truncated:
            total = total - law.log_sf((self.low - theta) / sigma).sum(axis=-1)
        else:
            total = total + law.log_cdf((self.x[self.x <= self.low] - theta) / sigma).sum(axis=-1)
        return np.where(np.isnan(total), -np.inf, total)

    def pareto_loglik(self):
        count = self.exact.sum()
        return count * math.log(count / (self.x - self.low).sum()) - count - self.x[self.exact].sum()

    def _landmarks(self):
        return np.quantile(np.append(self.x, self.low[np.isfinite(self.low)]), np.linspace(0, 1, 21))

    def _readable(self, theta, sigma):
        """The likelihood, where a double can still tell it from rounding error."""
        depth = self.law.log_sf((self.low.max() - theta) / sigma) if self.truncated else 0
        return np.where(depth > -1e7, self.loglik(theta, sigma), -np.inf)

    @np.errstate(all="ignore")
    def maximum(self):
        """(log-likelihood, θ, σ): the peaks of a wide grid, each polished by Nelder and Mead's simplex."""
        centre, width = self.x[self.exact].mean(), np.ptp(self.x) or 1.0

        def unpack(stretch, log_sigma):
            sigma = width * np.exp(log_sigma)
            return centre - sigma * np.sinh(stretch), sigma

        axes = np.meshgrid(np.linspace(-3, 4.2, 25), np.linspace(-6, 9, 31))
        surface = self._readable(*unpack(*axes))
        peaks = np.flatnonzero((surface == ndimage.maximum_filter(surface, 3)) & np.isfinite(surface))
        starts = [[axis.flat[peak] for axis in axes] for peak in peaks[np.argsort(-surface.flat[peaks])][:3]]
        # Narrow peaks, with θ among the claims, fall between the lines of that grid.
        theta, sigma = np.meshgrid(self._landmarks(), width * np.geomspace(1e-4, 1, 14))
        peak = self._readable(theta, sigma).argmax()
        starts.append([np.arcsinh((centre - theta) / sigma).flat[peak], np.log(sigma / width).flat[peak]])
        found = []
        for start in np.array(starts):
            simplex = start + np.array([[0, 0], [0.1 / np.cosh(start[0]), 0], [0, 0.1]])
            result = optimize.minimize(
                lambda point: -float(self._readable(*unpack(*point))),
                start,
                method="Nelder-Mead",
                options={"xatol": 1e-7, "fatol": 1e-9, "initial_simplex": simplex},
            )
            found.append((-result.fun, *unpack(*result.x)))
        return max(found)

    @np.errstate(all="ignore")
    def profile(self, theta=None, sigma=None):
        """The highest log-likelihood with one parameter held, by ever finer grids over the other."""
        centre, width = self.x[self.exact].mean(), np.ptp(self.x) or 1.0
        grid = np.linspace(-12, 16, 281 if sigma else 2801)  # with θ held, a narrow ridge can top a broad one
        if sigma is not None:
            near = (centre - self._landmarks()[:, None]) / sigma + np.linspace(-6, 6, 7)
            grid = np.unique(np.append(grid, np.arcsinh(near)).round(9))  # twins would pinch the next grid
        for _ in range(9):
            if sigma is None:
                values = self._readable(theta, width * np.exp(grid))
            else:
                values = self._readable(centre - sigma * np.sinh(grid), sigma)
            best = values.argmax()
            grid = np.interp(best + np.linspace(-1, 1, 15), np.arange(grid.size), grid)
        return values.max()

    @np.errstate(all="ignore")
    def survival(self, theta, sigma, x, strictly=True):
        """The mean over the claims of each one's own P(X > x), or of its P(X ≥ x)."""
        x = np.asarray(x, dtype=float)[..., None]
        seen = self.law.log_sf((self.low - theta) / sigma) if self.truncated else 0
        tail = np.exp(self.law.log_sf((x - theta) / sigma) - seen)
        under, over = (x < self.low, x >= self.high) if strictly else (x <= self.low, x > self.high)
        return np.where(under, 1, np.where(over, 0, tail)).mean(axis=-1)


def sample_moments(x, lower, upper, winsorized):
    kept = np.sort(x)[lower : x.size - upper]
    values = np.clip(x, kept[0], kept[-1]) if winsorized else kept
    return values.mean(), values.std()


@np.errstate(all="ignore")
def tanh_sinh(law, gamma, a, b):
    """Points and weights that integrate over the law above γ, between its quantiles at a and 1 − b."""
    steps = np.linspace(-4, 4, 161)
    start, rest = special.expit(math.pi * np.sinh(steps)), special.expit(-math.pi * np.sinh(steps))
    kept = 1 - a - b
    weight = start * rest * np.cosh(steps)
    below, above = a + kept * start, b + kept * rest
    z = law.at_log_sf(law.log_sf(gamma) + np.where(below < 0.5, np.log1p(-below), np.log(above)))
    return z, weight * kept / weight.sum()


def population_moments(law, gamma, a, b, winsorized):
    """The mean and deviation of the trimmed or winsorized law."""
    z, weight = tanh_sinh(law, gamma, a, b)
    if winsorized:
        weight[[0, -1]] += a, b
    mean = np.average(z, weights=weight)
    return mean, math.sqrt(np.average((z - mean) ** 2, weights=weight))


def slopes(function, step):
    """In θ and σ at (0, 1), by the five-point rule."""
    moves = np.array([-2, -1, 1, 2]) * step
    rule = np.array([1, -8, 8, -1]) / (12 * step)
    return np.array(
        [
            rule @ np.array([function(move, 1.0) for move in moves]),
            rule @ np.array([function(0.0, 1 + move) for move in moves]),
        ]
    )


@np.errstate(all="ignore")
def mean_square_score(law, gamma, xi, truncated):
    def log_seen(theta, sigma):
        return law.log_sf((gamma - theta) / sigma) if truncated else 0.0

    def outer(log_probability, weight):
        score = slopes(lambda theta, sigma: log_probability(theta, sigma) - log_seen(theta, sigma), 2e-4)
        return (score * weight) @ score.T

    capped, paid = np.exp(law.log_sf(xi) - law.log_sf(gamma)), np.exp(law.log_sf(gamma) - log_seen(0, 1))
    z, weight = tanh_sinh(law, gamma, 0, capped)
    total = outer(lambda theta, sigma: law.log_pdf((z - theta) / sigma) - np.log(sigma), paid * weight)
    if xi < math.inf:
        total += outer(lambda theta, sigma: law.log_sf(np.array([xi - theta]) / sigma), paid * capped)
    if gamma > -math.inf and not truncated:
        total += outer(lambda theta, sigma: law.log_cdf(np.array([gamma - theta]) / sigma), 1 - paid)
    return total
